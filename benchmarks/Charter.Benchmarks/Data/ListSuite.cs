using System.Data.Common;
using Charter.Benchmarks.Measuring;
using Charter.TestSupport.Databases;
using Microsoft.EntityFrameworkCore;

namespace Charter.Benchmarks.Data;

/// <summary>
/// A page of 50 and a count on PostgreSQL, for a different user each time. The query plans are written to a file.
/// </summary>
internal static class ListSuite
{
    private static readonly (string Role, string Rule, Func<Library, int, IQueryable<Document>> HandWritten)[] Cases =
    [
        ("owner", "owner", (db, me) => db.Documents.Where(d => d.OwnerId == me)),
        ("member", "membership", (db, me) =>
            db.Documents.Where(d => db.Set<Membership>().Any(m => m.ProjectId == d.ProjectId && m.UserId == me))
        ),
        ("director", "two hops", (db, me) => db.Documents.Where(d => d.Project.Organization.OwnerId == me)),
        ("contractor", "a deny", (db, me) =>
            db.Documents.Where(d =>
                db.Set<Membership>().Any(m => m.ProjectId == d.ProjectId && m.UserId == me)
                && !d.Secret
                && !db.Set<Ban>().Any(b => b.ProjectId == d.ProjectId && b.UserId == me)
            )
        ),
    ];

    public static async Task Run(Results results)
    {
        var file = Path.Combine(
            Directory.CreateDirectory(Path.Combine("artifacts", "benchmarks")).FullName,
            "plans.txt"
        );
        await using var plans = File.CreateText(file);
        foreach (var documents in new[] { 100_000, 1_000_000 })
        {
            using var contexts = new Contexts(Provider.Postgres, documents);
            foreach (var (role, rule, handWritten) in Cases)
            {
                string[] roles = [role];
                T Baseline<T>(int user, Func<IQueryable<Document>, T> use)
                {
                    using var db = contexts.Plain.CreateDbContext();
                    return use(handWritten(db, user % Library.Users));
                }

                T Permitted<T>(int user, Func<IQueryable<Document>, T> use)
                {
                    using var db = contexts.Unguarded.CreateDbContext();
                    return use(db.Documents.Permitted(db.ActAs(new Reader(user % Library.Users, roles)), "read"));
                }

                T Guarded<T>(int user, Func<IQueryable<Document>, T> use)
                {
                    using var db = contexts.Guarded.CreateDbContext();
                    db.ActAs(new Reader(user % Library.Users, roles));
                    return use(db.Documents);
                }

                await plans.WriteLineAsync(
                    $"== {rule}, {documents:N0} rows\n-- hand-written\n{Baseline(7, Plan)}\n-- "
                        + $"guarded\n{Guarded(7, Plan)}"
                );
                foreach (
                    var (way, run) in new (string, Func<int, int[]>)[]
                    {
                        ("`Permitted`", user => Permitted(user, Page)),
                        ("guarded reads", user => Guarded(user, Page)),
                    }
                )
                {
                    run(0);
                    var compiled = contexts.Compilations;
                    Results.Agree(
                        rule,
                        Enumerable.Range(0, 20).SelectMany(user => Baseline(user, Page)),
                        Enumerable.Range(0, 20).SelectMany(run)
                    );
                    var pair = await Pair.Alternate(
                        Pair.Timed(4, user => run(user)),
                        Pair.Timed(4, user => Baseline(user, Page)),
                        TimeSpan.FromSeconds(2),
                        TimeSpan.FromSeconds(3)
                    );
                    Results.Agree("No query is compiled again for another user", [compiled], [contexts.Compilations]);
                    results.AtMost($"Page and count by {rule}, {way}, {documents:N0} rows", pair, 1.1);
                }
            }
        }

        Console.WriteLine($"The query plans are in {file}.");
    }

    private static int[] Page(IQueryable<Document> documents) =>
        [documents.Count(), .. documents.OrderBy(d => d.Id).Take(50).ToList().Select(d => d.Id)];

    private static string Plan(IQueryable<Document> documents)
    {
        using var command = documents.OrderBy(d => d.Id).Take(50).CreateDbCommand();
        var sql = command.CommandText;
        command.CommandText = "EXPLAIN (COSTS OFF) " + sql;
        command.Connection!.Open();
        using var reader = command.ExecuteReader(System.Data.CommandBehavior.CloseConnection);
        return string.Join('\n', [sql, .. reader.Cast<DbDataRecord>().Select(line => line.GetString(0))]);
    }
}
