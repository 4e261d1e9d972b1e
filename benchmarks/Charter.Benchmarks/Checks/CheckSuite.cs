using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Charter.Benchmarks.Measuring;
using Perfolizer.Horology;

namespace Charter.Benchmarks.Checks;

internal static class CheckSuite
{
    public static Task Run(Results results)
    {
        var job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance).WithIterationTime(TimeInterval.FromMilliseconds(200)).WithWarmupCount(8).WithIterationCount(20);
        var reports = BenchmarkRunner.Run<CheckBenchmarks>(DefaultConfig.Instance.AddJob(job).WithArtifactsPath(Path.Combine("artifacts", "benchmarks")))
            .Reports.ToDictionary(report => report.BenchmarkCase.Descriptor.WorkloadMethod.Name);
        Pair Compare(string charter, string baseline) => new(reports[charter].ResultStatistics!.Median, reports[baseline].ResultStatistics!.Median);
        long Bytes(string name) => reports[name].GcStats.GetBytesAllocatedPerOperation(reports[name].BenchmarkCase) ?? 0;
        void Allocates(string what, string name, int target) => results.Add(what, $"{Bytes(name)} B", "", "", $"≤ {target} B", Bytes(name) <= target);

        results.AtMost("`Can`, against a hand-written method", Compare(nameof(CheckBenchmarks.Can), nameof(CheckBenchmarks.HandWritten)), 1.5);
        results.Faster("`Can`, against `IAuthorizationService`", Compare(nameof(CheckBenchmarks.Can), nameof(CheckBenchmarks.AuthorizationService)), 30);
        Allocates("`Can`, allocated", nameof(CheckBenchmarks.Can), 0);
        results.AtMost("`Can` with 10,000 more rules, against the small policy", Compare(nameof(CheckBenchmarks.CanInLargePolicy), nameof(CheckBenchmarks.Can)), 1.2);
        results.Faster("`For` and the first check, against `IAuthorizationService`", Compare(nameof(CheckBenchmarks.ForAndCan), nameof(CheckBenchmarks.AuthorizationService)), 5);
        Allocates("`For` and the first check, allocated", nameof(CheckBenchmarks.ForAndCan), 200);
        return Task.CompletedTask;
    }
}
