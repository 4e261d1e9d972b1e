using Charter.Explorer.Rendering;
using static Charter.Explorer.Rendering.Html;

namespace Charter.Explorer.Pages;

/// <summary>The policy's files as they were loaded. Nothing is read from disk.</summary>
internal static class SourcePage
{
    public static Html Render(ExplorerRequest request)
    {
        var files = request.Model.Sources;
        var index = request.Number("file") ?? 0;
        var heading = Parts.Heading("Source", "The text of the policy that is in force.");
        if (files.Count == 0)
        {
            return Of($"{heading}{Parts.Nothing("The policy is built in C#, and has no files.")}");
        }

        if (index < 0 || index >= files.Count)
        {
            return request.NotFound("such file");
        }

        var (lines, pager) = Parts.Paged(request, [.. Code.LinesOf(files[index])], Code.LinesPerPage, "line");
        var links = files.Select((file, i) => Link(request, i, file.Path, isCurrent: i == index));
        var menu = Of($"""<nav class="caption files" aria-label="Files">{links}</nav>""");
        var listing = Code.Listing(lines, hasAnchors: true);
        return Of($"""{heading}<section class="panel rule">{menu}{listing}</section>{pager}""");
    }

    private static Html Link(ExplorerRequest request, int index, string path, bool isCurrent)
    {
        var url = request.Url("source", ("file", index));
        var current = isCurrent ? "page" : "false";
        return Of($"""<a href="{url}" aria-current="{current}">{request.Short(path)}</a>""");
    }
}
