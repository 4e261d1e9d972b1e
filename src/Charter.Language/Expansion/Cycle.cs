using Charter.Language.Conditions;

namespace Charter.Language.Expansion;

/// <summary>Why a cycle cannot be read as "a finite chain proves it".</summary>
internal enum CycleFault
{
    /// <summary>A step stands under <c>not</c>, <c>all</c> or a deny.</summary>
    Negated,

    /// <summary>A condition needs two steps at once, so a proof would be a tree.</summary>
    Branches,

    /// <summary>Steps to several goals have bounds, each with its own count.</summary>
    SeveralCounts,

    /// <summary>It comes round without a bound and without leaving the record.</summary>
    StaysOnRecord,
}

/// <summary>Privileges and relations that all lead to one another.</summary>
/// <param name="goals">Each as a test of <see cref="Variable"/> 0.</param>
/// <param name="counted">The goal that its bounded steps go to, if any.</param>
/// <param name="fault">Null when it can be a <see cref="Recursion"/>.</param>
internal sealed class Cycle(IReadOnlyList<Delegation> goals, Goal? counted, CycleFault? fault)
{
    private readonly Dictionary<Delegation, int> _places = Enumerable.Range(0, goals.Count).ToDictionary(i => goals[i]);

    public IReadOnlyList<Delegation> Goals { get; } = goals;

    public Goal? Counted { get; } = counted;

    public CycleFault? Fault { get; } = fault;

    public int PlaceOf(Delegation goal) => _places[goal];
}
