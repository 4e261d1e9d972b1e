using Charter.Benchmarks.Checks;
using Charter.Benchmarks.Data;
using Charter.Benchmarks.Measuring;
using Charter.TestSupport.Databases;
using Microsoft.EntityFrameworkCore;

namespace Charter.Benchmarks.Memory;

/// <summary>
/// Shows that every cache is bounded: the heap's peak in the second half of a run is no higher than in the first.
/// </summary>
internal static class MemorySuite
{
    private const int Samples = 40;

    public static Task Run(Results results)
    {
        var post = Blogging.Posts[0];
        var policy = Blogging.Policy(
            Blogging.Rules
                + string.Concat(
                    Enumerable
                        .Range(0, 17)
                        .Select(bit => $"role r{bit} {{ allow update on Post if Id == {bit % 6} }}\n")
                )
        );
        Flat(results, "100,000 distinct role sets", 100_000, i =>
            policy
                .For(
                    new Writer(
                        1,
                        [.. Enumerable.Range(0, 17).Where(bit => ((i + 1) & (1 << bit)) != 0).Select(bit => $"r{bit}")]
                    )
                )
                .Can("update", post)
        );

        // Half are unknown, and half are spellings of a known one.
        var access = policy.For(Blogging.Author);
        Flat(results, "200,000 privilege names from requests", 200_000, i =>
            access.Can(
                i % 2 == 0 ? $"name{i}" : "update" + Convert.ToString(i, 2).Replace('0', '_').Replace('1', '-'),
                post
            )
        );

        using var database = TestDatabase.Create(Provider.Sqlite);
        Library.Fill(database.ConnectionString, Provider.Sqlite, documents: 100);
        Flat(results, "1,000 reloads that change a rule, each with a guarded query and a check", 1_000, i =>
        {
            var reloaded = Policy
                .For<Reader>(reader => reader.Roles)
                .AddText(
                    $"role owner {{ allow read on Document if OwnerId == user.Id or Project.OrganizationId == {i} }}"
                )
                .Build();
            using var db = new GuardedLibrary(
                new DbContextOptionsBuilder<GuardedLibrary>()
                    .UseSqlite(database.ConnectionString)
                    .UseCharter(reloaded)
                    .Options
            );
            var acting = db.ActAs(new Reader(1, ["owner"]));
            return db.Documents.Any() & acting.Can("read", new Document { Id = 1, ProjectId = 1 });
        });
        return Task.CompletedTask;
    }

    public static string Size(long bytes) => $"{bytes / 1024.0 / 1024:F1} MB";

    private static void Flat(Results results, string what, int count, Func<int, bool> step)
    {
        var heap = new long[Samples];
        for (var sample = 0; sample < Samples; sample++)
        {
            for (var i = 0; i < count / Samples; i++)
            {
                step((sample * (count / Samples)) + i);
            }

            heap[sample] = GC.GetTotalMemory(forceFullCollection: true);
        }

        var (first, second) = (heap[..(Samples / 2)].Max(), heap[(Samples / 2)..].Max());
        results.Add(
            $"Peak heap under {what}: second half, against the first",
            Size(second),
            Size(first),
            $"{(double)second / first:F2}×",
            "≤ 1.1×",
            second <= 1.1 * first
        );
    }
}
