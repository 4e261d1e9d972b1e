using System.Reflection;
using Charter.Guards;
using Charter.Refusals;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Abstractions;
using Microsoft.AspNetCore.Mvc.Controllers;
using Microsoft.AspNetCore.Mvc.Infrastructure;
using Microsoft.AspNetCore.Mvc.RazorPages;
using Microsoft.AspNetCore.Mvc.RazorPages.Infrastructure;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Routing.Patterns;

namespace Charter.Endpoints;

/// <summary>Reads one endpoint's declarations into guards.</summary>
internal sealed class EndpointReader(Endpoint endpoint, EndpointCatalog catalog, IServiceProviderIsService? services)
{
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

    private bool HasFilter => endpoint.Metadata.GetMetadata<GuardConvention.FilterMark>() is not null;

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
            Policy = catalog.Policy,
            Records = catalog.Records,
            Route = _route,
            Inputs = [.. Inputs.Of(parameters)],
            Wanted = Wanted(parameters.Select(parameter => parameter.ParameterType)),
            Levels = Levels.Of(endpoint, action.MethodInfo, action.ControllerTypeInfo),
            Action = action.ActionName,
            Owner = action.ControllerName,
            Area = AreaOf(action),
            Namespace = ScopeOf(action.ControllerTypeInfo),
        };
        var name = NameOf(_methods, $"{action.ControllerTypeInfo.Name}.{action.MethodInfo.Name}");
        return new GuardedEndpoint
        {
            Original = endpoint,
            IsPage =
                typeof(Controller).IsAssignableFrom(action.ControllerTypeInfo)
                && endpoint.Metadata.GetMetadata<IApiBehaviorMetadata>() is null,
            Default = catalog.HandlerOf(endpoint, site, name, _methods, hasFilter: true),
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
        var waivers = handler?.MethodInfo.GetCustomAttributes<WaiveKeyAttribute>() ?? [];
        var path = page.ViewEnginePath.Split('/', StringSplitOptions.RemoveEmptyEntries);
        var site = new GuardSite
        {
            Policy = catalog.Policy,
            Records = catalog.Records,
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
            WaivedKeys = [.. waivers.SelectMany(waiver => waiver.Names)],
        };
        var name = NameOf([method], $"{page.ViewEnginePath} {handler?.MethodInfo.Name}".TrimEnd());
        return catalog.HandlerOf(endpoint, site, name, [method], hasFilter: true);
    }

    private GuardedEndpoint ReadMinimal()
    {
        var levels = Levels.Of(endpoint.Metadata);
        var framework = (IEndpointFramework?)GrpcMethod.Of(endpoint) ?? FastEndpoint.Of(endpoint);

        // Where a privilege follows from the HTTP method, each method has guards of its own.
        var byMethod = new Dictionary<object, GuardedHandler>();
        if (Levels.Declared(levels).Any(attribute => attribute is GuardAttribute { Privilege: null }))
        {
            foreach (
                var method in (_methods.Count > 0 ? _methods : UsualMethods).Select(HttpMethods.GetCanonicalizedValue)
            )
            {
                byMethod[method] = ReadMinimal(levels, framework, [method]);
            }
        }

        return new GuardedEndpoint
        {
            Original = endpoint,
            IsPage = endpoint.Metadata.Any(item => item is PageMark),
            Framework = framework,
            Default = byMethod.Values.LastOrDefault() ?? ReadMinimal(levels, framework, _methods),
            Others = byMethod,
        };
    }

    private GuardedHandler ReadMinimal(
        List<IReadOnlyList<EndpointGuardAttribute>> levels,
        IEndpointFramework? framework,
        IReadOnlyList<string> methods
    )
    {
        var handler = endpoint.Metadata.GetMetadata<MethodInfo>();
        var site = new GuardSite
        {
            Policy = catalog.Policy,
            Records = catalog.Records,
            Route = _route,
            Inputs = framework?.MessageType is { } message
                ? [Input.OfMessage(message)]
                : [.. Inputs.Of(handler, services)],
            Wanted = Wanted(handler?.GetParameters().Select(parameter => parameter.ParameterType) ?? []),
            Levels = levels,
            Method = methods is [var first, ..] ? first : HttpMethods.Post,
            TakesMessage = framework is not null,
            DeclaresByCall =
                framework is not GrpcMethod && endpoint.Metadata.GetMetadata<GuardConvention>() is not null,
        };
        var name = NameOf(methods, null);
        return catalog.HandlerOf(endpoint, site, name, methods, HasFilter || framework is not null, FaultOf);

        string? FaultOf(Guard[] guards) =>
            GuardOnClass()
            ?? (framework is null ? null : OutOfReach(framework, guards))
            ?? HandlerResolver.Refused(site, name, (framework as FastEndpoint)?.IgnoredGuards(endpoint) ?? []);
    }

    private string? OutOfReach(IEndpointFramework framework, Guard[] guards)
    {
        if (!HasFilter && guards.Any(guard => guard is ResultGuard))
        {
            return "GuardResult cannot see the result of this kind of endpoint. Use GuardEach instead.";
        }

        return guards.Any(guard => guard.NeedsArguments) ? framework.WhyHidden : null;
    }

    private string NameOf(IReadOnlyList<string> methods, string? action)
    {
        var verbs = methods.Count == 0 ? "*" : string.Join(',', methods);
        var request = $"{verbs} /{_route?.RawText?.TrimStart('/')}";
        return action is null ? request : $"{request} ({action})";
    }

    private string? GuardOnClass()
    {
        if (endpoint.Metadata.GetMetadata<MethodInfo>()?.DeclaringType is not { } holder)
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
