using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using Charter.Language.Types;

namespace Charter.Reflection;

/// <summary>
/// The app's types by reflection. Its own types are those in the assemblies of the user's type and the added ones.
/// </summary>
internal sealed class ClrTypeSystem(Type user, IReadOnlyList<Type> registered, IEnumerable<Assembly> added)
    : ITypeSystem
{
    private static readonly ConditionalWeakTable<Assembly, ILookup<string, Type>> TypesByName = [];

    private readonly List<Assembly> _own =
    [
        .. registered
            .Prepend(user)
            .Select(type => type.Assembly)
            .Where(assembly => !IsPlatform(assembly))
            .Concat(added)
            .Distinct(),
    ];
    private readonly ConcurrentDictionary<TypeSymbol, List<TypeSymbol>> _subtypes = [];
    private List<Assembly>? _referenced;

    public TypeSymbol UserType { get; } = ClrType.Of(user);

    public IEnumerable<TypeSymbol> Registered => registered.Select(ClrType.Of);

    public IEnumerable<string> TypeNames =>
        registered.Select(type => type.Name).Concat(_own.SelectMany(Types).Select(group => group.Key));

    public IEnumerable<TypeSymbol> Named(string name) =>
        _own.SelectMany(assembly => Types(assembly)[name]).Concat(user.Name == name ? [user] : []).Select(ClrType.Of);

    public TypeSymbol? Find(string fullName)
    {
        var assemblies = _referenced ??= OwnAndReferenced();
        var found = MetadataNames
            .For(fullName)
            .SelectMany(name => assemblies.Select(assembly => assembly.GetType(name)))
            .FirstOrDefault(type => type is not null);
        return found is null ? null : ClrType.Of(found);
    }

    // Any loaded assembly may hold a subtype, and a deny on it must be found from the base type too.
    public IEnumerable<TypeSymbol> SubtypesOf(TypeSymbol type) =>
        type is ClrType { Type: { IsSealed: false } wanted } ? _subtypes.GetOrAdd(type, _ => FindSubtypes(wanted)) : [];

    private List<TypeSymbol> FindSubtypes(Type wanted)
    {
        bool MayHoldOne(Assembly assembly) =>
            _own.Contains(assembly) || (!IsPlatform(assembly) && Sees(assembly, wanted.Assembly));

        var assemblies = AppDomain
            .CurrentDomain.GetAssemblies()
            .Where(assembly => !assembly.IsDynamic && MayHoldOne(assembly));
        var subtypes = assemblies
            .SelectMany(Types)
            .SelectMany(group => group)
            .Where(candidate => candidate != wanted && candidate.IsClass && wanted.IsAssignableFrom(candidate));
        return [.. subtypes.OrderBy(subtype => subtype.FullName, StringComparer.Ordinal).Select(ClrType.Of)];
    }

    private List<Assembly> OwnAndReferenced()
    {
        var referenced = _own.SelectMany(own => own.GetReferencedAssemblies()).Select(Load).OfType<Assembly>();
        Assembly[] all = [.. _own, user.Assembly, typeof(object).Assembly, .. referenced];
        return [.. all.Distinct()];
    }

    private static bool Sees(Assembly assembly, Assembly other) =>
        assembly == other || assembly.GetReferencedAssemblies().Any(name => name.Name == other.GetName().Name);

    private static bool IsPlatform(Assembly assembly) => MetadataNames.IsPlatform(assembly.GetName().Name ?? "");

    private static ILookup<string, Type> Types(Assembly assembly) => TypesByName.GetValue(assembly, static assembly =>
        {
            Type?[] types;
            try
            {
                types = assembly.GetTypes();
            }
            catch (ReflectionTypeLoadException partly)
            {
                types = partly.Types;
            }

            return types
                .OfType<Type>()
                .Where(type => !type.ContainsGenericParameters && !type.Name.Contains('<'))
                .ToLookup(type => type.Name);
        });

    private static Assembly? Load(AssemblyName name)
    {
        try
        {
            return Assembly.Load(name);
        }
        catch (Exception error) when (error is IOException or BadImageFormatException)
        {
            // A reference that is not deployed holds no type that the app could use.
            return null;
        }
    }
}
