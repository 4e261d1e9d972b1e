using System.Globalization;
using Charter.Explorer.Rendering;
using Charter.Language.Model;
using Microsoft.Extensions.Hosting;

namespace Charter.Explorer;

/// <summary>One request for a page of the explorer.</summary>
internal sealed class ExplorerRequest(HttpContext http, ExplorerPage page)
{
    private readonly string _root = RootOf(http.Request, page);

    public HttpContext Http => http;

    public ExplorerPage Page => page;

    public Policy Policy { get; } = http.Scope().Policy;

    public PolicyModel Model => Policy.Model;

    /// <summary>A value of the query string; null when it is absent or empty.</summary>
    public string? this[string name] => http.Request.Query[name] is [{ Length: > 0 } value, ..] ? value : null;

    public int? Number(string name) =>
        int.TryParse(this[name], CultureInfo.InvariantCulture, out var number) ? number : null;

    public T Service<T>()
        where T : notnull => http.RequestServices.GetRequiredService<T>();

    /// <summary>Whether a text holds what was typed in the page's search field.</summary>
    public bool Matches(string text) =>
        this["q"] is not { } wanted || text.Contains(wanted.Trim(), StringComparison.OrdinalIgnoreCase);

    /// <summary>The address of a page. Null values are left out.</summary>
    public string Url(string slug, params IEnumerable<(string Name, object? Value)> query) =>
        (slug.Length == 0 && _root.Length > 0 ? _root : $"{_root}/{slug}")
        + QueryString.Create(
            query
                .Where(pair => pair.Value is not null)
                .Select(pair =>
                    KeyValuePair.Create(pair.Name, Convert.ToString(pair.Value, CultureInfo.InvariantCulture))
                )
        );

    /// <summary>The address of this page with one value changed.</summary>
    public string With(string name, object value) =>
        Url(
            page.Slug,
            http.Request.Query.Keys.Where(key => key != name)
                .Select(key => (key, (object?)this[key]))
                .Append((name, value))
        );

    /// <summary>A file's path as the app's developers know it.</summary>
    public string Short(string file)
    {
        var separator = Path.DirectorySeparatorChar;
        var root = Service<IHostEnvironment>().ContentRootPath.TrimEnd(separator) + separator;
        return file.StartsWith(root, StringComparison.Ordinal) ? file[root.Length..] : file;
    }

    public Html NotFound(string what)
    {
        http.Response.StatusCode = StatusCodes.Status404NotFound;
        return Html.Of(
            $"""
            <h1>Not found</h1><p class="lead">The loaded policy has no {what}. It may have been reloaded.
            <a href="{Url("")}">Go to the matrix</a>.</p>
            """
        );
    }

    private static string RootOf(HttpRequest request, ExplorerPage page)
    {
        var path = (request.PathBase + request.Path).ToUriComponent().TrimEnd('/');
        return page.Slug.Length > 0 ? path[..path.LastIndexOf('/')] : path;
    }
}
