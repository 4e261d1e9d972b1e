using System.Reflection;
using Charter.Guards;
using Charter.Users;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Components.Endpoints;
using Microsoft.AspNetCore.Mvc.Abstractions;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.SignalR;
using Microsoft.AspNetCore.StaticAssets;

namespace Charter.Endpoints;

/// <summary>
/// The endpoints that need no declaration: static assets, and what routing, Blazor and gRPC map for themselves.
/// </summary>
internal static class ExemptEndpoints
{
    private static readonly string[] BlazorRoutes =
    [
        "_blazor",
        "_blazor/negotiate",
        "_blazor/disconnect",
        "_blazor/initializers",
    ];

    public static bool Contains(Endpoint endpoint, PolicyHost host)
    {
        if (IsOfRouting(endpoint) || GrpcMethod.AnswersUnknownMethods(endpoint))
        {
            return true;
        }

        if (endpoint.Metadata.Any(item => item is EndpointGuardAttribute or GuardConvention))
        {
            return false;
        }

        var route = (endpoint as RouteEndpoint)?.RoutePattern.RawText?.Trim('/') ?? "";
        if (IsAsset(endpoint, route))
        {
            return true;
        }

        if (route.Split('/')[0] is not ("_framework" or "_blazor"))
        {
            return false;
        }

        return IsOfBlazor(endpoint, route)
            || endpoint.Metadata.Any(item => item is IAllowAnonymous || Requirements.IsOne(item))
            || !host.Policy.Edition.Refuses(GuardHazards.UnderFramework(route));
    }

    /// <summary>Such as the answer to a wrong method, or an endpoint that only makes links.</summary>
    private static bool IsOfRouting(Endpoint endpoint) =>
        endpoint.RequestDelegate is null
        || endpoint.Metadata.GetMetadata<ISuppressMatchingMetadata>() is { SuppressMatching: true }
        || (endpoint is not RouteEndpoint && endpoint.Metadata.Count == 0);

    // MapStaticAssets adds a catch-all for files that appear after a build, and MapFallbackToFile serves a file.
    private static bool IsAsset(Endpoint endpoint, string route) =>
        endpoint.Metadata.GetMetadata<StaticAssetDescriptor>() is not null
        || (route == "{**path:file}" && IsFrom(CodeOf(endpoint), "Microsoft.AspNetCore."))
        || CodeOf(endpoint) == typeof(StaticFilesEndpointRouteBuilderExtensions).Assembly;

    private static bool IsOfBlazor(Endpoint endpoint, string route)
    {
        if (endpoint.Metadata.Any(item => item is ActionDescriptor or ComponentTypeMetadata))
        {
            return false;
        }

        // Blazor also maps pipelines of middleware, whose code is not its own, or is made at run time.
        var code = endpoint.Metadata.GetMetadata<HubMetadata>()?.HubType.Assembly ?? CodeOf(endpoint);
        var hasItsRoute =
            BlazorRoutes.Contains(route) || route.StartsWith("_framework/blazor.", StringComparison.Ordinal);
        return IsFrom(code, "Microsoft.AspNetCore.Components")
            || (hasItsRoute && (code is null || IsFrom(code, "Microsoft.AspNetCore.")));
    }

    private static Assembly? CodeOf(Endpoint endpoint) =>
        (endpoint.Metadata.GetMetadata<MethodInfo>() ?? endpoint.RequestDelegate!.Method).DeclaringType?.Assembly;

    private static bool IsFrom(Assembly? code, string prefix) =>
        code?.GetName().Name?.StartsWith(prefix, StringComparison.Ordinal) == true;
}
