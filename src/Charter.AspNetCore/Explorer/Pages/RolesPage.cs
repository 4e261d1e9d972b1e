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

    /// <summary>
    /// The roles worth showing. A default role that the policy never mentions says nothing that <c>anyone</c> does not.
    /// </summary>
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
        var rows = roles.Select(role => Row(request, role, rules[role].Count()));
        var graph =
            all.Count <= MostDrawn
                ? Graph(request, new RoleLayout(request.Model.Roles, all))
                : Parts.Nothing("There are too many roles to draw. The command charter graph writes them as Mermaid.");
        return Of(
            $"""
            {Parts.Heading("Roles", "An arrow points to a role that is included. Open a role for all that it may do.")}
            {graph}
            {Parts.Table("roles", ["Role", "Title", "Includes", "Own rules", "Source"], rows)}{pager}
            """
        );
    }

    private static Html Row(ExplorerRequest request, Role role, int rules)
    {
        var badge = role == request.Model.Roles.Default ? Parts.Badge("", "default") : null;
        var includes = string.Join(", ", role.Includes);
        var source = role.Location is { } place ? Code.Link(request, place) : null;
        return Of(
            $"""
            <tr><th scope="row"><a href="{request.Url("", ("role", role.Name))}">{role.Name}</a> {badge}</th>
            <td>{role.Title}<div class="quiet">{role.Description}</div></td><td>{includes}</td><td>{rules}</td>
            <td>{source}</td></tr>
            """
        );
    }

    private static Html Graph(ExplorerRequest request, RoleLayout layout)
    {
        var lines = layout.Slots.SelectMany(slot => slot.Left.Select(left => Line(slot, left)));
        var arrows = layout
            .Slots.SelectMany(slot => slot.Left)
            .Distinct()
            .Where(slot => slot.Role is not null)
            .Select(slot => Of($"""<path class="arrow" d="M{X(slot) + BoxWidth} {slot.Y}l9 -4v8z"/>"""));
        var boxes = layout
            .Slots.Where(slot => slot.Role is not null)
            .OrderBy(slot => slot.Column)
            .ThenBy(slot => slot.Y)
            .Select(slot => Box(request, slot, slot.Role!));
        var width = layout.Slots.Max(X) + BoxWidth + 2;
        return Of(
            $"""
            <div class="panel graph"><svg id="graph" role="group" aria-label="Roles and what they include"
            width="{width}" height="{layout.Height}">{lines}{arrows}{boxes}</svg></div>
            """
        );
    }

    private static int X(RoleLayout.Slot slot) => 2 + (slot.Column * (BoxWidth + Gap));

    private static Html Line(RoleLayout.Slot from, RoleLayout.Slot to)
    {
        var x = X(from);
        var start = from.Role is null ? x + BoxWidth : x;
        var bend = x - (Gap / 2);
        return Of($"""<path d="M{start} {from.Y}H{x}C{bend} {from.Y} {bend} {to.Y} {x - Gap + 8} {to.Y}h-8"/>""");
    }

    private static Html Box(ExplorerRequest request, RoleLayout.Slot slot, Role role) =>
        Of(
            $"""
            <a href="{request.Url("", ("role", role.Name))}"><title>{role.Name}</title>
            <rect x="{X(slot)}" y="{slot.Y - 16}" width="{BoxWidth}" height="32" rx="7"/>
            <text x="{X(slot) + (BoxWidth / 2)}" y="{slot.Y}">{Parts.Clip(role.Name, 18)}</text></a>
            """
        );
}
