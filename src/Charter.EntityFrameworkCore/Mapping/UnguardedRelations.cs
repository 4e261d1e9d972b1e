using Charter.Editions;
using Charter.Language.Conditions;
using Charter.Language.Model;

namespace Charter.EntityFrameworkCore.Mapping;

/// <summary>
/// Finds the types that rules read and that anybody may write, so that a user could add the row that admits them.
/// </summary>
internal static class UnguardedRelations
{
    /// <summary>
    /// One warning for each such type, with the first rule that reads it. None for a model that guards nothing.
    /// </summary>
    public static IEnumerable<Hazard> In(PolicyModel policy, ModelMap map)
    {
        if (!map.HasGuards)
        {
            yield break;
        }

        var rules = policy.Rules.All.SelectMany(rule =>
            new[] { (rule.Location, Body: (Condition?)rule.If), (rule.Location, Body: rule.Then) }
        );
        var relations = policy.Relations.All.Select(relation => (relation.Location, relation.Body));
        HashSet<IEntityType> reported = [];
        foreach (var (location, body) in rules.Concat(relations))
        {
            var members = body?.Descendants().OfType<MemberValue>() ?? [];
            var types = members.Select(member => TypeThatDecides(member, map)).OfType<IEntityType>();
            foreach (var type in types.Where(type => IsOpenToAll(type, map) && reported.Add(type)))
            {
                yield return MappingHazards.UnguardedRelation(location, type);
            }
        }
    }

    /// <summary>The type of the related rows that somebody would write to change what this member gives.</summary>
    private static IEntityType? TypeThatDecides(MemberValue member, ModelMap map)
    {
        var isOfRecordOrUser = member.Target is UserValue or Variable { Index: 0 };
        return map.PropertyOf(member) switch
        {
            ISkipNavigation link => link.JoinEntityType,
            INavigation { IsOnDependent: false } children when !children.TargetEntityType.IsOwned() =>
                children.TargetEntityType,
            IProperty column when column.IsKey() => null,
            { DeclaringType: IEntityType owner } when !isOfRecordOrUser && !owner.IsOwned() => map.EntityOf(
                member.Target.Type
            ),
            _ => null,
        };
    }

    private static bool IsOpenToAll(IEntityType type, ModelMap map) =>
        type.GetTableName() is not null && !map.IsGuarded(type) && !map.GuardedSidesOf(type).Any();
}
