namespace Charter.Language.Conditions;

/// <summary>
/// A condition that stands for others. The expander writes it out, unless the subject's type is unknown.
/// </summary>
internal abstract class Delegation(string name, Value subject, IReadOnlyList<Value> arguments, int? bound)
    : Condition((name, bound), [subject, .. arguments])
{
    /// <summary>The relation's name, or the privilege's key.</summary>
    public string Name { get; } = name;

    public Value Subject { get; } = subject;

    public IReadOnlyList<Value> Arguments { get; } = arguments;

    public int? Bound { get; } = bound;

    /// <summary>This test with other parts.</summary>
    public abstract Delegation With(string name, Value subject, int? bound);
}

/// <summary><c>can</c>: the user has the privilege on the subject.</summary>
internal sealed class Permission(string privilege, Value subject, int? bound)
    : Delegation(privilege, subject, [], bound)
{
    public override Delegation With(string name, Value subject, int? bound) => new Permission(name, subject, bound);

    public override Condition Map(Func<Condition, Condition> conditions, Func<Value, Value> values) =>
        new Permission(Name, values(Subject), Bound);
}

/// <summary>The user stands in a <see cref="Model.Relation"/> to the subject.</summary>
internal sealed class RelationUse(string relation, Value subject, IReadOnlyList<Value> arguments, int? bound)
    : Delegation(relation, subject, arguments, bound)
{
    public override Delegation With(string name, Value subject, int? bound) =>
        new RelationUse(name, subject, Arguments, bound);

    public override Condition Map(Func<Condition, Condition> conditions, Func<Value, Value> values) =>
        new RelationUse(Name, values(Subject), [.. Arguments.Select(values)], Bound);
}
