using System.Runtime.CompilerServices;
using Charter.Guards;
using Charter.Users;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.StaticAssets;
using Microsoft.Extensions.Options;

namespace Charter.Endpoints;

/// <summary>The app's endpoints with their guards.</summary>
internal sealed class EndpointCatalog(PolicyHost host, IOptions<CharterOptions> options, IServiceProvider services)
{
    private readonly ConditionalWeakTable<Endpoint, GuardedEndpoint> _known = [];

    /// <summary>Every handler that a request can reach, but for static assets and the framework's own.</summary>
    public IEnumerable<GuardedHandler> Handlers =>
        services
            .GetRequiredService<EndpointDataSource>()
            .Endpoints.Where(endpoint =>
                !IsExempt(endpoint)
                && endpoint.Metadata.GetMetadata<IDynamicEndpointMetadata>() is not { IsDynamic: true }
            )
            .SelectMany(endpoint => Of(endpoint).Handlers);

    /// <summary>
    /// Whether it is a static asset, or something that routing or Blazor needs for itself, such as the answer to a
    /// wrong method.
    /// </summary>
    public static bool IsExempt(Endpoint endpoint) =>
        endpoint.RequestDelegate is null
        || endpoint.Metadata.GetMetadata<ISuppressMatchingMetadata>() is { SuppressMatching: true }
        || (endpoint is not RouteEndpoint && endpoint.Metadata.Count == 0)
        || (!endpoint.Metadata.Any(item => item is EndpointGuardAttribute or GuardConvention) && IsAsset(endpoint));

    public GuardedEndpoint Of(Endpoint endpoint) =>
        _known.GetValue(endpoint, _ =>
            new EndpointReader(
                endpoint,
                host.Policy,
                host.Records,
                services.GetService<IServiceProviderIsService>(),
                options.Value.AllowUndeclaredEndpoints || host.ChecksAreOff
            ).Read()
        );

    private static bool IsAsset(Endpoint endpoint)
    {
        var code = (endpoint.Metadata.GetMetadata<System.Reflection.MethodInfo>() ?? endpoint.RequestDelegate!.Method)
            .DeclaringType
            ?.Assembly;
        var route = (endpoint as RouteEndpoint)?.RoutePattern.RawText?.TrimStart('/') ?? "";

        // MapStaticAssets adds a catch-all for files that appear after a build, and MapFallbackToFile serves a file.
        return endpoint.Metadata.GetMetadata<StaticAssetDescriptor>() is not null
            || (
                route == "{**path:file}"
                && code?.GetName().Name?.StartsWith("Microsoft.AspNetCore.", StringComparison.Ordinal) == true
            )
            || code == typeof(StaticFilesEndpointRouteBuilderExtensions).Assembly
            || route.Split('/')[0] is "_framework" or "_blazor";
    }
}
