using Charter.Explorer.Models;
using Charter.Explorer.Rendering;
using Charter.Language.Model;
using static Charter.Explorer.Rendering.Html;

namespace Charter.Explorer.Pages;

/// <summary>The roles as a graph, and as a table.</summary>
internal static class RolesPage
{
    private const int MostDrawn = 200;
    private const int BoxWidth = 150;
    private const int Gap = 84;

    /// <summary>The roles worth showing. A default role that the policy never mentions says nothing that <c>anyone</c> does not.</summary>
    public static List<Role> Listed(PolicyModel model) =>
        [
            .. model
                .Roles.All.Where(role =>
                    role != model.Roles.Default
                    || role == model.Roles.Anyone
                    || role.Location is not null
                    || model.Roles.All.Any(other => other.Includes.Contains(role))
                )
                .OrderBy(role => role != model.Roles.Anyone)
                .ThenBy(role => role != model.Roles.Default),
        ];

    public static Html Render(ExplorerRequest request)
    {
        var all = Listed(request.Model);
        var (roles, pager) = Parts.Paged(request, all, MostDrawn, "role");
        var rules = request
            .Model.Rules.All.Where(rule => rule.Role is not null)
            .DistinctBy(rule => (rule.Role, rule.Location))
            .ToLookup(rule => rule.Role);
        var rows = roles.Select(role =>
            Of(
                $"""
                <tr><th scope="row"><a href="{request.Url("", ("role", role.Name))}">{role.Name}</a> {(
                    role == request.Model.Roles.Default ? Parts.Badge("", "default") : null
                )}</th>
                <td>{role.Title}<div class="quiet">{role.Description}</div></td><td>{string.Join(
                    ", ",
                    role.Includes
                )}</td><td>{rules[role].Count()}</td>
                <td>{(role.Location is { } place ? Code.Link(request, place) : null)}</td></tr>
                """
            )
        );
        return Of(
            $"""
            {Parts.Heading("Roles", "An arrow points to a role that is included. Open a role for all that it may do.")}
            {(
                all.Count <= MostDrawn
                    ? Graph(request, new RoleLayout(request.Model.Roles, all))
                    : Parts.Nothing(
                        "There are too many roles to draw. The command charter graph writes them as Mermaid."
                    )
            )}
            {Parts.Table("roles", ["Role", "Title", "Includes", "Own rules", "Source"], rows)}{pager}
            """
        );
    }

    private static Html Graph(ExplorerRequest request, RoleLayout layout)
    {
        static int X(RoleLayout.Slot slot) => 2 + (slot.Column * (BoxWidth + Gap));
        var lines = layout.Slots.SelectMany(slot =>
            slot.Left.Select(left =>
                Of(
                    $"""
                    <path d="M{X(slot) + (slot.Role is null ? BoxWidth : 0)} {slot.Y}H{X(slot)}C{X(slot)
                        - (Gap / 2)} {slot.Y} {X(slot) - (Gap / 2)} {left.Y} {X(slot) - Gap + 8} {left.Y}h-8"/>
                    """
                )
            )
        );
        var arrows = layout
            .Slots.SelectMany(slot => slot.Left)
            .Distinct()
            .Where(slot => slot.Role is not null)
            .Select(slot => Of($"""<path class="arrow" d="M{X(slot) + BoxWidth} {slot.Y}l9 -4v8z"/>"""));
        var boxes = layout
            .Slots.Where(slot => slot.Role is not null)
            .OrderBy(slot => slot.Column)
            .ThenBy(slot => slot.Y)
            .Select(slot =>
                Of(
                    $"""
                    <a href="{request.Url("", ("role", slot.Role!.Name))}"><title>{slot.Role.Name}</title><rect x="{X(
                        slot
                    )}" y="{slot.Y - 16}" width="{BoxWidth}" height="32" rx="7"/>
                    <text x="{X(slot) + (BoxWidth / 2)}" y="{slot.Y}">{Parts.Clip(slot.Role.Name, 18)}</text></a>
                    """
                )
            );
        return Of(
            $"""<div class="panel graph"><svg id="graph" role="group" aria-label="Roles and what they include" width="{layout.Slots.Max(X) + BoxWidth + 2}" height="{layout.Height}">{lines}{arrows}{boxes}</svg></div>"""
        );
    }
}
