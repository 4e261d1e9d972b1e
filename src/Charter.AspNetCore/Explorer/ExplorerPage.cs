using Charter.Explorer.Pages;
using Charter.Explorer.Rendering;

namespace Charter.Explorer;

/// <summary>One page of the explorer.</summary>
/// <param name="Slug">The last part of its path.</param>
/// <param name="Title">Its name in the menu.</param>
/// <param name="Render">Makes its content.</param>
/// <param name="Under">The slug of the menu entry that it belongs to, when it has none of its own.</param>
internal sealed record ExplorerPage(string Slug, string Title, Func<Visit, ValueTask<Html>> Render, string? Under = null)
{
    public static IReadOnlyList<ExplorerPage> All { get; } =
    [
        new("", "Matrix", visit => new(MatrixPage.Render(visit))),
        new("rules", "Rules", visit => new(RulesPage.Render(visit)), Under: ""),
        new("roles", "Roles", visit => new(RolesPage.Render(visit))),
        new("endpoints", "Endpoints", visit => new(EndpointsPage.Render(visit))),
        new("privileges", "Privileges", visit => new(PrivilegesPage.Render(visit))),
        new("refusals", "Refusals", visit => new(RefusalsPage.Render(visit))),
        new("ask", "Ask", AskPage.Render),
        new("source", "Source", visit => new(SourcePage.Render(visit))),
    ];
}
