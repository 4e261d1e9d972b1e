using Charter.Benchmarks.Measuring;
using Charter.TestSupport.Databases;

namespace Charter.Benchmarks.Data;

/// <summary>One row by its key on SQLite. The database costs least here, so Charter's share shows most.</summary>
internal static class KeySuite
{
    private const int Documents = 10_000;

    private static readonly string[] Owner = ["owner"];

    public static async Task Run(Results results)
    {
        using var contexts = new Contexts(Provider.Sqlite, Documents);

        // Every other request is by the row's owner.
        static (int Id, int User) Request(int i) =>
            ((i % Documents) + 1, ((i % Documents * 13) + (i % 2)) % Library.Users);
        int? Baseline(int i)
        {
            var (id, me) = Request(i);
            using var db = contexts.Plain.CreateDbContext();
            return db.Documents.Where(d => d.OwnerId == me).FirstOrDefault(d => d.Id == id)?.Id;
        }

        int? Permitted(int i)
        {
            var (id, me) = Request(i);
            using var db = contexts.Unguarded.CreateDbContext();
            return db.Documents.Permitted(db.ActAs(new Reader(me, Owner)), "read").FirstOrDefault(d => d.Id == id)?.Id;
        }

        int? Guarded(int i)
        {
            var (id, me) = Request(i);
            using var db = contexts.Guarded.CreateDbContext();
            db.ActAs(new Reader(me, Owner));
            return db.Documents.FirstOrDefault(d => d.Id == id)?.Id;
        }

        int? Portable(int i)
        {
            var (id, me) = Request(i);
            using var db = contexts.Plain.CreateDbContext();
            return db
                .Documents.Permitted(Library.Policy.For(new Reader(me, Owner)), "read")
                .FirstOrDefault(d => d.Id == id)
                ?.Id;
        }

        foreach (
            var (way, run) in new (string, Func<int, int?>)[]
            {
                ("`Permitted`", Permitted),
                ("guarded reads", Guarded),
                ("`Permitted` without `UseCharter`", Portable),
            }
        )
        {
            Results.Agree(way, Enumerable.Range(0, 200).Select(Baseline), Enumerable.Range(0, 200).Select(run));
            var pair = await Pair.Alternate(
                Pair.Timed(200, i => run(i)),
                Pair.Timed(200, i => Baseline(i)),
                TimeSpan.FromSeconds(5),
                TimeSpan.FromSeconds(4)
            );
            results.AtMost($"By key on SQLite, {way}", pair, 1.2);
        }
    }
}
