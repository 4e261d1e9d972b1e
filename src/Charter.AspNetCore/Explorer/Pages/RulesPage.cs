using Charter.Analysis.Matrix;
using Charter.Explorer.Rendering;
using Charter.Language.Model;
using Charter.Language.Types;
using static Charter.Explorer.Rendering.Html;

namespace Charter.Explorer.Pages;

/// <summary>One cell of the matrix, with the rules behind it.</summary>
internal static class RulesPage
{
    public static Html Render(ExplorerRequest request)
    {
        var resource = request.Model.Resources.FirstOrDefault(one => one.FullName == request["resource"]);
        if (
            request.Model.Roles.Find(request["role"] ?? "") is not { } role
            || (resource is null && request["resource"] is not null)
        )
        {
            return request.NotFound("such role or resource");
        }

        return MatrixPage.WithRows(request, [role], [resource], all =>
        {
            // For one role, members fall into fewer groups than for all, so the cell's members are within one row.
            var rows = all.FindAll(row => row.Privilege == request["privilege"]);
            var member = request["member"];
            return rows.Find(row => row.Members.Contains(member)) is { } found
                ? Cell(request, role, resource, found)
                : request.NotFound("such privilege");
        });
    }

    private static Html Cell(ExplorerRequest request, Role role, TypeSymbol? resource, MatrixRow row)
    {
        var cell = row.Cells[0];
        var verdict = cell.Verdict switch
        {
            Verdict.Always => Parts.Badge("good", "always"),
            Verdict.Never => Parts.Badge("", "never"),
            _ => Of($"{Parts.Badge("maybe", "when")}<code>{Code.Coloured(cell.Text)}</code>"),
        };
        var (rules, pager) = Parts.Paged(
            request,
            [.. cell.Rules.DistinctBy(rule => rule.Location).OrderBy(rule => rule.IsDeny)],
            100,
            "rule"
        );
        var heading = Parts.Heading(
            $"{MatrixPage.PrivilegeOf(row)} on {resource?.Name ?? "any other resource"}",
            $"For a user with the role {role.Name}.",
            AskButton(request, resource, row.Privilege)
        );
        var quotes =
            rules.Count == 0
                ? Parts.Nothing("No rule allows it, so it is refused.")
                : Of($"{rules.Select(rule => Quote(request, rule))}");
        return Of(
            $"""
            {heading}
            <p class="panel verdict">{verdict}</p>
            <h2>Rules</h2>
            {quotes}{pager}
            """
        );
    }

    private static Html? AskButton(ExplorerRequest request, TypeSymbol? resource, string? privilege)
    {
        if (resource is null || privilege is null)
        {
            return null;
        }

        var url = request.Url("ask", ("privilege", privilege), ("resource", resource.FullName));
        return Of($"""<a class="button" href="{url}">Ask about a record</a>""");
    }

    private static Html Quote(ExplorerRequest request, Rule rule)
    {
        var origin = rule switch
        {
            { Role: { } role } => $"From the role {role.Name}",
            { IsDeny: true } => "For everybody",
            _ => "For everybody who is signed in",
        };
        return Of(
            $"""
            <section class="panel rule"><p class="caption"><span>{origin}</span>
            {Code.Link(request, rule.Location)}</p>{Code.Quote(rule.Location)}</section>
            """
        );
    }
}
