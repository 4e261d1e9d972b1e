using Charter.Language.Model;

namespace Charter.Language.Conditions;

/// <summary>
/// A condition that stands for others. The expander writes it out, unless the subject's type is unknown.
/// </summary>
internal abstract class Delegation(string name, Value subject, int? bound) : Condition((name, bound), [subject])
{
    /// <summary>The relation's name, or the privilege's key.</summary>
    public string Name { get; } = name;

    public Value Subject { get; } = subject;

    public int? Bound { get; } = bound;
}

/// <summary><c>can</c>: the user has the privilege on the subject.</summary>
internal sealed class Permission(string privilege, Value subject, int? bound) : Delegation(privilege, subject, bound)
{
    public override Condition Map(Func<Condition, Condition> conditions, Func<Value, Value> values) =>
        new Permission(Name, values(Subject), Bound);
}

/// <summary>The user stands in a <see cref="Relation"/> to the subject.</summary>
internal sealed class RelationUse(string relation, Value subject, int? bound) : Delegation(relation, subject, bound)
{
    public override Condition Map(Func<Condition, Condition> conditions, Func<Value, Value> values) =>
        new RelationUse(Name, values(Subject), Bound);
}
