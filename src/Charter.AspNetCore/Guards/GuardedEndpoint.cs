using Microsoft.AspNetCore.Mvc.Authorization;
using Microsoft.AspNetCore.Mvc.RazorPages;
using Microsoft.AspNetCore.Mvc.RazorPages.Infrastructure;
using Microsoft.AspNetCore.Routing;

namespace Charter.Guards;

/// <summary>An endpoint with its handlers.</summary>
internal sealed class GuardedEndpoint
{
    public required Endpoint Original
    {
        get;
        init
        {
            field = value;
            HasAuthorizeFilter = value.Metadata.GetMetadata<AuthorizeFilter>() is not null;
        }
    }

    public bool HasAuthorizeFilter { get; private init; }

    /// <summary>Whether people see its responses in a browser, so that a refusal may redirect.</summary>
    public required bool IsPage { get; init; }

    /// <summary>What serves the requests that none of <see cref="Others"/> does.</summary>
    public required GuardedHandler Default { get; init; }

    /// <summary>The handlers by HTTP method, or by the descriptor of a page's handler.</summary>
    public IReadOnlyDictionary<object, GuardedHandler> Others { get; init; } = new Dictionary<object, GuardedHandler>();

    public IEndpointFramework? Framework { get; init; }

    public CompiledPageActionDescriptor? Page { get; init; }

    /// <summary>
    /// What serves a method that a guarded page has no handler for. Razor Pages would render the page for it.
    /// </summary>
    public GuardedHandler? WrongMethod { get; init; }

    public string PageMethods =>
        string.Join(", ", Others.Values.SelectMany(handler => handler.Methods).Prepend(HttpMethods.Get).Distinct());

    /// <summary>The handlers that a request is meant to reach.</summary>
    public IEnumerable<GuardedHandler> Handlers
    {
        get
        {
            if (Page is null)
            {
                return Others.Values.Append(Default).Distinct();
            }

            var handlesGet = Page.HandlerMethods.Any(one => one.Name is null && HttpMethods.IsGet(one.HttpMethod));
            return handlesGet ? Others.Values : Others.Values.Prepend(Default);
        }
    }

    public GuardedHandler HandlerOf(HttpContext http)
    {
        if (Page is null)
        {
            return Others.Count == 0
                ? Default
                : Others.GetValueOrDefault(HttpMethods.GetCanonicalizedValue(http.Request.Method), Default);
        }

        var context = new PageContext
        {
            HttpContext = http,
            RouteData = http.GetRouteData(),
            ActionDescriptor = Page,
        };
        return HandlerOf(
            http.RequestServices.GetRequiredService<IPageHandlerMethodSelector>().Select(context),
            http.Request.Method
        );
    }

    public GuardedHandler HandlerOf(HandlerMethodDescriptor? handler, string method)
    {
        if (handler is not null && Others.TryGetValue(handler, out var found))
        {
            return found;
        }

        return HttpMethods.IsGet(method) || HttpMethods.IsHead(method) ? Default : WrongMethod ?? Default;
    }
}
