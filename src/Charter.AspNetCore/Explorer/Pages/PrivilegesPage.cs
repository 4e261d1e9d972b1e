using Charter.Endpoints;
using Charter.Explorer.Models;
using Charter.Explorer.Rendering;
using Charter.Language.Model;
using Charter.Language.Types;
using Charter.Records;
using static Charter.Explorer.Rendering.Html;

namespace Charter.Explorer.Pages;

/// <summary>Where the policy and the app do not meet.</summary>
internal static class PrivilegesPage
{
    private const int MostInACell = 5;

    public static Html Render(ExplorerRequest request)
    {
        var use = new PrivilegeUse(
            request.Model,
            request.Service<EndpointCatalog>().Handlers,
            request.Service<RecordSources>()
        );
        var ungranted = use.NeverGranted()
            .Where(one => request.Matches($"{one.Privilege} {one.Resource}"))
            .OrderBy(one => one.IsInEverything)
            .ThenBy(one => one.Resource.Name, StringComparer.OrdinalIgnoreCase)
            .Select(one => UngrantedRow(one.Privilege, one.Resource, one.Askers, one.IsInEverything))
            .ToList();
        var neverRequired = use.NeverRequired()
            .Where(one => request.Matches($"{one.Privilege} {one.Resource}"))
            .OrderBy(one => one.Resource.Name, StringComparer.OrdinalIgnoreCase);
        var (unused, pager) = Parts.Paged(request, [.. neverRequired], 200, "privilege");
        var unusedRows = unused.ConvertAll(one => UnusedRow(request, one.Privilege, one.Resource, one.Rules));
        var search = Parts.Search(request, "Privilege or resource");
        return Of(
            $"""
            {Parts.Heading("Privileges", "Where the policy and the app do not meet.", search)}
            <h2>Required, but never granted</h2>
            <p class="lead">A guard or a guarded type asks for these, and no allow names them.
            Look for a typo or a missing rule.</p>
            {TableOrNone("ungranted", ["Privilege", "Resource", "Required by", "Granted"], ungranted)}
            <h2>Granted, but never required</h2>
            <p class="lead">No guard, guarded type or rule asks for these.
            Checks in your own code and views do not show here, so search for them before you remove a rule.</p>
            {TableOrNone("unused", ["Privilege", "Resource", "Granted by"], unusedRows)}{pager}
            """
        );
    }

    private static Html TableOrNone(string id, string[] columns, List<Html> rows) =>
        rows.Count == 0 ? Parts.Nothing("None.") : Parts.Table(id, columns, rows);

    private static Html UngrantedRow(string privilege, TypeSymbol resource, List<string> askers, bool isInEverything)
    {
        var names = Some(askers.ConvertAll(asker => Of($"{asker}")));
        var badge = isInEverything ? Parts.Badge("maybe", "only by allow everything") : Parts.Badge("bad", "to nobody");
        return Of(
            $"""
            <tr><th scope="row"><code>{privilege}</code></th><td>{resource.Name}</td><td>{names}</td>
            <td>{badge}</td></tr>
            """
        );
    }

    private static Html UnusedRow(ExplorerRequest request, string privilege, TypeSymbol resource, List<Rule> rules)
    {
        var places = rules.ConvertAll(rule =>
        {
            var role = rule.Role is null ? "" : $"role {rule.Role.Name} · ";
            return Of($"{role}{Code.Link(request, rule.Location)}");
        });
        return Of(
            $"""
            <tr><th scope="row"><code>{privilege}</code></th><td>{resource.Name}</td>
            <td>{Some(places)}</td></tr>
            """
        );
    }

    private static Html Some(List<Html> items)
    {
        var shown = items.Take(MostInACell).Select(item => Of($"<div>{item}</div>"));
        var left = items.Count - MostInACell;
        var more = left > 0 ? Of($"""<div class="quiet">and {left} more</div>""") : null;
        return Of($"{shown}{more}");
    }
}
