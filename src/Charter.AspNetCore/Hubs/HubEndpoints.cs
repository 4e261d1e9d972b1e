using System.Collections.Frozen;
using System.Reflection;
using System.Runtime.CompilerServices;
using Charter.Endpoints;
using Charter.Guards;
using Charter.Reloads;
using Microsoft.AspNetCore.Http.Connections;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.SignalR;

namespace Charter.Hubs;

/// <summary>Reads the guards of a hub: those for its connection, and those for each of its methods.</summary>
internal sealed class HubEndpoints(IServiceProviderIsService? services = null) : IEndpointKind
{
    private const BindingFlags AllMethods =
        BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;

    private readonly ConditionalWeakTable<Endpoint, FrozenDictionary<MethodInfo, GuardedHandler>> _methods = [];

    /// <summary>Blazor's own hub carries circuits, which find their user in another way.</summary>
    public static bool IsOfBlazor(Type hub) =>
        hub.Assembly == typeof(Microsoft.AspNetCore.Components.Server.CircuitOptions).Assembly;

    /// <summary>Null for an endpoint that is no hub of the app's.</summary>
    public static Type? HubOf(Endpoint endpoint) =>
        endpoint.Metadata.GetMetadata<HubMetadata>()?.HubType is { } hub && !IsOfBlazor(hub) ? hub : null;

    public GuardedEndpoint? Read(Endpoint endpoint, EndpointCatalog catalog)
    {
        if (HubOf(endpoint) is not { } hub)
        {
            return null;
        }

        var site = new GuardSite
        {
            Policy = catalog.Policy,
            Records = catalog.Records,
            Route = (endpoint as RouteEndpoint)?.RoutePattern,
            Inputs = [],
            Wanted = [],
            Levels = Levels.Of(endpoint, null, hub),
            Method = HttpMethods.Get,
            Owner = OwnerOf(hub),
            IsConnection = true,
        };
        var name = $"* {RouteOf(endpoint)}";
        return new GuardedEndpoint
        {
            Original = endpoint,
            IsPage = false,
            Default = catalog.HandlerOf(endpoint, site, name, [], hasFilter: true, _ => UnenforcedGuards(site, hub)),
        };
    }

    public IEnumerable<GuardedHandler> InnerHandlers(Endpoint endpoint, EndpointCatalog catalog) =>
        HubOf(endpoint) is null || endpoint.Metadata.GetMetadata<NegotiateMetadata>() is not null
            ? []
            : MethodsOf(endpoint, catalog).Values.OrderBy(handler => handler.Name, StringComparer.Ordinal);

    /// <summary>
    /// The hub's methods. None for a hub that only its connection speaks for.
    /// </summary>
    public FrozenDictionary<MethodInfo, GuardedHandler> MethodsOf(Endpoint endpoint, EndpointCatalog catalog) =>
        _methods.TryGetValue(endpoint, out var known)
            ? known
            : _methods.GetValue(endpoint, _ => ReadMethods(endpoint, catalog));

    private static string RouteOf(Endpoint endpoint) =>
        $"/{(endpoint as RouteEndpoint)?.RoutePattern.RawText?.TrimStart('/')}";

    private static string OwnerOf(Type hub) =>
        hub.Name.EndsWith("Hub", StringComparison.Ordinal) ? hub.Name[..^3] : hub.Name;

    private static bool IsGuard(EndpointGuardAttribute attribute) => attribute is not UnguardedAttribute;

    private static bool IsCallable(MethodInfo method) =>
        method is { IsPublic: true, IsStatic: false, IsSpecialName: false }
        && !method.GetBaseDefinition().DeclaringType!.IsAssignableFrom(typeof(Hub));

    private static string? UnenforcedGuards(GuardSite site, Type hub)
    {
        var hazards = hub.GetMethods(AllMethods)
            .Where(method => !IsCallable(method) && method.GetCustomAttributes<EndpointGuardAttribute>().Any(IsGuard))
            .Select(method =>
                GuardHazards.NotEnforced(
                    method.Name,
                    "Only the methods that a client calls can have guards. Put it on the hub's class."
                )
            );
        return HandlerResolver.Refused(site, hub.Name, hazards);
    }

    /// <summary>A stream is read after its method has returned, and so after the guards have ended.</summary>
    private static string? FaultOfStream(MethodInfo method, Guard[] guards)
    {
        return
            HubStreams.IsStreaming(method)
            && guards.Any(guard => guard is EachGuard or ResultGuard or RecordGuard { Creates: true })
            ? "Its guard would have to watch what the method loads, saves or returns, and cannot follow a stream. "
                + "Guard the type in the model with Guarded(reads: true), and use a guard with a Key or TypeOnly."
            : null;
    }

    private FrozenDictionary<MethodInfo, GuardedHandler> ReadMethods(Endpoint endpoint, EndpointCatalog catalog)
    {
        var hub = HubOf(endpoint)!;
        var handlers = new Dictionary<MethodInfo, GuardedHandler>();
        var methods = hub.GetMethods().Where(IsCallable).ToList();
        var hubHasGuards = Levels.Declared(Levels.Of(endpoint, null, hub)).Any(IsGuard);
        foreach (var method in methods.Where(method => HasDeclaration(method) || IsListedWithout()))
        {
            handlers[method] = ReadMethod(endpoint, method, catalog);
        }

        return handlers.ToFrozenDictionary();

        static bool HasDeclaration(MethodInfo method) => method.IsDefined(typeof(EndpointGuardAttribute));

        // Beside guarded methods, one without a guard is listed so that it is seen.
        bool IsListedWithout() =>
            hubHasGuards
                ? catalog.Policy.Edition.Refuses(UserHazards.HubGuardRunsOnce(hub))
                : methods.Exists(HasDeclaration);
    }

    private GuardedHandler ReadMethod(Endpoint endpoint, MethodInfo method, EndpointCatalog catalog)
    {
        var hub = HubOf(endpoint)!;
        var parameters = method.GetParameters();
        var sent = Inputs.Of(method, services).Select(input => input.Path).ToList();
        var site = new GuardSite
        {
            Policy = catalog.Policy,
            Records = catalog.Records,
            Route = (endpoint as RouteEndpoint)?.RoutePattern,
            Inputs =
            [
                .. parameters
                    .Where(parameter => sent.Contains(parameter.Name!))
                    .Select(parameter => Input.At(parameter, parameter.Name!, canDifferFromRoute: true)),
            ],
            Wanted =
            [
                .. parameters
                    .Select(parameter => AuthorizedParameters.RecordTypeOf(parameter.ParameterType))
                    .OfType<Type>(),
            ],
            Levels = Levels.Of(endpoint, method, hub),
            Action = method.GetCustomAttribute<HubMethodNameAttribute>()?.Name ?? method.Name,
            Owner = OwnerOf(hub),
            Namespace = hub.Namespace,
            WaivedKeys = [.. method.GetCustomAttributes<WaiveKeyAttribute>().SelectMany(waiver => waiver.Names)],
        };
        var name = $"CALL {RouteOf(endpoint)} ({hub.Name}.{method.Name})";
        return catalog.HandlerOf(endpoint, site, name, [], hasFilter: true, guards =>
            StandInRequest.FaultOfSupplied(guards) ?? FaultOfStream(method, guards)
        );
    }
}
