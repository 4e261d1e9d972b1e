using Charter.Explorer.Pages;
using Charter.Explorer.Rendering;

namespace Charter.Explorer;

/// <summary>One page of the explorer.</summary>
/// <param name="Slug">The last part of its path.</param>
/// <param name="Title">Its name in the menu.</param>
/// <param name="Render">Makes its content.</param>
/// <param name="Under">The slug of the menu entry that it belongs to, when it has none of its own.</param>
internal sealed record ExplorerPage(
    string Slug,
    string Title,
    Func<ExplorerRequest, ValueTask<Html>> Render,
    string? Under = null
)
{
    public static IReadOnlyList<ExplorerPage> All { get; } =
    [
        new("", "Matrix", request => new(MatrixPage.Render(request))),
        new("rules", "Rules", request => new(RulesPage.Render(request)), Under: ""),
        new("roles", "Roles", request => new(RolesPage.Render(request))),
        new("endpoints", "Endpoints", request => new(EndpointsPage.Render(request))),
        new("privileges", "Privileges", request => new(PrivilegesPage.Render(request))),
        new("refusals", "Refusals", request => new(RefusalsPage.Render(request))),
        new("ask", "Ask", AskPage.Render),
        new("source", "Source", request => new(SourcePage.Render(request))),
    ];
}
