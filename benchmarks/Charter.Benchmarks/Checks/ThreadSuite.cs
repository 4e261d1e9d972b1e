using System.Diagnostics;
using Charter.Benchmarks.Measuring;

namespace Charter.Benchmarks.Checks;

internal static class ThreadSuite
{
    private const int Passes = 4_000;

    public static async Task Run(Results results)
    {
        var access = Blogging.Policy(Blogging.Rules).For(Blogging.Author);
        var expected = Blogging.Posts.Count(post => Blogging.HandWritten(Blogging.Author, post));
        Task<double> On(int count)
        {
            var threads = Enumerable.Range(0, count).Select(_ => new Thread(() => Results.Agree(
                "Checks on threads", [expected * Passes], [Enumerable.Range(0, Passes).Sum(_ => CheckBenchmarks.CountAllowed(access, Blogging.Posts))]))).ToList();
            var start = Stopwatch.GetTimestamp();
            threads.ForEach(thread => thread.Start());
            threads.ForEach(thread => thread.Join());
            return Task.FromResult(Stopwatch.GetElapsedTime(start).TotalNanoseconds / count / Passes / Blogging.PostCount);
        }

        results.Faster("Checks on two threads, against one", await Pair.Alternate(_ => On(2), _ => On(1), TimeSpan.FromSeconds(2), TimeSpan.FromSeconds(6)), 1.8);
    }
}
