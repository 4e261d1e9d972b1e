using Charter.Language.Conditions;
using Charter.Language.Types;

namespace Charter.Language.Expansion;

/// <summary>A privilege or relation on a type: what recursion comes back to.</summary>
internal readonly record struct Goal(bool IsRelation, string Name, TypeSymbol Type)
{
    public static Goal Of(Delegation delegation) =>
        new(delegation is RelationUse, delegation.Name, delegation.Subject.Type);
}

/// <summary>
/// The bounded steps taken along one chain, for each goal. Counting by goal and not by rule keeps "up to 8" at eight
/// steps for a user who has the same recursive rule from two roles.
/// </summary>
internal sealed class StepCounts
{
    private readonly Dictionary<Goal, int> _counts;
    private readonly int _hash;

    private StepCounts(Dictionary<Goal, int> counts, int hash)
    {
        _counts = counts;
        _hash = hash;
    }

    public static StepCounts None { get; } = new([], 0);

    public int this[Goal goal] => _counts.TryGetValue(goal, out var count) ? count : 0;

    public StepCounts After(Goal goal) =>
        new(new Dictionary<Goal, int>(_counts) { [goal] = this[goal] + 1 }, unchecked(_hash + goal.GetHashCode()));

    public override int GetHashCode() => _hash;

    public override bool Equals(object? obj) =>
        ReferenceEquals(this, obj)
        || (
            obj is StepCounts other
            && other._counts.Count == _counts.Count
            && _counts.All(count => other[count.Key] == count.Value)
        );
}
