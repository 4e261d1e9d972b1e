using Charter.Endpoints;
using Charter.Guards;
using Microsoft.AspNetCore.Routing;

namespace Charter.Testing;

/// <summary>Assertions about all of an app's endpoints.</summary>
public static class EndpointAssertions
{
    /// <summary>
    /// Fails unless every endpoint has a guard or an <c>[Authorize]</c>. In edition 2, a guard that checks only the
    /// type is not enough, and nor is an <c>[Authorize]</c> further out that guarded handlers have too. Static assets
    /// are exempt.
    /// </summary>
    /// <param name="services">The services of the started app.</param>
    /// <param name="except">
    /// The routes that are meant to be open or to check only the type, as they are written, with or without a method:
    /// <c>/health</c> or <c>GET /sign-in</c>. They must say so with <c>[Unguarded]</c>, <c>[AllowAnonymous]</c> or
    /// <c>TypeOnly</c>.
    /// </param>
    /// <exception cref="CharterAssertionException">
    /// An endpoint falls short without being listed, or a listed route has no need to be.
    /// </exception>
    public static void ShouldGuardEveryEndpoint(this IServiceProvider services, params IEnumerable<string> except)
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentNullException.ThrowIfNull(except);
        var catalog = services.GetService<EndpointCatalog>()
            ?? throw new CharterAssertionException("The app does not call AddCharter, so nothing is guarded.");
        var handlers = catalog.Handlers.ToList();
        var listed = except.ToList();
        var exceptions = handlers.FindAll(handler => handler.Protection == Protection.Open || handler.ChecksOnlyType);
        var unlisted = exceptions.FindAll(handler => !listed.Exists(route => Names(route, handler)));
        var undeclared = handlers.Where(handler => handler.Protection == Protection.Undeclared);
        var needless = listed.Where(route => !exceptions.Exists(handler => Names(route, handler)));
        List<string> faults =
        [
            .. undeclared.Select(handler => $"{handler.Name} declares nothing. Give it a guard."),
            .. unlisted.Where(handler => !handler.ChecksOnlyType).Select(IsOpen),
            .. needless.Select(route => $"\"{route}\" is listed as an exception, and no open endpoint has that route."),
        ];
        if (catalog.Policy.Edition.IsStrict)
        {
            faults.AddRange(unlisted.Where(handler => handler.ChecksOnlyType).Select(ChecksOnlyType));
            faults.AddRange(
                EndpointCatalog
                    .OnlyAuthorized(handlers)
                    .Select(handler => GuardHazards.OnlyAuthorized(handler.Name).ToString())
            );
        }

        if (handlers.Count == 0)
        {
            faults.Add("The app has no endpoints. Start it before you assert.");
        }

        if (faults.Count > 0)
        {
            throw new CharterAssertionException(
                $"Expected every endpoint to be guarded.\n  {string.Join("\n  ", faults.Distinct())}"
            );
        }
    }

    private static string IsOpen(GuardedHandler handler) =>
        $"{handler.Name} is open. Guard it, or list \"{RouteOf(handler)}\" as an exception.";

    private static string ChecksOnlyType(GuardedHandler handler) =>
        $"{handler.Name} checks only the type, and no record. "
        + $"Give its guard a Key, or list \"{RouteOf(handler)}\" as an exception.";

    private static string RouteOf(GuardedHandler handler) =>
        $"/{(handler.Endpoint as RouteEndpoint)?.RoutePattern.RawText?.Trim('/')}";

    private static bool Names(string route, GuardedHandler handler) =>
        route.Equals(RouteOf(handler), StringComparison.OrdinalIgnoreCase)
        || (
            handler.Methods is [var only]
            && route.Equals($"{only} {RouteOf(handler)}", StringComparison.OrdinalIgnoreCase)
        );
}
