using Charter.Guards;

namespace Charter.Endpoints;

/// <summary>A kind of endpoint that reads its own guards, and may have handlers that no HTTP request reaches.</summary>
internal interface IEndpointKind
{
    /// <summary>Null for an endpoint of another kind.</summary>
    GuardedEndpoint? Read(Endpoint endpoint, EndpointCatalog catalog);

    /// <summary>
    /// The handlers behind an endpoint, such as a hub's methods. None for an endpoint of another kind.
    /// </summary>
    IEnumerable<GuardedHandler> InnerHandlers(Endpoint endpoint, EndpointCatalog catalog);
}
