using System.Diagnostics;

namespace Charter.Benchmarks.Measuring;

/// <summary>Two times in nanoseconds, and how they compare.</summary>
internal readonly record struct Pair(double Charter, double Baseline, double Ratio)
{
    public Pair(double charter, double baseline)
        : this(charter, baseline, charter / baseline) { }

    /// <summary>
    /// Times two things in alternating rounds and takes the median of the rounds' ratios. A shared machine's speed
    /// drifts, and this way a slow minute hits both sides alike.
    /// </summary>
    /// <param name="charter">Runs once, given the round's number, and gives the time taken in nanoseconds.</param>
    /// <param name="baseline">The same for the baseline.</param>
    /// <param name="warmUp">How long to run before anything counts, so that both sides are fully compiled.</param>
    /// <param name="duration">How long to measure.</param>
    public static async Task<Pair> Alternate(
        Func<int, Task<double>> charter,
        Func<int, Task<double>> baseline,
        TimeSpan warmUp,
        TimeSpan duration
    )
    {
        List<Pair> rounds = [];
        var clock = Stopwatch.StartNew();
        for (var round = 0; clock.Elapsed < warmUp + duration || rounds.Count < 10; round++)
        {
            var counts = clock.Elapsed >= warmUp;
            var first = await (round % 2 == 0 ? charter : baseline)(round);
            var second = await (round % 2 == 0 ? baseline : charter)(round);
            rounds.AddRange(!counts ? [] : [round % 2 == 0 ? new Pair(first, second) : new Pair(second, first)]);
        }

        // Going second can be an advantage, as when the first has warmed a cache. Each ratio joins one round of either
        // order.
        double Median(IEnumerable<double> values) =>
            values.Order().ToList() is var sorted ? sorted[sorted.Count / 2] : 0;
        var ratios = rounds
            .Chunk(2)
            .Where(two => two.Length == 2)
            .Select(two => (two[0].Charter + two[1].Charter) / (two[0].Baseline + two[1].Baseline));
        return new Pair(
            Median(rounds.Select(pair => pair.Charter)),
            Median(rounds.Select(pair => pair.Baseline)),
            Median(ratios)
        );
    }

    /// <summary>
    /// The mean time of <paramref name="count"/> runs, numbered so that both sides of a round get the same inputs.
    /// </summary>
    public static Func<int, Task<double>> Timed(int count, Action<int> run) =>
        round =>
        {
            var start = Stopwatch.GetTimestamp();
            for (var i = 0; i < count; i++)
            {
                run((round * count) + i);
            }

            return Task.FromResult(Stopwatch.GetElapsedTime(start).TotalNanoseconds / count);
        };
}
