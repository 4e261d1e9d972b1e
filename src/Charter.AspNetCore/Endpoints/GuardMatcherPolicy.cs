using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Routing.Matching;
using Microsoft.AspNetCore.SignalR;

namespace Charter.Endpoints;

/// <summary>
/// Puts the gate in front of whatever endpoint routing chooses. Being part of the endpoint, the gate runs after
/// authentication, and no order of middleware can leave it out.
/// </summary>
internal sealed class GuardMatcherPolicy(IServiceProvider services) : MatcherPolicy, IEndpointSelectorPolicy
{
    private readonly ConditionalWeakTable<Endpoint, Endpoint> _gated = [];

    /// <summary>After the policies that turn a dynamic route into an endpoint.</summary>
    public override int Order => int.MaxValue;

    private EndpointCatalog Catalog => services.GetRequiredService<EndpointCatalog>();

    public bool AppliesToEndpoints(IReadOnlyList<Endpoint> endpoints) =>
        ContainsDynamicEndpoints(endpoints) || !endpoints.All(Catalog.IsExempt);

    public Task ApplyAsync(HttpContext httpContext, CandidateSet candidates)
    {
        for (var i = 0; i < candidates.Count; i++)
        {
            if (candidates.IsValidCandidate(i) && candidates[i] is { Endpoint: { } endpoint } candidate)
            {
                candidates.ReplaceEndpoint(
                    i,
                    _gated.TryGetValue(endpoint, out var gated) ? gated : _gated.GetValue(endpoint, Gated),
                    candidate.Values
                );
            }
        }

        return Task.CompletedTask;
    }

    private Endpoint Gated(Endpoint endpoint)
    {
        if (Catalog.IsExempt(endpoint))
        {
            return endpoint;
        }

        var guarded = Catalog.Of(endpoint);
        var gate = services.GetRequiredService<EndpointGate>();
        var metadata = new EndpointMetadataCollection(endpoint.Metadata.Append(guarded));
        RequestDelegate run = endpoint.Metadata.GetMetadata<HubMetadata>() is null
            ? http => gate.Run(http, guarded)
            : http => gate.RunConnection(http, guarded);
        return endpoint is RouteEndpoint route
            ? new RouteEndpoint(run, route.RoutePattern, route.Order, metadata, route.DisplayName)
            : new Endpoint(run, metadata, endpoint.DisplayName);
    }
}
