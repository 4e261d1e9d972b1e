using Charter.Analysis;
using Charter.Analysis.Matrix;
using Charter.Explorer.Rendering;
using Charter.Language.Expansion;
using Charter.Language.Model;
using Charter.Language.Types;
using static Charter.Explorer.Rendering.Html;

namespace Charter.Explorer.Pages;

/// <summary>Roles against resources and privileges. Only the resources of the page are worked out.</summary>
internal static class MatrixPage
{
    public const string Other = "any other";

    private const int MostRolesInWords = 6;
    private const int ResourcesTimesRoles = 500;

    public static Html Render(ExplorerRequest request)
    {
        var all = RolesPage.Listed(request.Model);
        var roles = all;
        if (request["role"] is { } name)
        {
            if (request.Model.Roles.Find(name) is not { } role)
            {
                return request.NotFound($"role '{name}'");
            }

            roles = [role];
        }

        var options = all.Select(one =>
            Parts.Option(one.Name, one.Name, request["role"] is null ? null : roles[0].Name)
        );
        var heading = Parts.Heading(
            "Who may do what",
            "Each column is a user with that one role. Open a cell for its rules.",
            Parts.Search(
                request,
                "Resource",
                Of($"""<select name="role" aria-label="Role"><option value="">All roles</option>{options}</select>""")
            )
        );
        List<TypeSymbol> found =
        [
            .. request
                .Model.Resources.Where(resource => request.Matches(resource.Name))
                .OrderBy(resource => resource.Kind == TypeKind.Context)
                .ThenBy(resource => resource.Name, StringComparer.OrdinalIgnoreCase),
        ];
        var (resources, pager) = Parts.Paged(
            request,
            found,
            Math.Clamp(ResourcesTimesRoles / roles.Count, 1, 25),
            "resource"
        );
        var isLast = request["q"] is null && resources.LastOrDefault() == found.LastOrDefault();
        List<TypeSymbol?> shown = isLast ? [.. resources, null] : [.. resources];
        var table = WithRows(request, roles, shown, rows => Table(request, roles, rows));
        return Of($"{heading}{table}{pager}");
    }

    /// <summary>Works out the rows of some resources, or says why that cannot be done.</summary>
    public static Html WithRows(
        ExplorerRequest request,
        IReadOnlyList<Role> roles,
        IReadOnlyList<TypeSymbol?> resources,
        Func<List<MatrixRow>, Html> draw
    )
    {
        try
        {
            return draw([.. resources.SelectMany(new MatrixBuilder(request.Model, roles, resources.Count).Rows)]);
        }
        catch (Exception error) when (error is OverBudgetException or ExpansionException)
        {
            return Parts.Nothing(
                error is ExpansionException
                    ? error.Message
                    : "This part of the matrix is too large to work out. Filter it by role or by resource."
            );
        }
    }

    public static string PrivilegeOf(MatrixRow row) => (row.Privilege ?? Other) + row.Members;

    private static Html Table(ExplorerRequest request, List<Role> roles, List<MatrixRow> rows)
    {
        if (rows.Count == 0)
        {
            return Parts.Nothing(
                request["q"] is null
                    ? "The policy has no rules, so it refuses everything."
                    : "No resource matches the filter."
            );
        }

        var isDense = roles.Count > MostRolesInWords;
        var groups = rows.GroupBy(row => row.Resource)
            .Select(group => Group(group.Key, roles.Count, group.Select(row => Row(request, roles, row, isDense))));
        var headers = roles.Select(role =>
            Of($"""<th scope="col" title="{role.Name}"><span>{Parts.Clip(role.Name, 60)}</span></th>""")
        );
        var style = isDense ? "dense" : "wordy";
        return Of(
            $"""
            <div class="panel scroll"><table id="matrix" class="{style}" aria-label="Access by role">
            <thead><tr><th scope="col">Privilege</th>{headers}</tr></thead>
            {groups}</table></div>
            <p class="legend"><span class="always">always</span><span class="sometimes">on a condition</span>
            <span class="never">never</span><span>Arrow keys move between cells.</span></p>
            """
        );
    }

    private static Html Group(TypeSymbol? resource, int roles, IEnumerable<Html> rows)
    {
        var name = resource?.Name ?? "Any other resource";
        var badge = resource?.Kind == TypeKind.Context ? Parts.Badge("", "context") : null;
        return Of(
            $"""
            <tbody><tr class="resource"><th scope="rowgroup" colspan="{roles + 1}"><span>{name}{badge}</span></th></tr>
            {rows}</tbody>
            """
        );
    }

    private static Html Row(ExplorerRequest request, List<Role> roles, MatrixRow row, bool isDense)
    {
        (string, object?)[] query =
        [
            ("resource", row.Resource?.FullName),
            ("privilege", row.Privilege),
            ("member", row.Members.IsAllBut ? null : row.Members.Listed[0]),
        ];
        var cells = row.Cells.Zip(roles, (cell, role) =>
        {
            var url = request.Url("rules", [.. query, ("role", role.Name)]);
            var link = Of($"""href="{url}" class="{cell.Verdict.ToString().ToLowerInvariant()}" """);
            var text = Parts.Clip(cell.Text, 160);
            if (isDense)
            {
                return Of($"""<td><a {link} title="{role.Name}: {text}"></a></td>""");
            }

            var content = cell.Condition is null ? Of($"{text}") : Of($"<code>{Code.Coloured(text)}</code>");
            return Of($"<td><a {link}>{content}</a></td>");
        });
        var privilege = row.Privilege is null ? Of($"<i>{Other}</i>") : Of($"{row.Privilege}");
        return Of($"""<tr><th scope="row">{privilege} <small>{row.Members.ToString()}</small></th>{cells}</tr>""");
    }
}
