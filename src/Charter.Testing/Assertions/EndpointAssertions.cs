using Charter.Endpoints;
using Charter.Guards;
using Microsoft.AspNetCore.Routing;

namespace Charter.Testing;

/// <summary>Assertions about all of an app's endpoints.</summary>
public static class EndpointAssertions
{
    /// <summary>Fails unless every endpoint has a guard or <c>[Authorize]</c>. Static assets are exempt.</summary>
    /// <param name="services">The services of the started app.</param>
    /// <param name="except">
    /// The routes that are meant to be open, as they are written, with or without a method: <c>/health</c> or
    /// <c>GET /sign-in</c>. They must say so with <c>[Unguarded]</c> or <c>[AllowAnonymous]</c>.
    /// </param>
    /// <exception cref="CharterAssertionException">
    /// An endpoint declares nothing or is open without being listed, or a listed route is not open.
    /// </exception>
    public static void ShouldGuardEveryEndpoint(this IServiceProvider services, params IEnumerable<string> except)
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentNullException.ThrowIfNull(except);
        var catalog = services.GetService<EndpointCatalog>()
            ?? throw new CharterAssertionException("The app does not call AddCharter, so nothing is guarded.");
        var handlers = catalog.Handlers.ToList();
        var listed = except.ToList();
        var open = handlers.FindAll(handler => handler.Protection == Protection.Open);
        List<string> faults =
        [
            .. handlers.Count == 0 ? ["The app has no endpoints. Start it before you assert."] : Array.Empty<string>(),
            .. handlers
                .Where(handler => handler.Protection == Protection.Undeclared)
                .Select(handler => $"{handler.Name} declares nothing. Give it a guard."),
            .. open.Where(handler => !listed.Exists(route => Names(route, handler)))
                .Select(handler =>
                    $"{handler.Name} is open. Guard it, or list \"{RouteOf(handler)}\" as an exception."
                ),
            .. listed
                .Where(route => !open.Exists(handler => Names(route, handler)))
                .Select(route => $"\"{route}\" is listed as an exception, and no open endpoint has that route."),
        ];
        if (faults.Count > 0)
        {
            throw new CharterAssertionException(
                $"Expected every endpoint to be guarded.\n  {string.Join("\n  ", faults.Distinct())}"
            );
        }
    }

    private static string RouteOf(GuardedHandler handler) =>
        $"/{(handler.Endpoint as RouteEndpoint)?.RoutePattern.RawText?.Trim('/')}";

    private static bool Names(string route, GuardedHandler handler) =>
        route.Equals(RouteOf(handler), StringComparison.OrdinalIgnoreCase)
        || (
            handler.Methods is [var only]
            && route.Equals($"{only} {RouteOf(handler)}", StringComparison.OrdinalIgnoreCase)
        );
}
