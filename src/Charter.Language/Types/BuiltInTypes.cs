namespace Charter.Language.Types;

/// <summary>The types that the language itself brings.</summary>
internal static class BuiltInTypes
{
    /// <summary>
    /// The full name of the user type whose id and claims convert to whatever they are compared with.
    /// </summary>
    public const string ClaimsUser = "Charter.ClaimsUser";

    public static TypeSymbol Unknown { get; } = new NamedType("?", TypeKind.Unknown);

    /// <summary>What <c>*</c> stands for.</summary>
    public static TypeSymbol AnyResource { get; } = new NamedType("*", TypeKind.Object);

    public static TypeSymbol Boolean { get; } = new NamedType("Boolean", TypeKind.Boolean);

    public static TypeSymbol Number { get; } = new NamedType("a number", TypeKind.Number);

    public static TypeSymbol String { get; } = new NamedType("String", TypeKind.String);

    public static TypeSymbol Instant { get; } = new NamedType("a point in time", TypeKind.DateTimeOffset);

    /// <summary>Text from a claim, which converts to the type that it is compared with.</summary>
    public static TypeSymbol ClaimText { get; } = new NamedType("a claim", TypeKind.String);

    public static TypeSymbol Claims { get; } = new NamedType("a claim", TypeKind.Collection, ClaimText);
}

/// <summary>
/// A type that is only a name: a built-in one, a context, or a resource whose C# type is not at hand.
/// </summary>
internal class NamedType(string name, TypeKind kind, TypeSymbol? element = null) : TypeSymbol
{
    public override string Name => name;

    public override TypeKind Kind => kind;

    public override TypeSymbol? Element => element;

    public override MemberSymbol? FindMember(string name) => kind == TypeKind.Unknown ? new UnknownMember(name) : null;

    private sealed class UnknownMember(string name) : MemberSymbol
    {
        public override string Name => name;

        public override TypeSymbol Type => BuiltInTypes.Unknown;

        public override bool Equals(object? obj) => obj is UnknownMember other && other.Name == name;

        public override int GetHashCode() => StringComparer.Ordinal.GetHashCode(name);
    }
}

/// <summary>A context with rules of its own, which test the records of a class.</summary>
internal sealed class ContextType(string name, TypeSymbol recordType) : NamedType(name, TypeKind.Context)
{
    public override TypeSymbol RecordType => recordType;
}

/// <summary>The type after <c>is</c>, when the app's types are not at hand. Those of one name are equal.</summary>
internal sealed class TestedType(string name) : NamedType(name, TypeKind.Object)
{
    public override bool Equals(object? obj) => obj is TestedType other && other.Name == Name;

    public override int GetHashCode() => StringComparer.Ordinal.GetHashCode(Name);
}
