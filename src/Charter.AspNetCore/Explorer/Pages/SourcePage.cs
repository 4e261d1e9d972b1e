using Charter.Explorer.Rendering;
using static Charter.Explorer.Rendering.Html;

namespace Charter.Explorer.Pages;

/// <summary>The policy's files as they were loaded. Nothing is read from disk.</summary>
internal static class SourcePage
{
    public static Html Render(ExplorerRequest request)
    {
        var (files, index) = (request.Model.Sources, request.Number("file") ?? 0);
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
        var links = files.Select(
            (file, i) =>
                Of(
                    $"""<a href="{request.Url("source", ("file", i))}" aria-current="{(i == index ? "page" : "false")}">{request.Short(file.Path)}</a>"""
                )
        );
        return Of(
            $"""{heading}<section class="panel rule"><nav class="caption files" aria-label="Files">{links}</nav>{Code.Listing(lines, hasAnchors: true)}</section>{pager}"""
        );
    }
}
