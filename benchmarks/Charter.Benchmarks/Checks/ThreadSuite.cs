using System.Diagnostics;
using Charter.Benchmarks.Measuring;

namespace Charter.Benchmarks.Checks;

internal static class ThreadSuite
{
    private const int Passes = 20_000;

    public static async Task Run(Results results)
    {
        var access = Blogging.Policy(Blogging.Rules).For(Blogging.Author);
        var expected = Blogging.Posts.Count(post => Blogging.HandWritten(Blogging.Author, post));
        Task<double> On(int count, Func<int> pass)
        {
            var threads = Enumerable
                .Range(0, count)
                .Select(_ => new Thread(() =>
                    Results.Agree(
                        "Checks on threads",
                        [expected * Passes],
                        [Enumerable.Range(0, Passes).Sum(_ => pass())]
                    )
                ))
                .ToList();
            var start = Stopwatch.GetTimestamp();
            threads.ForEach(thread => thread.Start());
            threads.ForEach(thread => thread.Join());
            return Task.FromResult(
                Stopwatch.GetElapsedTime(start).TotalNanoseconds / count / Passes / Blogging.PostCount
            );
        }

        Task<Pair> Scaling(Func<int> pass) =>
            Pair.Alternate(_ => On(2, pass), _ => On(1, pass), TimeSpan.FromSeconds(2), TimeSpan.FromSeconds(8));

        results.Faster(
            "Checks on two threads, against one",
            await Scaling(() => CheckBenchmarks.CountAllowed(access, Blogging.Posts)),
            1.8
        );

        // Code that shares nothing shows what the machine's second core is worth.
        var control = await Scaling(() => Blogging.Posts.Count(post => Blogging.HandWritten(Blogging.Author, post)));
        results.Add(
            "The hand-written method on two threads, against one",
            "",
            Results.Time(control.Baseline),
            $"{1 / control.Ratio:G3}× faster",
            "none",
            met: true
        );
    }
}
