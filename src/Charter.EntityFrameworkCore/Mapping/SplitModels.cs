using System.Runtime.CompilerServices;
using Charter.Editions;
using Charter.Language.Conditions;
using Charter.Language.Model;

namespace Charter.EntityFrameworkCore.Mapping;

/// <summary>
/// Finds data that lies beside what a guard or a rule sees: in a second entity type, or in a second context.
/// </summary>
internal static class SplitModels
{
    private static readonly ConditionalWeakTable<Policy, List<(ModelMap Map, string Context)>> Seen = [];

    /// <summary>
    /// The types through which the columns of a guarded type can be written or read without its guard.
    /// </summary>
    public static IEnumerable<Hazard> UnguardedTwins(ModelMap map)
    {
        var types = map.Model.GetEntityTypes().Where(type => !type.IsOwned() && !type.IsPropertyBag);
        var byTable = types.GroupBy(type =>
            (Schema: type.GetSchema() ?? type.GetViewSchema(), Name: type.GetTableName() ?? type.GetViewName())
        );
        return from table in byTable
            where table.Key.Name is not null
            from guarded in table.Where(map.IsGuarded)
            from twin in table
            where twin.GetRootType() != guarded.GetRootType() && IsLessGuarded(twin, guarded, map)
            from column in DataColumnsOf(guarded).Intersect(DataColumnsOf(twin)).Take(1)
            select MappingHazards.UnguardedTwin(guarded, twin, $"{table.Key.Name}.{column}");
    }

    /// <summary>
    /// The rules on one context's types that read a relation of the user which only another context maps. Call it once
    /// for each context: it compares that with those before it.
    /// </summary>
    public static List<Hazard> UserRelationsElsewhere(Policy policy, ContextBinding binding)
    {
        var earlier = Seen.GetOrCreateValue(policy);
        var own = (binding.Map, Context: binding.Context.GetType().Name);
        var hazards = earlier
            .SelectMany(other => Between(policy.Model, own, other.Map).Concat(Between(policy.Model, other, own.Map)))
            .ToList();
        earlier.Add(own);
        return hazards;
    }

    private static bool IsLessGuarded(IEntityType twin, IEntityType guarded, ModelMap map)
    {
        var canBeWritten = twin.GetTableName() is not null && twin.FindPrimaryKey() is not null;
        return (canBeWritten && !map.IsGuarded(twin)) || (map.GuardsReads(guarded) && !map.GuardsReads(twin));
    }

    // Types that split a table share its key and its concurrency token, and that gives nothing away.
    private static IEnumerable<string> DataColumnsOf(IEntityType type)
    {
        var place = StoreObjectIdentifier.Create(type, StoreObjectType.Table)
            ?? StoreObjectIdentifier.Create(type, StoreObjectType.View)!.Value;
        var data = type.GetProperties().Where(property => !property.IsPrimaryKey() && !property.IsConcurrencyToken);
        return data.Select(property => property.GetColumnName(place)).OfType<string>();
    }

    private static IEnumerable<Hazard> Between(
        PolicyModel policy,
        (ModelMap Map, string Context) ofRecords,
        ModelMap ofUser
    )
    {
        var recordTypes = ofRecords
            .Map.Model.GetEntityTypes()
            .Select(type => Reflection.ClrType.Of(type.ClrType))
            .ToList();
        var rules = policy.Rules.All.SelectMany(rule =>
            new[] { rule.If, rule.Then }.Select(body => (rule.Resource, rule.Location, Body: body))
        );
        var relations = policy.Relations.All.Select(relation => (relation.Resource, relation.Location, relation.Body));
        return from written in rules.Concat(relations)
            where written.Body is not null && recordTypes.Exists(type => type.IsA(written.Resource))
            from member in written.Body.Descendants().OfType<MemberValue>()
            where member.IsUserOnly && ofRecords.Map.RelationOf(member) is null
            let navigation = ofUser.RelationOf(member)
            where navigation is not null
            select MappingHazards.UserInOtherContext(written.Location, navigation, ofRecords.Context);
    }
}
