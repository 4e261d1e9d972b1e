using Charter.Language.Conditions;
using Charter.Language.Syntax;
using Charter.Language.Text;
using Charter.Language.Types;

namespace Charter.Language.Model;

/// <summary>A bound policy. It does not change once the binder has returned it, so threads may share it.</summary>
internal sealed class PolicyModel
{
    /// <summary>Null when the policy was bound without the app's types.</summary>
    public required ITypeSystem? Types { get; init; }

    public required int Edition { get; init; }

    public required TypeSymbol UserType { get; init; }

    public required IReadOnlyList<SourceFile> Sources { get; init; }

    public required RoleTable Roles { get; init; }

    public required PrivilegeHierarchy Privileges { get; init; }

    /// <summary>The types and contexts that the policy names.</summary>
    public required IReadOnlyList<TypeSymbol> Resources { get; init; }

    /// <summary>The resources by the <see cref="Names.Key"/> of each name that the policy calls them.</summary>
    public required ILookup<string, TypeSymbol> ResourcesByKey { get; init; }

    public required IReadOnlyList<InputValue> Inputs { get; init; }

    public required RelationTable Relations { get; init; }

    public required RuleIndex Rules { get; init; }

    /// <summary>The conditions of all rules and relations, as they were written.</summary>
    public IEnumerable<Condition> Conditions =>
        Rules
            .All.SelectMany(rule => new[] { rule.If, rule.Then })
            .Concat(Relations.All.Select(relation => relation.Body))
            .OfType<Condition>();

    /// <summary>
    /// The types, below <paramref name="type"/>, that an object must have for what is said of
    /// <paramref name="resource"/> to hold for it. None when it holds for every such object, or for none.
    /// </summary>
    public IReadOnlyList<TypeSymbol> Narrowings(TypeSymbol type, TypeSymbol resource)
    {
        if (type.IsA(resource))
        {
            return [];
        }

        if (resource.IsA(type) && (!resource.IsInterface || type == BuiltInTypes.AnyResource))
        {
            return [resource];
        }

        if (Types is null || !(resource.IsInterface || type.IsInterface))
        {
            return [];
        }

        // SQL can test for a class but not for an interface, so an interface narrows to the classes that have it.
        return Topmost(Types.SubtypesOf(type).Where(subtype => subtype.IsA(resource)));
    }

    /// <summary>Those of the types that derive from no other of them.</summary>
    public static IReadOnlyList<TypeSymbol> Topmost(IEnumerable<TypeSymbol> types)
    {
        var all = types.Distinct().ToList();
        var bases = all.Where(type => type.Kind == TypeKind.Object).ToList();
        return [.. all.Where(type => !bases.Any(other => other != type && type.IsA(other)))];
    }
}
