using System.Runtime.CompilerServices;
using Charter.Guards;
using Charter.Records;
using Charter.Users;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Options;

namespace Charter.Endpoints;

/// <summary>The app's endpoints with their guards.</summary>
internal sealed class EndpointCatalog(
    PolicyHost host,
    IOptions<CharterOptions> options,
    IEnumerable<IEndpointKind> kinds,
    IServiceProvider services
)
{
    private readonly ConditionalWeakTable<Endpoint, GuardedEndpoint> _known = [];

    public Policy Policy => host.Policy;

    public RecordSources Records => host.Records;

    /// <summary>Every endpoint that a request can reach, but for static assets and the framework's own.</summary>
    public IEnumerable<GuardedEndpoint> Endpoints =>
        services
            .GetRequiredService<EndpointDataSource>()
            .Endpoints.Where(endpoint => !IsExempt(endpoint))
            .Where(endpoint => endpoint.Metadata.GetMetadata<IDynamicEndpointMetadata>() is not { IsDynamic: true })
            .Select(Of);

    /// <summary>The handlers of those endpoints, and those behind them.</summary>
    public IEnumerable<GuardedHandler> Handlers =>
        Endpoints.SelectMany(endpoint =>
            endpoint.Handlers.Concat(kinds.SelectMany(kind => kind.InnerHandlers(endpoint.Original, this)))
        );

    /// <summary>
    /// The handlers whose only protection is an <c>[Authorize]</c> further out, which guarded handlers have too. Their
    /// guard may have been forgotten.
    /// </summary>
    public static List<GuardedHandler> OnlyAuthorized(List<GuardedHandler> handlers)
    {
        var guarded = handlers.Where(handler => handler.Protection == Protection.Guarded);
        var shared = guarded.SelectMany(RequirementsOf).ToHashSet(ReferenceEqualityComparer.Instance);
        return handlers.FindAll(handler =>
            handler is { Protection: Protection.Authorized, OptsOut: false }
            && RequirementsOf(handler).All(shared.Contains)
        );

        static IEnumerable<object> RequirementsOf(GuardedHandler handler) =>
            handler.Endpoint.Metadata.Where(Requirements.IsOne);
    }

    public bool IsExempt(Endpoint endpoint) => ExemptEndpoints.Contains(endpoint, host);

    public GuardedEndpoint Of(Endpoint endpoint) => _known.GetValue(endpoint, Read);

    /// <summary>Reads one handler's declarations into guards. See <see cref="HandlerReader.Read"/>.</summary>
    public GuardedHandler HandlerOf(
        Endpoint endpoint,
        GuardSite site,
        string name,
        IReadOnlyList<string> methods,
        bool hasFilter,
        Func<Guard[], string?>? faultOf = null
    )
    {
        var allowsUndeclared = options.Value.AllowUndeclaredEndpoints || host.ChecksAreOff;
        return new HandlerReader(endpoint, site, allowsUndeclared).Read(name, methods, hasFilter, faultOf);
    }

    private GuardedEndpoint Read(Endpoint endpoint) =>
        kinds.Select(kind => kind.Read(endpoint, this)).FirstOrDefault(read => read is not null)
        ?? new EndpointReader(endpoint, this, services.GetService<IServiceProviderIsService>()).Read();
}
