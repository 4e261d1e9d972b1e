using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Charter.Benchmarks.Measuring;
using Perfolizer.Horology;

namespace Charter.Benchmarks.Checks;

internal static class CheckSuite
{
    public static async Task Run(Results results)
    {
        var job = Job
            .Default.WithToolchain(InProcessEmitToolchain.Instance)
            .WithIterationTime(TimeInterval.FromMilliseconds(200))
            .WithWarmupCount(8)
            .WithIterationCount(20);
        var reports = BenchmarkRunner
            .Run<CheckBenchmarks>(
                DefaultConfig.Instance.AddJob(job).WithArtifactsPath(Path.Combine("artifacts", "benchmarks"))
            )
            .Reports.ToDictionary(report => report.BenchmarkCase.Descriptor.WorkloadMethod.Name);
        long Bytes(string name) =>
            reports[name].GcStats.GetBytesAllocatedPerOperation(reports[name].BenchmarkCase) ?? 0;
        void Allocates(string what, string name, int target) =>
            results.Add(what, $"{Bytes(name)} B", "", "", $"≤ {target} B", Bytes(name) <= target);

        // BenchmarkDotNet times one method after another, and a shared machine changes speed in between. The ratios
        // come from alternating them.
        var checks = new CheckBenchmarks();
        int Service() => checks.AuthorizationService().Result;
        results.AtMost("`Can`, against a hand-written method", await Compare(checks.Can, checks.HandWritten), 1.5);
        results.Faster("`Can`, against `IAuthorizationService`", await Compare(checks.Can, Service), 30);
        Allocates("`Can`, allocated", nameof(CheckBenchmarks.Can), 0);
        results.AtMost(
            "`Can` with 10,000 more rules, against the small policy",
            await Compare(checks.CanInLargePolicy, checks.Can),
            1.2
        );
        results.Faster(
            "`For` and the first check, against `IAuthorizationService`",
            await Compare(checks.ForAndCan, Service),
            5
        );
        Allocates("`For` and the first check, allocated", nameof(CheckBenchmarks.ForAndCan), 200);
        await InjectedSuite.Run(results);
    }

    /// <summary>Times two passes over all posts, and gives the times of one check.</summary>
    public static async Task<Pair> Compare(Func<int> charter, Func<int> baseline)
    {
        var pair = await Pair.Alternate(
            Pair.Timed(20, _ => charter()),
            Pair.Timed(20, _ => baseline()),
            TimeSpan.FromSeconds(1),
            TimeSpan.FromSeconds(4)
        );
        return pair with { Charter = pair.Charter / Blogging.PostCount, Baseline = pair.Baseline / Blogging.PostCount };
    }
}
