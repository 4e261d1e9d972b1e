using Charter.Language.Types;
using Microsoft.CodeAnalysis;

namespace Charter.Analyzers.Symbols;

/// <summary>
/// A project's types. A name is looked for first in the assemblies that the app is seen to search when it runs. The app
/// may add others in ways that a build cannot see, so a name that is not there may be in the project or any library
/// that it references.
/// </summary>
internal sealed class RoslynTypeSystem : ITypeSystem
{
    private readonly Dictionary<ITypeSymbol, RoslynType> _known = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<IAssemblySymbol, ILookup<string, INamedTypeSymbol>> _byName = new(
        SymbolEqualityComparer.Default
    );
    private readonly Dictionary<TypeSymbol, List<TypeSymbol>> _subtypes = [];
    private readonly IReadOnlyList<ITypeSymbol> _registered;
    private readonly IReadOnlyCollection<string> _userNames;
    private readonly List<IAssemblySymbol> _searched;
    private readonly List<IAssemblySymbol> _libraries;

    /// <param name="compilation">The project.</param>
    /// <param name="user">The user's type, if the project's code tells it.</param>
    /// <param name="userNames">
    /// What the policy's <c>user</c> lines say. Such a type may be one of the platform's.
    /// </param>
    /// <param name="registered">The types that the project's code names to the builder.</param>
    /// <param name="added">The assemblies that it adds.</param>
    public RoslynTypeSystem(
        Compilation compilation,
        ITypeSymbol? user,
        IReadOnlyCollection<string> userNames,
        IReadOnlyList<ITypeSymbol> registered,
        IEnumerable<IAssemblySymbol> added
    )
    {
        (Compilation, _registered, _userNames) = (compilation, registered, userNames);
        UserType = user is null ? null : Of(user);
        _searched =
        [
            .. registered
                .Append(user)
                .Select(type => type?.ContainingAssembly)
                .OfType<IAssemblySymbol>()
                .Where(IsApps)
                .Concat(added)
                .Distinct<IAssemblySymbol>(SymbolEqualityComparer.Default),
        ];
        _libraries = [.. compilation.SourceModule.ReferencedAssemblySymbols.Where(IsApps)];
    }

    public Compilation Compilation { get; }

    public TypeSymbol? UserType { get; }

    public IEnumerable<TypeSymbol> Registered => _registered.Select(Of);

    public IEnumerable<string> TypeNames =>
        _registered
            .Select(type => type.Name)
            .Concat(
                _searched
                    .DefaultIfEmpty(Compilation.Assembly)
                    .Concat(_libraries.Where(library => IsSibling(Compilation, library)))
                    .SelectMany(Types)
                    .Select(group => group.Key)
            );

    /// <summary>Whether a library seems to be of the same solution, as Shop.Domain is to Shop.Web.</summary>
    public static bool IsSibling(Compilation compilation, IAssemblySymbol library) =>
        library.Name.Split('.')[0] == compilation.Assembly.Name.Split('.')[0];

    public TypeSymbol Of(ITypeSymbol symbol) =>
        symbol switch
        {
            INamedTypeSymbol { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } nullable => Of(
                nullable.TypeArguments[0]
            ),
            IDynamicTypeSymbol => Of(Compilation.ObjectType),
            IErrorTypeSymbol or ITypeParameterSymbol => BuiltInTypes.Unknown,
            _ => _known.TryGetValue(symbol, out var known) ? known : _known[symbol] = new RoslynType(symbol, this),
        };

    public IEnumerable<TypeSymbol> Named(string name)
    {
        IEnumerable<TypeSymbol> In(IEnumerable<IAssemblySymbol> assemblies) =>
            assemblies.SelectMany(assembly => Types(assembly)[name]).Select(Of);
        IEnumerable<TypeSymbol> PublicIn(IEnumerable<IAssemblySymbol> assemblies) =>
            In(assemblies).Where(type => type is RoslynType { Symbol.DeclaredAccessibility: Accessibility.Public });
        IEnumerable<TypeSymbol>[] places =
        [
            In(_searched).Concat(UserType?.Name == name ? [UserType] : []),
            In([Compilation.Assembly]),
            In(_libraries.Where(library => IsSibling(Compilation, library))),
            PublicIn(_libraries),
            PublicIn(
                Compilation.SourceModule.ReferencedAssemblySymbols.Where(assembly =>
                    _userNames.Contains(name) && assembly.TypeNames.Contains(name)
                )
            ),
        ];
        return places.Select(place => place.ToList()).FirstOrDefault(found => found.Count > 0) ?? [];
    }

    public TypeSymbol? Find(string fullName) =>
        MetadataNames
            .For(fullName)
            .SelectMany(name => Compilation.GetTypesByMetadataName(name))
            .Select(Of)
            .FirstOrDefault();

    public IEnumerable<TypeSymbol> SubtypesOf(TypeSymbol type)
    {
        if (type is not RoslynType { Symbol: { IsSealed: false, ContainingAssembly: { } home } })
        {
            return [];
        }

        return _subtypes.TryGetValue(type, out var known)
            ? known
            : _subtypes[type] = [
                .. _libraries
                    .Where(library => Sees(library, home))
                    .Prepend(Compilation.Assembly)
                    .SelectMany(Types)
                    .SelectMany(group => group)
                    .Where(candidate => candidate.TypeKind == Microsoft.CodeAnalysis.TypeKind.Class)
                    .Select(Of)
                    .Where(candidate => candidate != type && candidate.IsA(type))
                    .OrderBy(candidate => candidate.FullName, StringComparer.Ordinal),
            ];
    }

    private static bool IsApps(IAssemblySymbol assembly) =>
        !MetadataNames.IsPlatform(assembly.Name) && !assembly.IsCharters();

    private static bool Sees(IAssemblySymbol assembly, IAssemblySymbol other) =>
        assembly.Name == other.Name
        || assembly.Modules.Any(module => module.ReferencedAssemblies.Any(identity => identity.Name == other.Name));

    private ILookup<string, INamedTypeSymbol> Types(IAssemblySymbol assembly) =>
        _byName.TryGetValue(assembly, out var types)
            ? types
            : _byName[assembly] = assembly.GlobalNamespace.NameableTypes().ToLookup(type => type.Name);
}
