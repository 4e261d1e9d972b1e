using Charter.Language.Model;
using Charter.Language.Syntax;

namespace Charter.Import.DeclarativeAuthorization;

/// <summary>
/// Makes the gem's privileges fit a policy, where names ignore case, <c>_</c> and <c>-</c>, and cycles are errors.
/// </summary>
internal sealed class PrivilegeLayout
{
    private static readonly string[] BuiltIn = [Names.Create, Names.Read, Names.Update, Names.Delete];

    private readonly PrivilegeNames _names;
    private readonly ILookup<string, Edge> _edges;
    private readonly HashSet<Edge> _cut = [];

    public PrivilegeLayout(RuleSet rules, ImportReport report)
    {
        var declared = rules
            .Privileges.SelectMany(privilege => privilege.Includes.Prepend(privilege.Name))
            .Concat(rules.Rules.Where(rule => rule.Contexts.Count > 0).SelectMany(rule => rule.Privileges))
            .ToList();
        var questions =
            from rule in rules.Rules
            from condition in rule.Conditions.OfType<PermissionCondition>()
            from name in condition.Privileges
            select new SourceName(name, rule.PlaceOf(condition.Node));
        var asked = questions.ToList();
        var all = declared.Concat(asked).DistinctBy(named => named.Name).ToList();
        _names = new(all, report);

        foreach (var (name, place) in asked.ExceptBy(declared.Select(named => named.Name), named => named.Name))
        {
            report.Warn(ImportCode.IgnoredByGem, place, $"No rule grants '{name}', so this test never holds.");
            if (!BuiltIn.Contains(name))
            {
                NeverGranted.Add(name);
            }
        }

        // Within a cycle, only the inclusions that point from an earlier name to a later one stay.
        var edges = rules
            .Privileges.SelectMany(outer => outer.Includes.Select(inner => (Edge: EdgeOf(outer, inner), inner.Place)))
            .ToList();
        var groups = Cycles.Groups(edges.Select(item => (item.Edge.Outer, item.Edge.Inner)));
        var order = all.Index().ToDictionary(item => item.Item.Name, item => item.Index);
        bool ClosesCycle(Edge edge) =>
            groups[edge.Outer] == groups[edge.Inner] && order[edge.Outer] >= order[edge.Inner];

        foreach (var (edge, place) in edges.Where(item => ClosesCycle(item.Edge)))
        {
            _cut.Add(edge);
            report.Warn(
                ImportCode.Cycle,
                place,
                $"That '{edge.Outer}' includes '{edge.Inner}' closes a cycle, so it is left out. "
                    + "Each rule names what it would have got that way."
            );
        }

        _edges = edges.ToLookup(item => item.Edge.Outer, item => item.Edge);
    }

    /// <summary>Privileges that only <c>if_permitted_to</c> names. A policy must declare them.</summary>
    public List<string> NeverGranted { get; } = [];

    public string this[string privilege] => _names[privilege];

    public IEnumerable<string> IncludedBy(GemPrivilege outer) =>
        outer.Includes.Where(inner => !_cut.Contains(EdgeOf(outer, inner))).Select(inner => inner.Name).Distinct();

    /// <summary>All that the rule grants on a context in the gem.</summary>
    public HashSet<string> Covered(GemRule rule, string context) => Reach(rule, context, keepCut: true);

    /// <summary>The privileges that the rule must name to grant the same in a policy.</summary>
    public IEnumerable<string> ToName(GemRule rule, string context) =>
        rule
            .Privileges.Select(privilege => privilege.Name)
            .Union(_cut.Count == 0 ? [] : Covered(rule, context).Except(Reach(rule, context, keepCut: false)));

    private static Edge EdgeOf(GemPrivilege outer, SourceName inner) =>
        new(outer.Name.Name, inner.Name, outer.Context?.Name);

    private HashSet<string> Reach(GemRule rule, string context, bool keepCut) =>
        Graph.Reach(rule.Privileges.Select(privilege => privilege.Name), name =>
        {
            rule.Values.CountWork(1 + _edges[name].Count(), rule.Call);
            return _edges[name]
                .Where(edge => (edge.Context ?? context) == context && (keepCut || !_cut.Contains(edge)))
                .Select(edge => edge.Inner);
        });

    private sealed record Edge(string Outer, string Inner, string? Context);
}
