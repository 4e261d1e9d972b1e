using System.Globalization;
using static Charter.Explorer.Rendering.Html;

namespace Charter.Explorer.Rendering;

/// <summary>Small pieces that several pages use.</summary>
internal static class Parts
{
    public static string Count(int count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count} {noun}{(count == 1 ? "" : "s")}");

    public static string Clip(string text, int length) =>
        text.Length <= length ? text : text[..(length - (char.IsHighSurrogate(text[length - 2]) ? 2 : 1))] + "…";

    public static Html Badge(string tone, string text) => Of($"""<span class="badge {tone}">{text}</span>""");

    public static Html Nothing(string text) => Of($"""<p class="panel nothing">{text}</p>""");

    public static Html Option(string value, string text, string? chosen) =>
        Of($"""<option value="{value}"{(value == chosen ? " selected" : "")}>{text}</option>""");

    public static Html Heading(string title, string lead, Html? tools = null) =>
        Of($"""<div class="heading"><div><h1>{title}</h1><p class="lead">{lead}</p></div>{tools}</div>""");

    public static Html Search(ExplorerRequest request, string label, Html? more = null)
    {
        var text = request["q"];
        var field = Of($"""<input type="search" name="q" value="{text}" placeholder="{label}" aria-label="{label}">""");
        return Of($"""<form class="tools" role="search">{field}{more}<button>Filter</button></form>""");
    }

    /// <summary>The items of the page that the request asks for, and the links to the others.</summary>
    public static (List<T> Items, Html Pager) Paged<T>(
        ExplorerRequest request,
        IReadOnlyList<T> all,
        int size,
        string noun
    )
    {
        var pages = Math.Max(1, (all.Count + size - 1) / size);
        var page = Math.Clamp(request.Number("page") ?? 1, 1, pages);
        var before = (page - 1) * size;
        var items = all.Skip(before).Take(size).ToList();
        if (pages == 1)
        {
            return (items, Empty);
        }

        var previous = Link(page - 1, "prev", "Previous");
        var next = Link(page + 1, "next", "Next");
        var range = Of($"<span>{before + 1} to {before + items.Count} of {Count(all.Count, noun)}</span>");
        return (items, Of($"""<nav class="pager" aria-label="Pages">{previous}{range}{next}</nav>"""));

        Html? Link(int target, string rel, string text) =>
            target < 1 || target > pages
                ? null
                : Of($"""<a class="button" rel="{rel}" href="{request.With("page", target)}">{text}</a>""");
    }

    public static Html Table(string id, IEnumerable<string> columns, IEnumerable<Html> rows)
    {
        var headers = columns.Select(column => Of($"""<th scope="col">{column}</th>"""));
        var table = Of($"""<table id="{id}"><thead><tr>{headers}</tr></thead><tbody>{rows}</tbody></table>""");
        return Of($"""<div class="panel list">{table}</div>""");
    }
}
