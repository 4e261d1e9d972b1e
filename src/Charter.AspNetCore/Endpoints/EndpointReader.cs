using System.Reflection;
using Charter.Guards;
using Charter.Records;
using Charter.Refusals;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Components.Endpoints;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Abstractions;
using Microsoft.AspNetCore.Mvc.Controllers;
using Microsoft.AspNetCore.Mvc.Infrastructure;
using Microsoft.AspNetCore.Mvc.RazorPages;
using Microsoft.AspNetCore.Mvc.RazorPages.Infrastructure;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Routing.Patterns;
using Microsoft.AspNetCore.SignalR;

namespace Charter.Endpoints;

/// <summary>Reads one endpoint's declarations into guards.</summary>
internal sealed class EndpointReader(
    Endpoint endpoint,
    Policy policy,
    RecordSources records,
    IServiceProviderIsService? services,
    bool allowsUndeclared
)
{
    private const string DeclaresNothing =
        "it declares nothing. Give it a guard, [Unguarded], [Authorize] or [AllowAnonymous]";

    private static readonly string[] UsualMethods =
    [
        HttpMethods.Get,
        HttpMethods.Head,
        HttpMethods.Options,
        HttpMethods.Put,
        HttpMethods.Patch,
        HttpMethods.Delete,
        HttpMethods.Post,
    ];

    private readonly RoutePattern? _route = (endpoint as RouteEndpoint)?.RoutePattern;
    private readonly IReadOnlyList<string> _methods = endpoint.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods
        ?? [];

    /// <summary>
    /// An app cannot put a declaration on these pages, and the one that says "access denied" has none.
    /// </summary>
    private bool IsIdentityUI =>
        endpoint.Metadata.GetMetadata<CompiledPageActionDescriptor>()?.HandlerTypeInfo.Assembly.GetName().Name
        == "Microsoft.AspNetCore.Identity.UI";

    public GuardedEndpoint Read() =>
        endpoint.Metadata.GetMetadata<ActionDescriptor>() switch
        {
            ControllerActionDescriptor action => Read(action),
            CompiledPageActionDescriptor page => Read(page),
            _ => ReadMinimal(),
        };

    private static List<Type> Wanted(IEnumerable<Type> parameters) =>
        [.. parameters.Select(AuthorizedParameters.RecordTypeOf).OfType<Type>()];

    private static string? ScopeOf(Type type) => type.DeclaringType?.FullName?.Replace('+', '.') ?? type.Namespace;

    private static string? AreaOf(ActionDescriptor action) =>
        action.RouteValues.TryGetValue("area", out var area) && area is { Length: > 0 } ? area : null;

    private GuardedEndpoint Read(ControllerActionDescriptor action)
    {
        var parameters = action.Parameters.Concat(action.BoundProperties).ToList();
        var site = new GuardSite
        {
            Policy = policy,
            Records = records,
            Route = _route,
            Inputs = [.. Inputs.Of(parameters)],
            Wanted = Wanted(parameters.Select(parameter => parameter.ParameterType)),
            Levels = Levels.Of(endpoint, action.MethodInfo, action.ControllerTypeInfo),
            Action = action.ActionName,
            Owner = action.ControllerName,
            Area = AreaOf(action),
            Namespace = ScopeOf(action.ControllerTypeInfo),
        };
        return new GuardedEndpoint
        {
            Original = endpoint,
            IsPage =
                typeof(Controller).IsAssignableFrom(action.ControllerTypeInfo)
                && endpoint.Metadata.GetMetadata<IApiBehaviorMetadata>() is null,
            Default = Handler(
                site,
                _methods,
                $"{action.ControllerTypeInfo.Name}.{action.MethodInfo.Name}",
                hasFilter: true
            ),
        };
    }

    private GuardedEndpoint Read(CompiledPageActionDescriptor page)
    {
        // Razor Pages takes an override of OnPageHandlerSelected for a handler of the method PAGE.
        var handlers = page
            .HandlerMethods.Where(handler => handler.MethodInfo.GetBaseDefinition().DeclaringType != typeof(PageModel))
            .ToDictionary(handler => (object)handler, handler => Read(page, handler));
        var plain = Read(page, null);
        return new GuardedEndpoint
        {
            Original = endpoint,
            IsPage = true,
            Page = page,
            Default = plain,
            Others = handlers,
            WrongMethod = handlers.Values.Append(plain).Any(one => one.Guards.Length > 0)
                ? WrongMethod(plain.Name)
                : null,
        };
    }

    private GuardedHandler WrongMethod(string name) =>
        new()
        {
            Endpoint = endpoint,
            Name = name,
            Methods = [],
            Protection = Protection.Guarded,
            GuardFailure = GuardFailure.MethodNotAllowed,
        };

    private GuardedHandler Read(CompiledPageActionDescriptor page, HandlerMethodDescriptor? handler)
    {
        var method = handler?.HttpMethod.ToUpperInvariant() ?? HttpMethods.Get;
        var properties = page.BoundProperties.Where(property =>
            method != HttpMethods.Get
            || property.BindingInfo?.RequestPredicate is not { } binds
            || binds(new ActionContext { HttpContext = new DefaultHttpContext { Request = { Method = method } } })
        );
        var parameters = (handler?.Parameters ?? []).Concat(properties).ToList();
        var path = page.ViewEnginePath.Split('/', StringSplitOptions.RemoveEmptyEntries);
        var site = new GuardSite
        {
            Policy = policy,
            Records = records,
            Route = _route,
            Inputs = [.. Inputs.Of(parameters)],
            Wanted = Wanted(parameters.Select(parameter => parameter.ParameterType)),
            Levels = Levels.Of(endpoint, handler?.MethodInfo, page.PageTypeInfo!, page.HandlerTypeInfo),
            Method = method,
            Action = handler?.Name,
            Page = path.Length > 1 ? path[^1] : null,
            Owner = path.Length > 1 ? path[^2] : path[^1],
            Area = AreaOf(page),
            Namespace = ScopeOf(page.HandlerTypeInfo),
        };
        return Handler(site, [method], $"{page.ViewEnginePath} {handler?.MethodInfo.Name}".TrimEnd(), hasFilter: true);
    }

    private GuardedEndpoint ReadMinimal()
    {
        var levels = Levels.Of(endpoint.Metadata);
        var handler = endpoint.Metadata.GetMetadata<MethodInfo>();
        var isPage = endpoint.Metadata.Any(item => item is ComponentTypeMetadata or PageMark);
        if (!Levels.InForce(levels).Any(attribute => attribute is GuardAttribute { Privilege: null }))
        {
            return new GuardedEndpoint
            {
                Original = endpoint,
                IsPage = isPage,
                Default = For(_methods),
            };
        }

        var handlers = (_methods.Count > 0 ? _methods : UsualMethods)
            .Select(HttpMethods.GetCanonicalizedValue)
            .Distinct()
            .ToDictionary(method => (object)method, method => For([method]));
        return new GuardedEndpoint
        {
            Original = endpoint,
            IsPage = isPage,
            Default = handlers.Values.Last(),
            Others = handlers,
        };

        GuardedHandler For(IReadOnlyList<string> methods)
        {
            var site = new GuardSite
            {
                Policy = policy,
                Records = records,
                Route = _route,
                Inputs = [.. Inputs.Of(handler, services)],
                Wanted = Wanted(handler?.GetParameters().Select(parameter => parameter.ParameterType) ?? []),
                Levels = levels,
                Method = methods is [var first, ..] ? first : HttpMethods.Post,
            };
            return Handler(
                site,
                methods,
                null,
                hasFilter: endpoint.Metadata.GetMetadata<GuardConvention.FilterMark>() is not null
            );
        }
    }

    private GuardedHandler Handler(GuardSite site, IReadOnlyList<string> methods, string? action, bool hasFilter)
    {
        var name = NameOf(methods, action);
        var (guards, error) = HandlerResolver.Resolve(site, hasFilter);
        error = GuardOnClass(site) ?? GuardOnHubMethod() ?? error;

        var overrides = site
            .Inputs.Where(input => input is { CanDifferFromRoute: true, IsModel: false, IsList: false })
            .ToLookup(input => input.Name, StringComparer.OrdinalIgnoreCase);
        var protection = guards.Length > 0 || error is not null ? Protection.Guarded : ProtectionWithoutGuards(site);
        var isRefused = protection == Protection.Undeclared && !allowsUndeclared;
        return new GuardedHandler
        {
            Endpoint = endpoint,
            Name = name,
            Methods = methods,
            PageHandler = site.Method is null ? null : site.Action,
            Protection = protection,
            Guards = error is null
                ? guards
                : [new CodeGuard(error, _ => throw new InvalidOperationException($"{name}: {error}"))],
            Error = error,
            GuardFailure = isRefused ? new GuardFailure.Blocked(name, DeclaresNothing) : null,
            RouteOverrides = overrides,
            UsesFilter = guards.Any(guard => guard.NeedsFilter) || (guards.Length > 0 && overrides.Count > 0),
        };
    }

    private string NameOf(IReadOnlyList<string> methods, string? action)
    {
        var verbs = methods.Count == 0 ? "*" : string.Join(',', methods);
        var request = $"{verbs} /{_route?.RawText?.TrimStart('/')}";
        return action is null ? request : $"{request} ({action})";
    }

    private Protection ProtectionWithoutGuards(GuardSite site)
    {
        if (endpoint.Metadata.GetMetadata<IAllowAnonymous>() is not null)
        {
            return Protection.Open;
        }

        if (endpoint.Metadata.Any(Requirements.IsOne))
        {
            return Protection.Authorized;
        }

        return Levels.InForce(site.Levels).Any() || IsIdentityUI ? Protection.Open : Protection.Undeclared;
    }

    private string? GuardOnHubMethod()
    {
        var methods = endpoint.Metadata.GetMetadata<HubMetadata>()?.HubType.GetMethods() ?? [];
        if (methods.FirstOrDefault(method => method.IsDefined(typeof(EndpointGuardAttribute))) is not { } guarded)
        {
            return null;
        }

        return $"A guard on the hub's method {guarded.Name} would never run. "
            + "Call ActAsAsync and DemandAsync in it instead.";
    }

    private string? GuardOnClass(GuardSite site)
    {
        if (site.Owner is not null || endpoint.Metadata.GetMetadata<MethodInfo>()?.DeclaringType is not { } holder)
        {
            return null;
        }

        var guards = holder.GetCustomAttributes<EndpointGuardAttribute>();
        if (guards.All(guard => guard is UnguardedAttribute || endpoint.Metadata.Contains(guard)))
        {
            return null;
        }

        return $"The guard on the class {holder.Name} would never run, because a minimal API has only the attributes "
            + "of its own method. Put it on the method, or on a route group.";
    }
}
