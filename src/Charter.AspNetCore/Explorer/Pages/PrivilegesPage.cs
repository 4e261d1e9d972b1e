using Charter.Endpoints;
using Charter.Explorer.Models;
using Charter.Explorer.Rendering;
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
            .Select(one =>
                Of(
                    $"""
                    <tr><th scope="row"><code>{one.Privilege}</code></th><td>{one.Resource.Name}</td><td>{Some([
                        .. one.Askers.Select(asker => Of($"{asker}")),
                    ])}</td>
                    <td>{(
                        one.IsInEverything
                            ? Parts.Badge("maybe", "only by allow everything")
                            : Parts.Badge("bad", "to nobody")
                    )}</td></tr>
                    """
                )
            )
            .ToList();
        var (unused, pager) = Parts.Paged(
            request,
            [
                .. use.NeverRequired()
                    .Where(one => request.Matches($"{one.Privilege} {one.Resource}"))
                    .OrderBy(one => one.Resource.Name, StringComparer.OrdinalIgnoreCase),
            ],
            200,
            "privilege"
        );
        var unusedRows = unused.Select(one =>
            Of(
                $"""
                <tr><th scope="row"><code>{one.Privilege}</code></th><td>{one.Resource.Name}</td>
                <td>{Some([
                    .. one.Rules.Select(rule =>
                        Of(
                            $"{(rule.Role is null ? "" : $"role {rule.Role.Name} · ")}{Code.Link(request, rule.Location)}"
                        )
                    ),
                ])}</td></tr>
                """
            )
        );
        return Of(
            $"""
            {Parts.Heading(
                "Privileges",
                "Where the policy and the app do not meet.",
                Parts.Search(request, "Privilege or resource")
            )}
            <h2>Required, but never granted</h2>
            <p class="lead">A guard or a guarded type asks for these, and no allow names them. Look for a typo or a missing rule.</p>
            {(
                ungranted.Count == 0
                    ? Parts.Nothing("None.")
                    : Parts.Table("ungranted", ["Privilege", "Resource", "Required by", "Granted"], ungranted)
            )}
            <h2>Granted, but never required</h2>
            <p class="lead">No guard, guarded type or rule asks for these. Checks in your own code and views do not show here, so search for them before you remove a rule.</p>
            {(
                unused.Count == 0
                    ? Parts.Nothing("None.")
                    : Parts.Table("unused", ["Privilege", "Resource", "Granted by"], unusedRows)
            )}{pager}
            """
        );
    }

    private static Html Some(List<Html> items) =>
        Of(
            $"""{items.Take(MostInACell).Select(item => Of($"<div>{item}</div>"))}{(items.Count > MostInACell ? Of($"""<div class="quiet">and {items.Count - MostInACell} more</div>""") : null)}"""
        );
}
