namespace Charter.Benchmarks.Measuring;

/// <summary>The figures of a run beside their targets, as a Markdown table.</summary>
internal sealed class Results
{
    private readonly List<string> _rows = [];

    public bool AllMet { get; private set; } = true;

    /// <summary>A figure is worth nothing unless both sides did the same work.</summary>
    public static void Agree<T>(string what, IEnumerable<T> expected, IEnumerable<T> actual)
    {
        if (!expected.SequenceEqual(actual))
        {
            throw new InvalidOperationException($"{what}: Charter and the baseline give different answers.");
        }
    }

    public static string Time(double nanoseconds) =>
        nanoseconds switch
        {
            < 1e3 => $"{nanoseconds:F1} ns",
            < 1e6 => $"{nanoseconds / 1e3:F1} µs",
            _ => $"{nanoseconds / 1e6:F2} ms",
        };

    public void AtMost(string what, Pair pair, double target) =>
        Add(what, Time(pair.Charter), Time(pair.Baseline), $"{pair.Ratio:F2}×", $"≤ {target}×", pair.Ratio <= target);

    public void Faster(string what, Pair pair, double target) =>
        Add(
            what,
            Time(pair.Charter),
            Time(pair.Baseline),
            $"{1 / pair.Ratio:G3}× faster",
            $"≥ {target}×",
            1 / pair.Ratio >= target
        );

    public void Add(string what, string charter, string baseline, string ratio, string target, bool met)
    {
        AllMet &= met;
        _rows.Add($"| {what} | {charter} | {baseline} | {ratio} | {target}{(met ? "" : " **missed**")} |");
        Console.WriteLine(_rows[^1]);
    }

    public override string ToString() =>
        string.Join('\n', ["", "| What | Charter | Baseline | Ratio | Target |", "|---|---|---|---|---|", .. _rows]);
}
