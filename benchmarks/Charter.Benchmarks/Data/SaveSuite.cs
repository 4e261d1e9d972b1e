using System.Diagnostics;
using Charter.Benchmarks.Measuring;
using Charter.TestSupport.Databases;
using Microsoft.EntityFrameworkCore;

namespace Charter.Benchmarks.Data;

/// <summary>A save of 1,000 updated rows, by a rule that reads a related table.</summary>
internal static class SaveSuite
{
    private const int Rows = 1_000;

    private static readonly Reader Member = new(7, ["member"]);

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
