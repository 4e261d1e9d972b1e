using System.Reflection;
using Charter.Reflection;

namespace Charter.Guards;

/// <summary>
/// Sorts an endpoint's declarations by how near to the handler they are, nearest first. The first level is the
/// handler's own.
/// </summary>
internal static class Levels
{
    public static List<IReadOnlyList<EndpointGuardAttribute>> Of(IEnumerable<object> metadata)
    {
        var own = metadata.Select(item =>
            item is GuardConvention { Group: null } convention ? convention.Attribute : item as EndpointGuardAttribute
        );
        return [own.OfType<EndpointGuardAttribute>().ToList(), .. Groups(metadata)];
    }

    public static List<IReadOnlyList<EndpointGuardAttribute>> Of(
        Endpoint endpoint,
        MethodInfo? method,
        params IEnumerable<Type> owners
    )
    {
        var members = (method is null ? [] : Overridden(method)).Concat(
            owners.Distinct().SelectMany(owner => owner.SelfAndBases())
        );
        List<IReadOnlyList<EndpointGuardAttribute>> declared =
        [
            .. members.Select(member => member.GetCustomAttributes<EndpointGuardAttribute>(inherit: false).ToList()),
        ];
        var added = Of(endpoint.Metadata);
        added[0] = [.. added[0].Where(attribute => !declared.Exists(level => level.Contains(attribute)))];
        if (method is null)
        {
            declared.Insert(0, []);
        }

        return [.. declared, .. added];
    }

    /// <summary>The levels that count: an opt-out lifts all that are further out.</summary>
    public static IEnumerable<IReadOnlyList<EndpointGuardAttribute>> UpToOptOut(
        IEnumerable<IReadOnlyList<EndpointGuardAttribute>> levels
    )
    {
        foreach (var level in levels)
        {
            yield return level;
            if (level.Any(attribute => attribute is UnguardedAttribute))
            {
                yield break;
            }
        }
    }

    /// <summary>The declarations of the levels that count. Some may yet be replaced by nearer ones.</summary>
    public static IEnumerable<EndpointGuardAttribute> Declared(
        IEnumerable<IReadOnlyList<EndpointGuardAttribute>> levels
    ) => UpToOptOut(levels).SelectMany(level => level);

    private static IEnumerable<IReadOnlyList<EndpointGuardAttribute>> Groups(IEnumerable<object> metadata) =>
        metadata
            .OfType<GuardConvention>()
            .Where(convention => convention.Group is not null)
            .GroupBy(convention => convention.Group, convention => convention.Attribute)
            .Reverse()
            .Select(group => group.ToList());

    private static IEnumerable<MemberInfo> Overridden(MethodInfo method) =>
        method
            .DeclaringType!.SelfAndBases()
            .SelectMany(type =>
                type.GetMethods(BindingFlags.Instance | BindingFlags.Public | BindingFlags.DeclaredOnly)
            )
            .Where(candidate => candidate.GetBaseDefinition().HasSameMetadataDefinitionAs(method.GetBaseDefinition()));
}
