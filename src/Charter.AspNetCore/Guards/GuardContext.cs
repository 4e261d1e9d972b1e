using Charter.Guards;
using Charter.Refusals;

namespace Charter;

/// <summary>What a guard in the app's own code works with.</summary>
public sealed class GuardContext
{
    private readonly GuardRun _run;

    internal GuardContext(GuardRun run) => _run = run;

    /// <summary>What the user may do.</summary>
    public Access Access => _run.Access;

    /// <summary>
    /// The request. For the question about a link, it is a stand-in with the link's method, path and query, and no
    /// body.
    /// </summary>
    public HttpContext HttpContext => _run.Http;

    /// <summary>
    /// Loads the record whose key is in a route value, or else in the query, without checking it. If the guard passes,
    /// the handler can take it as an <see cref="Authorized{T}"/>. A missing record ends the request with 404.
    /// </summary>
    /// <param name="key">The name of the route value or query parameter.</param>
    public async ValueTask<T> LoadAsync<T>(string key = "id")
        where T : class
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(key);
        var value = HttpContext.Request.RouteValues[key]
            ?? (HttpContext.Request.Query[key] is [var only] ? only : null);
        if (value is null)
        {
            throw await GuardFailure.NotFound.ToException(Access, default);
        }

        var finder = _run.Scope.Host.Records.FinderOf(typeof(T), key);
        if (await _run.Load(typeof(T), finder, value, _run.Use(Access, privilege: null, tracks: true)) is not T record)
        {
            throw await GuardFailure.NotFound.ToException(Access, default);
        }

        _run.Hand(key, typeof(T), [record]);
        _run.Pin(key, value);
        return record;
    }
}
