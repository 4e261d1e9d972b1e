using Charter.Guards;
using Charter.Language.Conditions;
using Charter.Language.Expansion;
using Charter.Language.Model;
using Charter.Language.Syntax;
using Charter.Language.Types;
using Charter.Records;
using Charter.Reflection;

namespace Charter.Explorer.Models;

/// <summary>Compares what the policy grants with what guards, guarded types and <c>can</c> ask for.</summary>
internal sealed class PrivilegeUse
{
    private static readonly Actor EveryRole = new(_ => true, SignedIn: null);

    private readonly PolicyModel _model;
    private readonly List<Need> _needs = [];
    private readonly ILookup<string, Need> _byKey;

    public PrivilegeUse(PolicyModel model, IEnumerable<GuardedHandler> handlers, RecordSources records)
    {
        _model = model;
        foreach (
            var (handler, guard) in handlers.SelectMany(handler => handler.Guards.Select(guard => (handler, guard)))
        )
        {
            _needs.AddRange(NeedsOf(guard, handler.Name));
        }

        _needs.AddRange(
            records.Stores.SelectMany(store =>
                store.Types.SelectMany(type =>
                    store
                        .PrivilegesGuardedOn(type)
                        .Select(privilege => new Need(
                            privilege,
                            ClrType.Of(type),
                            privilege == Names.Read ? "Guarded queries" : "Guarded saves"
                        ))
                )
            )
        );
        var conditions = model
            .Rules.All.SelectMany(rule => new[] { rule.If, rule.Then })
            .Concat(model.Relations.All.Select(relation => relation.Body))
            .OfType<Condition>();
        _needs.AddRange(
            conditions
                .SelectMany(condition => condition.Descendants().OfType<Permission>())
                .Select(can => new Need(
                    model.Privileges.Names.GetValueOrDefault(can.Name, can.Name),
                    can.Subject.Type,
                    "A 'can' in the policy"
                ))
        );
        _byKey = _needs.DistinctBy(need => (need.Key, need.Resource)).ToLookup(need => need.Key);
    }

    /// <summary>
    /// What allows cover and nothing asks for. A privilege that includes others counts as asked for when one of those
    /// is.
    /// </summary>
    public IEnumerable<(string Privilege, TypeSymbol Resource, List<Rule> Rules)> NeverRequired() =>
        _model
            .Rules.All.Where(rule => !rule.IsDeny)
            .SelectMany(rule =>
                (rule.Grants ?? [])
                    .SelectMany(grant => Covered(grant.Privilege, rule.Resource))
                    .Distinct()
                    .Select(key => (Key: key, Rule: rule))
            )
            .GroupBy(grant => (grant.Key, grant.Rule.Resource), grant => grant.Rule)
            .Where(group =>
                !Covered(group.Key.Key, group.Key.Resource)
                    .Any(key => _byKey[key].Any(need => Overlap(need.Resource, group.Key.Resource)))
            )
            .Select(group => (_model.Privileges.Names[group.Key.Key], group.Key.Resource, group.ToList()));

    /// <summary>What is asked for and no allow names, with whether an <c>allow everything</c> covers it.</summary>
    public IEnumerable<(
        string Privilege,
        TypeSymbol Resource,
        List<string> Askers,
        bool IsInEverything
    )> NeverGranted() =>
        from needs in _needs.GroupBy(need => (need.Key, need.Resource))
        let key = _model.Privileges.Names.ContainsKey(needs.Key.Key) ? needs.Key.Key : ""
        let allows = RuleSelection
            .For(_model, EveryRole, key, needs.Key.Resource)
            .FindAll(applied => !applied.Rule.IsDeny)
        where allows.TrueForAll(applied => applied.Rule.Grants is null)
        select (
            needs.First().Privilege,
            needs.Key.Resource,
            needs.Select(need => need.Asker).Distinct().ToList(),
            allows.Count > 0
        );

    private HashSet<string> Covered(string key, TypeSymbol resource) =>
        Graph.Reach([key], outer => _model.Privileges.Below(outer, resource).Select(inclusion => inclusion.Inner));

    private bool Overlap(TypeSymbol asked, TypeSymbol granted) =>
        asked.IsA(granted) || _model.Narrowings(asked, granted).Count > 0;

    private IEnumerable<Need> NeedsOf(Guard guard, string asker) =>
        guard switch
        {
            ExplorerGuard => _model
                .ResourcesByKey[Names.Key(ExplorerGuard.Context)]
                .Select(context => new Need(ExplorerGuard.Explore, context, "This explorer")),
            { Privilege: null } or { Resource: null } => [],
            RecordGuard { Parent: { Privilege: not null } parent } => OwnNeeds(guard, asker)
                .Append(new(parent.Privilege, ClrType.Of(parent.Type), asker)),
            _ => OwnNeeds(guard, asker),
        };

    private IEnumerable<Need> OwnNeeds(Guard guard, string asker) =>
        guard.Resource is { Type: { } type, IsContextOverClass: false }
            ? [new(guard.Privilege!, ClrType.Of(type), asker)]
            : _model
                .ResourcesByKey[Names.Key(guard.Resource!.Name)]
                .Select(context => new Need(guard.Privilege!, context, asker));

    private sealed record Need(string Privilege, TypeSymbol Resource, string Asker)
    {
        public string Key { get; } = Names.Key(Privilege);
    }
}
