using System.Diagnostics;
using Charter.Benchmarks.Measuring;
using Charter.TestSupport.Databases;
using Microsoft.EntityFrameworkCore;

namespace Charter.Benchmarks.Data;

/// <summary>Saves of 1,000 updated rows and of one, by a rule that reads a related table.</summary>
internal static class SaveSuite
{
    private const int Rows = 1_000;

    private static readonly Reader Member = new(7, ["member"]);
    private static readonly Reader Owner = new(7, ["owner"]);

    public static async Task Run(Results results)
    {
        foreach (var provider in new[] { Provider.Postgres, Provider.Sqlite })
        {
            using var contexts = new Contexts(provider, documents: 10_000);
            using (var db = contexts.Plain.CreateDbContext())
            {
                var project = db.Set<Membership>().Where(m => m.UserId == Member.Id).Min(m => m.ProjectId);
                db.Documents.Where(d => d.Id <= Rows).ExecuteUpdate(set => set.SetProperty(d => d.ProjectId, project));
            }

            var pair = await Pair.Alternate(
                _ => Task.FromResult(Save(contexts.Guarded.CreateDbContext(), Rows)),
                _ => Task.FromResult(Save(contexts.Plain.CreateDbContext(), Rows)),
                TimeSpan.FromSeconds(6),
                TimeSpan.FromSeconds(5)
            );
            results.AtMost($"Guarded save of 1,000 rows on {provider}", pair, 1.5);

            var (many, few) = (ChecksFor(contexts, Rows), ChecksFor(contexts, 10));
            results.Add(
                $"Extra queries for 1,000 rows on {provider}, against 10 rows",
                $"{many}",
                $"{few}",
                "",
                "the same",
                many == few && many > 0
            );
            if (provider == Provider.Postgres)
            {
                await OneRow(results, contexts);
            }
        }
    }

    private static async Task OneRow(Results results, Contexts contexts)
    {
        int[] owned;
        using (var db = contexts.Plain.CreateDbContext())
        {
            owned = [.. db.Documents.Where(d => d.OwnerId == Owner.Id).Select(d => d.Id)];
        }

        Task<Pair> Compare(Reader user, Func<int, int> id, Func<Library, IQueryable<Document>> unguarded) =>
            Pair.Alternate(
                Pair.Timed(10, run => LoadAndSave(Acting(contexts, user), db => db.Documents, id(run))),
                Pair.Timed(10, run => LoadAndSave(contexts.Plain.CreateDbContext(), unguarded, id(run))),
                TimeSpan.FromSeconds(8),
                TimeSpan.FromSeconds(5)
            );

        var byOwner = await Compare(Owner, run => owned[run % owned.Length], db => db.Documents);
        results.AtMost("Load, change and save one's own row on Postgres, against no check", byOwner, 1.5);

        var member = Member.Id;
        var byMember = await Compare(
            Member,
            run => (run % Rows) + 1,
            db => db.Documents.Where(d => d.Project.Members.Any(m => m.UserId == member))
        );
        results.AtMost("The same by a membership, against a hand-written filter in the load", byMember, 1.5);
    }

    private static GuardedLibrary Acting(Contexts contexts, Reader user)
    {
        var db = contexts.Guarded.CreateDbContext();
        db.ActAs(user);
        return db;
    }

    private static void LoadAndSave(Library db, Func<Library, IQueryable<Document>> documents, int id)
    {
        using (db)
        {
            documents(db).Single(d => d.Id == id).Title = Guid.NewGuid().ToString();
            Results.Agree("Saved rows", [1], [db.SaveChanges()]);
        }
    }

    private static int ChecksFor(Contexts contexts, int rows)
    {
        var selects = 0;
        Save(
            new GuardedLibrary(
                contexts
                    .GuardedOptions()
                    .LogTo(
                        line => selects += line.Contains("SELECT", StringComparison.Ordinal) ? 1 : 0,
                        [Microsoft.EntityFrameworkCore.Diagnostics.RelationalEventId.CommandExecuted]
                    )
                    .Options
            ),
            rows
        );
        return selects - 1;
    }

    private static double Save(Library db, int rows)
    {
        using (db)
        {
            if (db is GuardedLibrary)
            {
                db.ActAs(Member);
            }

            var title = Guid.NewGuid().ToString();
            db.Documents.Where(d => d.Id <= rows).ToList().ForEach(document => document.Title = title);
            var start = Stopwatch.GetTimestamp();
            var saved = db.SaveChanges();
            var elapsed = Stopwatch.GetElapsedTime(start);
            Results.Agree("Saved rows", [rows], [saved]);
            return elapsed.TotalNanoseconds;
        }
    }
}
