using System.Collections.Concurrent;
using System.Reflection;
using Charter.Editions;
using Charter.Endpoints;
using Charter.Guards;
using Charter.Reloads;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Endpoints;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Routing.Patterns;

namespace Charter.Components;

/// <summary>Reads the guards of Blazor pages, for the requests to them and for interactive navigation alike.</summary>
internal sealed class PageEndpoints(IServiceProvider services) : IEndpointKind
{
    private const BindingFlags AllMethods =
        BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;
    private const string OnlyPages =
        "In Blazor, only the class of a page can have guards. Remove it, and call DemandAsync on an injected Access.";

    private readonly ConcurrentDictionary<Type, GuardedPage?> _pages = [];
    private readonly Lazy<Type> _activator = new(() => ActivatorIn(services));

    public static Type? PageOf(Endpoint? endpoint) => endpoint?.Metadata.GetMetadata<ComponentTypeMetadata>()?.Type;

    /// <summary>The guards of a page that only a request can enforce: they watch what it loads or saves.</summary>
    public static IEnumerable<Hazard> HazardsWhenInteractive(Type page, Guard[] guards, EndpointCatalog catalog) =>
        guards
            .Where(guard =>
                guard is EachGuard
                || (guard is RecordGuard { Creates: true } creating && !IsCheckedOnSave(creating, catalog))
            )
            .Select(guard => UserHazards.GuardNeedsRequest(page, guard.ToString()));

    /// <summary>Null for a component that is no page.</summary>
    public GuardedPage? Find(Type component, EndpointCatalog catalog) =>
        _pages.GetOrAdd(
            component,
            static (type, state) => state.Pages.ReadPage(type, state.Catalog),
            (Pages: this, Catalog: catalog)
        );

    public GuardedEndpoint? Read(Endpoint endpoint, EndpointCatalog catalog)
    {
        if (PageOf(endpoint) is not { } page)
        {
            return null;
        }

        // Where a privilege follows from the HTTP method, a form that is posted has guards of its own.
        var levels = Levels.Of(endpoint, null, page);
        var byMethod = new Dictionary<object, GuardedHandler>();
        if (Levels.Declared(levels).Any(attribute => attribute is GuardAttribute { Privilege: null }))
        {
            byMethod[HttpMethods.Post] = ReadHandler(endpoint, page, levels, [HttpMethods.Post], catalog);
        }

        var methods = (endpoint.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods ?? [HttpMethods.Get]).Where(
            method => !byMethod.ContainsKey(method)
        );
        return new GuardedEndpoint
        {
            Original = endpoint,
            IsPage = true,
            Default = ReadHandler(endpoint, page, levels, [.. methods], catalog),
            Others = byMethod,
        };
    }

    public IEnumerable<GuardedHandler> InnerHandlers(Endpoint endpoint, EndpointCatalog catalog) => [];

    private static bool IsCheckedOnSave(RecordGuard guard, EndpointCatalog catalog) =>
        guard is { Parent: null, Resource.Type: { } type }
        && catalog.Records.StoreOf(type)?.PrivilegesGuardedOn(type).Any() == true;

    private static Type ActivatorIn(IServiceProvider services)
    {
        using var scope = services.CreateScope();
        return scope.ServiceProvider.GetRequiredService<IComponentActivator>().GetType();
    }

    /// <summary>An app that hosts its router in a Razor page has no endpoints for its Blazor pages.</summary>
    private static RouteEndpoint StandInFor(Type page, RouteAttribute route) =>
        new(
            _ => Task.CompletedTask,
            RoutePatternFactory.Parse(route.Template),
            0,
            new([new ComponentTypeMetadata(page), .. page.GetCustomAttributes(inherit: true)]),
            page.Name
        );

    private static IEnumerable<MemberInfo> Unenforced(Type component, bool isRouted)
    {
        IEnumerable<MemberInfo> methods = component.GetMethods(AllMethods);
        return (isRouted ? methods : methods.Prepend(component)).Where(member =>
            member.GetCustomAttributes<EndpointGuardAttribute>().Any(guard => guard is not UnguardedAttribute)
        );
    }

    private static string? FaultOfResult(Guard[] guards) =>
        guards.Any(guard => guard is ResultGuard)
            ? "A page has no result that GuardResult could look into. Use guarded reads."
            : null;

    private GuardedPage? ReadPage(Type page, EndpointCatalog catalog)
    {
        var routes = page.GetCustomAttributes<RouteAttribute>(inherit: false).ToList();
        foreach (var member in Unenforced(page, isRouted: routes.Count > 0))
        {
            catalog.Policy.Edition.ThrowOrWarn(GuardHazards.NotEnforced(UnenforcedGuards.NameOf(member), OnlyPages));
        }

        if (routes.Count == 0)
        {
            return null;
        }

        var mapped = services
            .GetRequiredService<EndpointDataSource>()
            .Endpoints.Where(endpoint => PageOf(endpoint) == page)
            .ToList();
        IEnumerable<Endpoint> endpoints = mapped.Count > 0 ? mapped : routes.Select(route => StandInFor(page, route));
        return new GuardedPage(page, [.. endpoints.Select(catalog.Of)]);
    }

    private GuardedHandler ReadHandler(
        Endpoint endpoint,
        Type page,
        List<IReadOnlyList<EndpointGuardAttribute>> levels,
        string[] methods,
        EndpointCatalog catalog
    )
    {
        var route = (endpoint as RouteEndpoint)?.RoutePattern;
        var parameters = new PageParameters(page);
        var site = new GuardSite
        {
            Policy = catalog.Policy,
            Records = catalog.Records,
            Route = route,
            Inputs = [.. parameters.InputsOn(route)],
            Wanted =
            [
                .. parameters.Records.Select(property => AuthorizedParameters.RecordTypeOf(property.PropertyType)!),
            ],
            Levels = levels,
            Method = methods.All(HttpMethods.IsPost) ? HttpMethods.Post : HttpMethods.Get,
        };
        var name = $"{string.Join(',', methods)} /{route?.RawText?.TrimStart('/')}";
        var isGated = _activator.Value == typeof(PageActivator);
        return catalog.HandlerOf(endpoint, site, name, methods, hasFilter: isGated, FaultOf);

        string? FaultOf(Guard[] guards)
        {
            List<Hazard> hazards = isGated ? [] : [UserHazards.ActivatorReplaced(_activator.Value)];
            if (page.IsDefined(typeof(RenderModeAttribute)))
            {
                hazards.AddRange(HazardsWhenInteractive(page, guards, catalog));
            }

            return parameters.Fault
                ?? StandInRequest.FaultOfSupplied(guards)
                ?? FaultOfResult(guards)
                ?? HandlerResolver.Refused(site, name, hazards);
        }
    }
}
