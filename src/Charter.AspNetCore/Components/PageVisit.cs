using System.Security.Claims;
using Charter.Endpoints;
using Charter.Guards;
using Charter.Refusals;
using Charter.Users;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.WebUtilities;

namespace Charter.Components;

/// <summary>
/// One attempt to show a page with certain parameters. Its checks throw what a refusal in an endpoint would.
/// </summary>
internal sealed class PageVisit(GuardedPage page, IReadOnlyDictionary<string, object?> parameters, string query)
{
    private static readonly GuardFailure Conflict = new GuardFailure.Status(
        StatusCodes.Status400BadRequest,
        "The request names two different records."
    );

    private readonly RouteValueDictionary _values = PageParameters.RouteValuesOf(parameters);
    private List<string> _queryKeys = [];
    private bool _readsWholeQuery;

    /// <summary>The values for the page's <see cref="Authorized{T}"/> parameters.</summary>
    public Dictionary<string, object> Records { get; } = [];

    /// <summary>Whether the guards would see the same, given these parameters.</summary>
    public bool HoldsFor(IReadOnlyDictionary<string, object?> others)
    {
        var values = PageParameters.RouteValuesOf(others);
        var route = page.RouteOf(_values);
        return route == page.RouteOf(values) && HasValuesOf(route, values);
    }

    /// <summary>Whether the guards would see the same, given this query.</summary>
    public bool HoldsFor(string otherQuery)
    {
        var before = QueryHelpers.ParseQuery(query);
        var after = QueryHelpers.ParseQuery(otherQuery);
        return _readsWholeQuery
            ? query == otherQuery
            : _queryKeys.TrueForAll(name => before.GetValueOrDefault(name) == after.GetValueOrDefault(name));
    }

    /// <summary>Finishes what the guards of the request have begun, or else runs them all.</summary>
    public async Task CheckInRequest(ActingScope scope)
    {
        var http = scope.Http;
        var run = http is null ? null : GuardRun.Of(http);
        var requested = PageEndpoints.PageOf(run?.Endpoint.Original);
        if (page.Protection != Protection.Guarded && (http is null || requested is not null))
        {
            // The request has been admitted as that for a page, or there is none, as when mail is rendered.
            return;
        }

        var form =
            page.Parameters.ReadsForm && http is { Request.HasFormContentType: true }
                ? await http.Request.ReadFormAsync(http.RequestAborted)
                : null;
        var arguments = page.Parameters.ArgumentsOf(parameters, QueryHelpers.ParseQuery(query), form);
        if (requested == page.Type && HasValuesOf(run!.Endpoint, http!.Request.RouteValues))
        {
            await run.BeforeHandler(new Arguments(arguments));
            await Finish(run, arguments);
            return;
        }

        scope.Inject();
        await Check(scope, http?.User ?? scope.Principal, http?.Request.Method ?? HttpMethods.Get, arguments);
    }

    public Task CheckInCircuit(ActingScope scope)
    {
        scope.Place = page.RouteOf(_values).Default.Name;
        return Check(
            scope,
            scope.Principal,
            HttpMethods.Get,
            page.Parameters.ArgumentsOf(parameters, QueryHelpers.ParseQuery(query), null)
        );
    }

    /// <summary>A router enforces <c>[Authorize]</c> only if the app has given it an AuthorizeRouteView.</summary>
    private static async Task<bool> IsAuthorized(HttpContext http, Endpoint endpoint)
    {
        if (
            endpoint.Metadata.GetMetadata<IAllowAnonymous>() is not null
            || await Requirements.Of(endpoint, http.RequestServices) is not { } policy
        )
        {
            return true;
        }

        var authorization = http.RequestServices.GetRequiredService<IAuthorizationService>();
        return (await authorization.AuthorizeAsync(http.User, null, policy)).Succeeded;
    }

    private bool HasValuesOf(GuardedEndpoint route, RouteValueDictionary others) =>
        ((RouteEndpoint)route.Original).RoutePattern.Parameters.All(part =>
            Equals(_values[part.Name], others[part.Name])
        );

    private async Task Check(ActingScope scope, ClaimsPrincipal? user, string method, PageArguments arguments)
    {
        var route = page.RouteOf(_values);
        var http = StandInRequest.Create(scope, user, _values);
        http.Request.Method = method;
        http.Request.QueryString = new QueryString(query);
        var run = new GuardRun(http, scope, route, route.HandlerOf(http));
        if (!await IsAuthorized(http, route.Original))
        {
            throw await new GuardFailure.Blocked(run.Handler.Name, "its [Authorize] is not met").ToException(
                run.Access,
                default
            );
        }

        await StandInRequest.Demand(run, new Arguments(arguments));
        await Finish(run, arguments);
    }

    private async Task Finish(GuardRun run, PageArguments arguments)
    {
        if (arguments.ContradictsRoute)
        {
            throw await Conflict.ToException(run.Access, default);
        }

        _queryKeys = page.Parameters.QueryNamesReadFrom(arguments);
        _readsWholeQuery = run.Handler.Guards.Any(guard =>
            guard is CodeGuard or RecordGuard { Key.Place.Unbound: not null }
        );
        foreach (var property in page.Parameters.Records)
        {
            Records[property.Name] = StandInRequest.Authorized(property.PropertyType, run, property.Name);
        }
    }
}
