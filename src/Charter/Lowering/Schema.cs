using Charter.Language.Conditions;
using Charter.Language.Types;
using Charter.Reflection;

namespace Charter.Lowering;

/// <summary>
/// What is known of how objects are identified. Without a database model, conventions stand in for one.
/// </summary>
internal class Schema
{
    /// <summary>For filters: a key is compared through the foreign key, as SQL would.</summary>
    public static Schema ForQueries { get; } = new();

    /// <summary>For checks on objects in memory.</summary>
    public static Schema ForObjects { get; } = new Objects();

    /// <summary>Whether its reader can follow a <see cref="Recursion"/>. Otherwise each is unrolled.</summary>
    public virtual bool KeepsRecursion => false;

    /// <summary>The schema for a test that helps to deny when it holds.</summary>
    public virtual Schema ForDenying => this;

    /// <summary>
    /// The values that identify an entity, compared as a <paramref name="type"/>. None when it is compared whole.
    /// </summary>
    public virtual IReadOnlyList<Value> KeyOf(Value entity, TypeSymbol type) =>
        [.. Conventions.KeyOf(ClrType.TypeOf(type)).Select(key => new MemberValue(entity, key))];

    /// <summary>A cheaper value that means the same as the member, if there is one.</summary>
    public virtual Value Simplify(MemberValue value) =>
        ForeignKeyFor(value) is { } key ? new MemberValue(((MemberValue)value.Target).Target, key) : value;

    /// <summary>Whether the process can read the value, so that it reaches SQL as a parameter.</summary>
    public virtual bool IsParameter(Value value) => value.IsUserOnly;

    /// <summary>The last word on a lowered test.</summary>
    public virtual Condition Finish(Test test) => test;

    /// <summary>For <c>x.Owner.Id</c>, the member <c>OwnerId</c>.</summary>
    public static ClrMember? ForeignKeyFor(MemberValue value) =>
        value.Target is MemberValue { Member: ClrMember reference }
        && Conventions.KeyOf(reference.DeclaredType) is [var key]
        && key.Name == value.Member.Name
            ? reference.ForeignKey
            : null;

    private sealed class Objects : Schema
    {
        public override bool KeepsRecursion => true;

        // Behind an abstract type may stand unrelated classes with equal ids, which only the objects can tell apart.
        public override IReadOnlyList<Value> KeyOf(Value entity, TypeSymbol type) =>
            ClrType.TypeOf(type).IsAbstract ? [] : base.KeyOf(entity, type);

        // The readers fall back on the foreign key when the reference is not loaded.
        public override Value Simplify(MemberValue value) => value;
    }
}
