using System.Collections.Concurrent;

namespace Charter.Load.Driver;

internal enum Outcome
{
    AllowedNarrow,
    AllowedWide,
    Saved,
    Refused,

    /// <summary>A server error while the database was down, or a connection to it was stale.</summary>
    Failed,
    Wrong,
}

/// <summary>What a load run saw.</summary>
internal sealed class LoadReport
{
    private readonly int[] _counts = new int[Enum.GetValues<Outcome>().Length];

    /// <summary>The first few responses that were wrong.</summary>
    public ConcurrentQueue<string> Faults { get; } = [];

    public int Requests => _counts.Sum();

    public int Reloads { get; set; }

    public int BrokenReloads { get; set; }

    /// <summary>The requests that were answered rightly after the database came back.</summary>
    public int AnsweredAfterOutage { get; set; }

    public int this[Outcome outcome] => Volatile.Read(ref _counts[(int)outcome]);

    public void Count(Outcome outcome) => Interlocked.Increment(ref _counts[(int)outcome]);

    public void Wrong(string what)
    {
        Count(Outcome.Wrong);
        if (Faults.Count < 10)
        {
            Faults.Enqueue(what);
        }
    }

    public override string ToString() =>
        $"{Requests:N0} requests: {string.Join(", ", Enum.GetValues<Outcome>().Select(outcome => $"{this[outcome]:N0} {outcome}"))}. "
        + $"{Reloads} good and {BrokenReloads} broken policies deployed; {AnsweredAfterOutage:N0} requests answered after the outage.{string.Concat(Faults.Select(fault => "\n" + fault))}";
}
