namespace Charter.Language.Types;

internal enum TypeKind
{
    /// <summary>Nothing is known: there are no types to check against, or an error was already reported.</summary>
    Unknown,
    Boolean,
    Number,
    String,
    Enum,
    Guid,
    DateTime,
    DateTimeOffset,
    Date,
    Time,
    Duration,

    /// <summary>Any other value type, such as a typed id. It has members and equality, but no order.</summary>
    Struct,
    Collection,
    Object,

    /// <summary>A context without a type.</summary>
    Context,
}

/// <summary>
/// A type as the binder sees it, whether it comes from reflection or from the compiler. <c>int?</c> and <c>int</c> are
/// one symbol, since any value may be missing. A type system hands out one instance per type.
/// </summary>
internal abstract class TypeSymbol
{
    public abstract string Name { get; }

    /// <summary>The name with its namespace and outer types, joined by dots.</summary>
    public virtual string FullName => Name;

    public abstract TypeKind Kind { get; }

    public virtual bool IsInterface => false;

    /// <summary>The type of the records that rules on this resource test: its own, or a context's class.</summary>
    public virtual TypeSymbol RecordType => this;

    /// <summary>The type of a collection's elements.</summary>
    public virtual TypeSymbol? Element => null;

    /// <summary>Public instance properties, fields and parameterless methods, inherited ones included.</summary>
    public virtual IEnumerable<string> MemberNames => [];

    /// <summary>Enum members, constants and static read-only fields.</summary>
    public virtual IEnumerable<string> ConstantNames => [];

    public virtual MemberSymbol? FindMember(string name) => null;

    public virtual ConstantSymbol? FindConstant(string name) => null;

    /// <summary>Whether this is <paramref name="other"/>, derives from it or implements it.</summary>
    public bool IsA(TypeSymbol other) => this == other || other == BuiltInTypes.AnyResource || Inherits(other);

    public override string ToString() => Name;

    protected virtual bool Inherits(TypeSymbol other) => false;
}

/// <summary>A member of a type. Two symbols for one member are equal.</summary>
internal abstract class MemberSymbol
{
    public abstract string Name { get; }

    public abstract TypeSymbol Type { get; }

    public virtual bool IsMethod => false;
}

/// <summary>A constant. A type system that cannot know its value gives any stand-in but null.</summary>
internal sealed record ConstantSymbol(TypeSymbol Type, object? Value);
