using Charter.Language.Types;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using TypeKind = Charter.Language.Types.TypeKind;

namespace Charter.Analyzers.Symbols;

/// <summary>
/// A type of the compiler's as the binder sees it. It must answer as the same type does by reflection.
/// </summary>
internal sealed class RoslynType : TypeSymbol
{
    private readonly RoslynTypeSystem _types;
    private readonly ITypeSymbol? _element;

    public RoslynType(ITypeSymbol symbol, RoslynTypeSystem types)
    {
        Symbol = symbol;
        _types = types;
        _element =
            symbol.SpecialType == SpecialType.System_String
                ? null
                : symbol
                    .AllInterfaces.Prepend(symbol as INamedTypeSymbol)
                    .FirstOrDefault(candidate =>
                        candidate?.OriginalDefinition.SpecialType
                        == SpecialType.System_Collections_Generic_IEnumerable_T
                    )
                    ?.TypeArguments[0];
        FullName = symbol.DottedName();
        Kind = _element is null ? PlainKind() : TypeKind.Collection;
    }

    public ITypeSymbol Symbol { get; }

    public override string Name =>
        Symbol switch
        {
            IArrayTypeSymbol array => _types.Of(array.ElementType).Name + "[]",
            INamedTypeSymbol { Arity: > 0 } generic => $"{generic.Name}<{NamesOf(generic.TypeArguments)}>",
            _ => Symbol.Name,
        };

    public override string FullName { get; }

    public override TypeKind Kind { get; }

    public override bool IsInterface => Symbol.TypeKind == Microsoft.CodeAnalysis.TypeKind.Interface;

    public override TypeSymbol? Element => _element is null ? null : _types.Of(_element);

    public override IEnumerable<string> MemberNames =>
        Owners
            .Where(owner => owner.SpecialType != SpecialType.System_Object)
            .SelectMany(owner => owner.GetMembers())
            .Where(member => ReadableType(member) is not null)
            .Select(member => member.Name)
            .Concat(ShadowMembers.Select(member => member.Name))
            .Distinct();

    public override IEnumerable<string> ConstantNames =>
        Symbol
            .SelfAndBases()
            .SelectMany(owner => owner.GetMembers())
            .Where(IsConstant)
            .Select(constant => constant.Name);

    /// <summary>
    /// The types whose members this one has, the most derived first, so that its members hide the others.
    /// </summary>
    private IEnumerable<ITypeSymbol> Owners =>
        IsInterface ? Symbol.AllInterfaces.Prepend(Symbol) : Symbol.SelfAndBases();

    private IEnumerable<Member> ShadowMembers =>
        from owner in Symbol.SelfAndBases().Concat(Symbol.AllInterfaces)
        from attribute in owner.GetAttributes()
        where attribute.AttributeClass?.DottedName() == "Charter.ShadowMemberAttribute"
        let arguments = attribute.ConstructorArguments
        where arguments is [{ Value: string }, { Value: ITypeSymbol }]
        select new Member(owner, (string)arguments[0].Value!, _types.Of((ITypeSymbol)arguments[1].Value!));

    public override MemberSymbol? FindMember(string name)
    {
        var candidates = Owners.SelectMany(owner => owner.GetMembers(name));
        return candidates.FirstOrDefault(member => ReadableType(member) is not null) is { } found
            ? new Member(found, name, _types.Of(ReadableType(found)!))
            : ShadowMembers.FirstOrDefault(member => member.Name == name);
    }

    // A static readonly field has no value before the app runs, so the field stands in for one.
    public override ConstantSymbol? FindConstant(string name) =>
        Symbol.SelfAndBases().SelectMany(owner => owner.GetMembers(name)).FirstOrDefault(IsConstant)
            is IFieldSymbol constant
            ? new ConstantSymbol(_types.Of(constant.Type), constant.IsConst ? constant.ConstantValue : constant)
            : null;

    protected override bool Inherits(TypeSymbol other) =>
        other is RoslynType wider
        && _types.Compilation.ClassifyConversion(Symbol, wider.Symbol)
            is { IsImplicit: true }
                and ({ IsReference: true } or { IsBoxing: true });

    private static bool IsConstant(ISymbol member) =>
        member
            is IFieldSymbol { DeclaredAccessibility: Accessibility.Public, IsStatic: true }
                and ({ IsConst: true } or { IsReadOnly: true });

    private static ITypeSymbol? ReadableType(ISymbol member)
    {
        var type = member is not { DeclaredAccessibility: Accessibility.Public, IsStatic: false }
            ? null
            : member switch
            {
                IPropertySymbol
                {
                    GetMethod.DeclaredAccessibility: Accessibility.Public,
                    IsIndexer: false,
                    RefKind: RefKind.None
                } property => property.Type,
                IFieldSymbol { IsExplicitlyNamedTupleElement: false } variable => variable.Type,
                IMethodSymbol
                {
                    MethodKind: MethodKind.Ordinary,
                    IsGenericMethod: false,
                    Parameters.IsEmpty: true,
                    ReturnsVoid: false,
                    RefKind: RefKind.None
                } method => method.ReturnType,
                _ => null,
            };
        return type is { IsRefLikeType: true } or IPointerTypeSymbol or IFunctionPointerTypeSymbol ? null : type;
    }

    private string NamesOf(IEnumerable<ITypeSymbol> types) =>
        string.Join(", ", types.Select(type => _types.Of(type).Name));

    private TypeKind PlainKind() =>
        Symbol.TypeKind == Microsoft.CodeAnalysis.TypeKind.Enum
            ? TypeKind.Enum
            : FullName switch
            {
                "System.Boolean" => TypeKind.Boolean,
                "System.String" => TypeKind.String,
                "System.DateTime" => TypeKind.DateTime,
                "System.Guid" => TypeKind.Guid,
                "System.DateTimeOffset" => TypeKind.DateTimeOffset,
                "System.DateOnly" => TypeKind.Date,
                "System.TimeOnly" => TypeKind.Time,
                "System.TimeSpan" => TypeKind.Duration,
                _ when Symbol.SpecialType is >= SpecialType.System_SByte and <= SpecialType.System_Double =>
                    TypeKind.Number,
                _ => Symbol.IsValueType ? TypeKind.Struct : TypeKind.Object,
            };

    /// <summary>A member, or with its owner for <paramref name="symbol"/>, a shadow member.</summary>
    private sealed class Member(ISymbol symbol, string name, TypeSymbol type) : MemberSymbol
    {
        private readonly ISymbol _symbol = symbol;

        public override string Name => name;

        public override TypeSymbol Type => type;

        public override bool IsMethod => _symbol is IMethodSymbol;

        public override bool Equals(object? obj) =>
            obj is Member other && other.Name == name && SymbolEqualityComparer.Default.Equals(other._symbol, _symbol);

        public override int GetHashCode() => SymbolEqualityComparer.Default.GetHashCode(_symbol);
    }
}
