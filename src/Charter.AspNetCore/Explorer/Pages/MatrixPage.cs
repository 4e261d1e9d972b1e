using Charter.Analysis.Logic;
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
        var roles = request["role"] is { } name
            ? request.Model.Roles.Find(name) is { } role
                ? [role]
                : null
            : all;
        if (roles is null)
        {
            return request.NotFound($"role '{request["role"]}'");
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
        return Of(
            $"{heading}{WithRows(request, roles, isLast ? [.. resources, null] : [.. resources], rows => Table(request, roles, rows))}{pager}"
        );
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
            .Select(group =>
                Of(
                    $"""
                    <tbody><tr class="resource"><th scope="rowgroup" colspan="{roles.Count + 1}"><span>{group.Key?.Name
                        ?? "Any other resource"}{(
                        group.Key?.Kind == TypeKind.Context ? Parts.Badge("", "context") : null
                    )}</span></th></tr>
                    {group.Select(row => Row(request, roles, row, isDense))}</tbody>
                    """
                )
            );
        var legend = Of(
            $"""<p class="legend"><span class="always">always</span><span class="sometimes">on a condition</span><span class="never">never</span><span>Arrow keys move between cells.</span></p>"""
        );
        return Of(
            $"""
            <div class="panel scroll"><table id="matrix" class="{(
                isDense ? "dense" : "wordy"
            )}" aria-label="Access by role">
            <thead><tr><th scope="col">Privilege</th>{roles.Select(role =>
                Of($"""<th scope="col" title="{role.Name}"><span>{Parts.Clip(role.Name, 60)}</span></th>""")
            )}</tr></thead>
            {groups}</table></div>{legend}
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
            var link = Of(
                $"""href="{request.Url("rules", [.. query, ("role", role.Name)])}" class="{cell.Verdict.ToString().ToLowerInvariant()}" """
            );
            var text = Parts.Clip(cell.Text, 160);
            return isDense
                ? Of($"""<td><a {link} title="{role.Name}: {text}"></a></td>""")
                : Of(
                    $"<td><a {link}>{(cell.Condition is null ? Of($"{text}") : Of($"<code>{Code.Coloured(text)}</code>"))}</a></td>"
                );
        });
        return Of(
            $"""<tr><th scope="row">{(row.Privilege is null ? Of($"<i>{Other}</i>") : Of($"{row.Privilege}"))} <small>{row.Members.ToString()}</small></th>{cells}</tr>"""
        );
    }
}
