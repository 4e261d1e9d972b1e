using System.Diagnostics;
using Charter.Benchmarks.Checks;
using Charter.Benchmarks.Measuring;

namespace Charter.Benchmarks.Memory;

internal static class LoadingSuite
{
    public static async Task Run(Results results)
    {
        var (small, large) = (Blogging.OtherRules(1_000, 20), Blogging.OtherRules(10_000, 200));

        // Ten small policies stay alive beside each other, so that both sides give the collector the same amount to
        // keep.
        static Func<int, Task<double>> Load(string rules, int count) =>
            _ =>
            {
                GC.Collect();
                var start = Stopwatch.GetTimestamp();
                GC.KeepAlive(Enumerable.Range(0, count).Select(_ => Blogging.Policy(rules)).ToList());
                return Task.FromResult(Stopwatch.GetElapsedTime(start).TotalNanoseconds / count);
            };
        results.AtMost(
            "Loading 10,000 rules, against 1,000",
            await Pair.Alternate(Load(large, 1), Load(small, 10), TimeSpan.FromSeconds(4), TimeSpan.FromSeconds(6)),
            12
        );

        var (more, less) = (Kept(large), Kept(small));
        results.Add(
            "Memory of 10,000 rules, against 1,000",
            MemorySuite.Size(more),
            MemorySuite.Size(less),
            $"{(double)more / less:F2}×",
            "≤ 12×",
            more <= 12 * less
        );
    }

    private static long Kept(string rules)
    {
        var before = GC.GetTotalMemory(forceFullCollection: true);
        var policy = Blogging.Policy(rules);
        var after = GC.GetTotalMemory(forceFullCollection: true);
        GC.KeepAlive(policy);
        return after - before;
    }
}
