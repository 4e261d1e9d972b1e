using Charter.Language.Types;

namespace Charter.Language.Conditions;

/// <summary>
/// Something that a condition tests. Any value may be missing, and what is made from a missing value is missing.
/// </summary>
internal abstract class Value(TypeSymbol type, object? tag, Variable? binds, Node[] children)
    : Node(tag, children, binds)
{
    protected Value(TypeSymbol type, object? tag, params Node[] children)
        : this(type, tag, null, children) { }

    public TypeSymbol Type { get; } = type;

    /// <summary>This value made from other operands.</summary>
    public virtual Value Map(Func<Value, Value> map) => this;

    /// <summary>This value with each part for which <paramref name="replace"/> has an answer replaced by it.</summary>
    public Value Replace(Func<Value, Value?> replace) => replace(this) ?? Map(operand => operand.Replace(replace));
}

/// <summary>
/// A record or an element. Variable 0 is <c>this</c>; each <see cref="Exists"/> takes an index that is not in use
/// around it.
/// </summary>
internal sealed class Variable(int index, TypeSymbol type) : Value(type, (index, type))
{
    public int Index { get; } = index;
}

internal sealed class UserValue(TypeSymbol type) : Value(type, type);

/// <summary>A value that belongs to the call or request. It is never missing: a decision that lacks it fails.</summary>
/// <param name="name">What the policy calls it. It is found by its type, so the name plays no part in equality.</param>
/// <param name="typeName">What tells inputs apart when the types are not at hand.</param>
/// <param name="type">Its type.</param>
internal sealed class InputValue(string name, string typeName, TypeSymbol type) : Value(type, (typeName, type))
{
    public string Name { get; } = name;

    public string TypeName { get; } = typeName;
}

/// <summary>All values of one claim of the built-in user.</summary>
internal sealed class ClaimValue(Value user, string name) : Value(BuiltInTypes.Claims, name, user)
{
    public Value User { get; } = user;

    public string Name { get; } = name;

    public override Value Map(Func<Value, Value> map) => new ClaimValue(map(User), Name);
}

internal sealed class MemberValue(Value target, MemberSymbol member) : Value(member.Type, member, target)
{
    public Value Target { get; } = target;

    public MemberSymbol Member { get; } = member;

    public override Value Map(Func<Value, Value> map) => new MemberValue(map(Target), Member);
}

/// <summary>
/// A constant that is never null. From policy text, numbers are decimals, dates <see cref="DateTimeOffset"/> and times
/// <see cref="TimeSpan"/>, whatever <see cref="Value.Type"/> they are to be compared as.
/// </summary>
internal sealed class Constant(object content, TypeSymbol type) : Value(type, (content, type))
{
    public static Constant True { get; } = new(true, BuiltInTypes.Boolean);

    public object Content { get; } = content;
}

/// <summary><c>now</c> or <c>today</c>, as the type that it is compared with.</summary>
internal sealed class ClockValue(bool isToday, TypeSymbol type) : Value(type, (isToday, type))
{
    public bool IsToday { get; } = isToday;
}

internal sealed class ShiftValue(Value operand, TimeSpan by) : Value(operand.Type, by, operand)
{
    public Value Operand { get; } = operand;

    public TimeSpan By { get; } = by;

    public override Value Map(Func<Value, Value> map) => new ShiftValue(map(Operand), By);
}

/// <summary>
/// A point in time plus or minus a duration that is itself a value. It stops at the ends of the calendar.
/// </summary>
internal sealed class DateSum(Value date, Value duration, bool isSubtracted)
    : Value(date.Type, isSubtracted, date, duration)
{
    public Value Date { get; } = date;

    public Value Duration { get; } = duration;

    public bool IsSubtracted { get; } = isSubtracted;

    public override Value Map(Func<Value, Value> map) => new DateSum(map(Date), map(Duration), IsSubtracted);
}

/// <summary>
/// A value as another type: an object as a subtype, a claim as an id, a number as a wider one. Missing when it is not
/// one.
/// </summary>
internal sealed class ConvertValue(Value operand, TypeSymbol type) : Value(type, type, operand)
{
    public Value Operand { get; } = operand;

    public override Value Map(Func<Value, Value> map) => new ConvertValue(map(Operand), Type);
}

/// <summary>The result of C# code, which only the host can read, over <paramref name="arguments"/>.</summary>
internal sealed class HostValue(object code, TypeSymbol type, Value[] arguments) : Value(type, code, [.. arguments])
{
    public object Code { get; } = code;

    public IReadOnlyList<Value> Arguments { get; } = arguments;

    public override Value Map(Func<Value, Value> map) => new HostValue(Code, Type, [.. Arguments.Select(map)]);
}
