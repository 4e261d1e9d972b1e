using Charter.Analysis.Normalization;
using Charter.Language;
using Charter.Language.Conditions;

namespace Charter.Analysis.Diff;

/// <summary>
/// What a <c>can</c> or a relation on a subject of unknown type is worth in each version: the same, except for the
/// users who may have gained or lost that privilege or relation on any resource.
/// </summary>
internal sealed class References(bool hasBounds)
{
    private readonly Dictionary<(bool IsRelation, string Name, bool IsGain), HashSet<UserClass>> _changed = [];
    private readonly Dictionary<(bool IsRelation, string Name, bool IsGain), Condition> _conditions = [];

    /// <summary>How many changes have been noted.</summary>
    public int Count { get; private set; }

    public IEnumerable<UserClass> Known(string relation, bool isGain) =>
        _changed.TryGetValue((true, relation, isGain), out var users) ? users : [];

    public void Note(bool isRelation, string name, bool isGain, UserClass who)
    {
        var key = (isRelation, name, isGain);
        if (_changed.GetOrAdd(key, () => []).Add(who))
        {
            Count++;
            _conditions.Remove(key);
        }
    }

    public Condition Before(Delegation use, bool isPositive) => WithPolarity(use, isPositive);

    public Condition After(Delegation use, bool isPositive)
    {
        var same = WithPolarity(use, isPositive);
        return Condition.Or(
            Condition.And(
                same,
                Condition.Not(Condition.And(Affected(use, isGain: false), Normalizer.Renamed(same, " lost")))
            ),
            Condition.And(Affected(use, isGain: true), Normalizer.Renamed(same, " gained"))
        );
    }

    private Delegation WithPolarity(Delegation use, bool isPositive) =>
        hasBounds ? Normalizer.WithPolarity(use, isPositive) : use;

    private Condition Affected(Delegation use, bool isGain)
    {
        var key = (use is RelationUse, use.Name, isGain);
        var users = _changed.GetValueOrDefault(key) ?? [];
        return _conditions.GetOrAdd(key, () => Condition.Or(users.Select(who => who.OrMore)));
    }
}
