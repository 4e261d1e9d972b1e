using Charter.Guards;
using Charter.Refusals;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http.Extensions;
using Microsoft.AspNetCore.Routing;

namespace Charter.Endpoints;

/// <summary>Finds the endpoint of a URL with the app's own routing, and asks its guards.</summary>
internal sealed class LinkProbe(IServiceProvider services)
{
    private static readonly object Mark = new();

    private readonly Lazy<RequestDelegate> _route = new(() => Routing(services));

    public static bool IsStandIn(HttpContext http) => ReferenceEquals(http.Features[typeof(LinkProbe)], Mark);

    public async ValueTask<bool> CanVisit(HttpContext http, string url, string method, object? record)
    {
        var scope = http.Scope();
        scope.Enter();
        Hosting.RecordWatch.Suspend();
        await scope.Resolve(http.User);
        if (StandIn(http, url, method) is not { } probe)
        {
            return false;
        }

        await _route.Value(probe);
        if (probe.GetEndpoint()?.Metadata.GetMetadata<GuardedEndpoint>() is not { } endpoint)
        {
            return probe.GetEndpoint() is RouteEndpoint asset && await IsAuthorized(probe, asset);
        }

        var wasProbing = scope.IsProbing;
        scope.IsProbing = true;
        try
        {
            if (!await IsAuthorized(probe, endpoint.Original))
            {
                return false;
            }

            var run = new GuardRun(probe, scope, endpoint, endpoint.HandlerOf(probe)) { IsProbe = true, Hint = record };
            return await run.Enter() is null;
        }
        catch (Exception error) when (GuardFailure.Behind(error) is not null)
        {
            return false;
        }
        finally
        {
            scope.IsProbing = wasProbing;
        }
    }

    private static async ValueTask<bool> IsAuthorized(HttpContext probe, Endpoint endpoint)
    {
        if (
            endpoint.Metadata.GetMetadata<IAllowAnonymous>() is not null
            || await Requirements.Of(endpoint, probe.RequestServices) is not { } policy
        )
        {
            return true;
        }

        var authorization = probe.RequestServices.GetRequiredService<IAuthorizationService>();
        var result = await authorization.AuthorizeAsync(probe.User, probe, policy);
        return result.Succeeded;
    }

    /// <summary>Null for a URL on another host, or one that no request could have.</summary>
    private static Uri? Target(HttpRequest request, string url)
    {
        var host = new HostString("app.invalid");
        var here = new Uri(UriHelper.BuildAbsolute("http", host, request.PathBase, request.Path, request.QueryString));
        var link = url.StartsWith("~/", StringComparison.Ordinal) ? request.PathBase.ToUriComponent() + url[1..] : url;
        if (!Uri.TryCreate(here, link, out var target) || target.Scheme is not ("http" or "https"))
        {
            return null;
        }

        var isLocal =
            target.Host == here.Host
            || target.Authority.Equals(request.Host.ToUriComponent(), StringComparison.OrdinalIgnoreCase);
        return isLocal && !target.AbsolutePath.Contains("%00", StringComparison.Ordinal) ? target : null;
    }

    /// <summary>Null for a URL outside the app.</summary>
    private static DefaultHttpContext? StandIn(HttpContext http, string url, string method)
    {
        var request = http.Request;
        if (
            Target(request, url) is not { } target
            || !PathString.FromUriComponent(target.AbsolutePath).StartsWithSegments(request.PathBase, out var path)
        )
        {
            return null;
        }

        var probe = new DefaultHttpContext
        {
            RequestServices = http.RequestServices,
            User = http.User,
            RequestAborted = http.RequestAborted,
            Items = new Dictionary<object, object?>(http.Items),
        };
        probe.Features[typeof(LinkProbe)] = Mark;
        probe.Request.Method = method.ToUpperInvariant();
        probe.Request.Scheme = request.Scheme;
        probe.Request.Host = request.Host;
        probe.Request.PathBase = request.PathBase;
        probe.Request.Path = path;
        probe.Request.QueryString = QueryString.FromUriComponent(target.Query);
        return probe;
    }

    private static RequestDelegate Routing(IServiceProvider services)
    {
        var app = new ApplicationBuilder(services);
        app.UseRouting().Run(_ => Task.CompletedTask);

        // A source that is added inside the callback would also be added to the app's list, which it is itself made of.
        IEndpointRouteBuilder? routes = null;
        app.UseEndpoints(builder => routes = builder);
        routes!.DataSources.Add(services.GetRequiredService<EndpointDataSource>());
        return app.Build();
    }
}
