using Charter.Analysis.Normalization;
using Charter.Language.Conditions;

namespace Charter.Analysis.Diff;

/// <summary>
/// What a <c>can</c> or a relation on a subject of unknown type is worth in each version: the same, except for the users
/// who may have gained or lost that privilege or relation on any resource.
/// </summary>
internal sealed class References(bool hasBounds)
{
    private readonly Dictionary<(bool IsRelation, string Name, bool IsGain), HashSet<Who>> _changed = [];
    private readonly Dictionary<(bool IsRelation, string Name, bool IsGain), Condition> _conditions = [];

    /// <summary>How many changes have been noted.</summary>
    public int Count { get; private set; }

    public IEnumerable<Who> Known(string relation, bool isGain) =>
        _changed.TryGetValue((true, relation, isGain), out var users) ? users : [];

    public void Note(bool isRelation, string name, bool isGain, Who who)
    {
        var key = (isRelation, name, isGain);
        if ((_changed.TryGetValue(key, out var users) ? users : _changed[key] = []).Add(who))
        {
            Count++;
            _conditions.Remove(key);
        }
    }

    public Condition Before(Delegation use, bool helps) => Sided(use, helps);

    public Condition After(Delegation use, bool helps)
    {
        var same = Sided(use, helps);
        return Condition.Or(
            Condition.And(
                same,
                Condition.Not(Condition.And(Affected(use, isGain: false), Normalizer.Renamed(same, " lost")))
            ),
            Condition.And(Affected(use, isGain: true), Normalizer.Renamed(same, " gained"))
        );
    }

    private Delegation Sided(Delegation use, bool helps) => hasBounds ? Normalizer.Sided(use, helps) : use;

    private Condition Affected(Delegation use, bool isGain)
    {
        var key = (use is RelationUse, use.Name, isGain);
        return _conditions.TryGetValue(key, out var known)
            ? known
            : _conditions[key] = _changed.TryGetValue(key, out var users)
                ? Condition.Or(users.Select(who => who.OrMore))
                : Condition.False;
    }
}
