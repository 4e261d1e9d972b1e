using Charter.Language.Diagnostics;
using Charter.Language.Syntax;
using Charter.Language.Types;
using Charter.Reflection;

namespace Charter.Guards;

/// <summary>Finds the resource that a name, a controller or a folder of pages stands for.</summary>
internal static class ResourceNames
{
    private static readonly (string Plural, string Singular)[] Endings =
    [
        ("", ""),
        ("s", ""),
        ("es", ""),
        ("ies", "y"),
        ("ves", "f"),
        ("ves", "fe"),
        ("zzes", "z"),
        ("ses", "sis"),
        ("ices", "ex"),
        ("ices", "ix"),
        ("people", "person"),
        ("children", "child"),
        ("men", "man"),
    ];

    public static bool IsCalled(Type type, string? word) =>
        word is not null && Singulars(word).Contains(Names.Key(type.Name));

    /// <summary>Whether a word names a type of record that has nothing to do with <paramref name="type"/>.</summary>
    public static bool NamesOther(GuardSite site, string? word, Type type) =>
        !IsCalled(type, word)
        && RecordTypes(site)
            .Any(other => IsCalled(other, word) && !other.IsAssignableFrom(type) && !type.IsAssignableFrom(other));

    public static IEnumerable<Type> RecordTypes(GuardSite site) =>
        site.Records.Types.Concat(
            site.Policy.Model.Resources.Select(resource => resource.RecordType)
                .OfType<ClrType>()
                .Select(symbol => symbol.Type)
        );

    public static Resource Given(GuardSite site, string name) =>
        Find(site, [Names.Key(name)], name)
        ?? throw new InvalidOperationException(
            $"The guard names '{name}', which is no type or context of the policy. "
                + new DiagnosticBag().Suggest(
                    name,
                    site.Policy.Model.Resources.Select(resource => resource.Name),
                    $"Declare 'context {Names.Quote(name)}', or use [Guard<T>]."
                )
        );

    public static Resource OfOwner(GuardSite site)
    {
        if (site.Owner is not { Length: > 0 } owner)
        {
            throw new InvalidOperationException(
                "The guard has no resource. Give it a type, as in Guard<Talk>, or the name of a context."
            );
        }

        var inArea = site.Area is null ? [] : Singulars(site.Area + owner);
        var found = Find(site, inArea.Concat(Singulars(owner)), owner)
            ?? throw new InvalidOperationException(
                $"The policy has no type or context that '{owner}' could stand for. "
                    + $"Use [Guard<T>], or declare 'context {Names.Quote(owner)}'."
            );
        if (WhyUnclear(site, owner, found) is { } cause)
        {
            var name = site.Area is null ? owner : $"{site.Area}/{owner}";
            site.Policy.Edition.ThrowOrWarn(GuardHazards.UnclearResource(name, cause, found));
        }

        return found;
    }

    /// <summary>
    /// Null when nothing else in the policy fits the owner's name, alone or after its area or namespace.
    /// </summary>
    private static string? WhyUnclear(GuardSite site, string owner, Resource found)
    {
        var prefixes = (site.Namespace?.Split('.') ?? []).Append(site.Area ?? "").Append("");
        var keys = prefixes
            .SelectMany(prefix => Singulars(prefix + owner))
            .SelectMany(key => new[] { key, key + "context" });
        var others = keys.SelectMany(key =>
                site.Policy.Model.ResourcesByKey[key].Where(one => Names.Key(one.Name) == key)
            )
            .Select(one => one.Name)
            .Where(name => Names.Key(name) != Names.Key(found.Name))
            .Distinct()
            .ToList();
        if (others.Count > 0)
        {
            return $"{found} and {string.Join(" and ", others)} each fit its name";
        }

        var isOfArea =
            site.Area is null
            || Singulars(site.Area + owner).Contains(Names.Key(found.Name))
            || found.Type?.FullName?.Split('.', '+').Contains(site.Area, StringComparer.OrdinalIgnoreCase) == true;
        return isOfArea ? null : $"nothing is named after its area, so {found} would decide";
    }

    private static IEnumerable<string> Singulars(string word)
    {
        var key = Names.Key(word);
        return Endings
            .Where(ending => key.EndsWith(ending.Plural, StringComparison.Ordinal))
            .Select(ending => key[..^ending.Plural.Length] + ending.Singular);
    }

    // What the policy names comes first. A type that it does not name may still fall under a base type or 'allow
    // everything'.
    private static Resource? Find(GuardSite site, IEnumerable<string> keys, string name)
    {
        var found = keys.Select(key => Known(site, key))
            .Concat(keys.Select(key => InAssemblies(site, key)))
            .FirstOrDefault(symbols => symbols.Count > 0);
        if (found is null)
        {
            return null;
        }

        var nearest = found.GroupBy(symbol => Nearness(site, symbol)).MaxBy(group => group.Key)!.ToList();
        if (nearest is not [var only])
        {
            var names = string.Join(" or ", nearest.Select(symbol => symbol.FullName));
            throw new InvalidOperationException($"'{name}' could be {names}. Say which, with [Guard<T>].");
        }

        if (only is ContextType { RecordType: ClrType records })
        {
            return new Resource(only.Name, records.Type) { IsContextOverClass = true };
        }

        return only is ClrType { Type: var type } && HasRecords(site, type)
            ? Resource.Of(type)
            : new Resource(only.Name, null);
    }

    private static List<TypeSymbol> Known(GuardSite site, string key)
    {
        var model = site.Policy.Model;
        var named = model
            .Resources.Concat(site.Records.Types.Select(ClrType.Of))
            .Where(symbol => Names.Key(symbol.Name) == key || Names.Key(symbol.FullName) == key);
        return [.. model.ResourcesByKey[key].Union(named)];
    }

    private static List<TypeSymbol> InAssemblies(GuardSite site, string key)
    {
        var types = site.Policy.Model.Types!;
        var names = types.TypeNames.Where(name => Names.Key(name) == key).Distinct();
        return [.. names.SelectMany(types.Named).Where(symbol => symbol.Kind == TypeKind.Object).Distinct()];
    }

    /// <summary>False for a class that only shares its name with a context.</summary>
    private static bool HasRecords(GuardSite site, Type type) =>
        Conventions.KeyOf(type).Length > 0
        || site.Records.CanLoad(type)
        || site.Policy.Model.ResourcesByKey[Names.Key(type.Name)].Count() != 1
        || site.Wanted.Contains(type);

    /// <summary>The area counts most, then the number of words that the namespaces share.</summary>
    private static (bool, int) Nearness(GuardSite site, TypeSymbol symbol)
    {
        var words = symbol.FullName.Split('.')[..^1];
        return (
            words.Contains(site.Area, StringComparer.OrdinalIgnoreCase),
            words.Intersect(site.Namespace?.Split('.') ?? []).Count()
        );
    }
}
