using System.Collections.Concurrent;
using Charter.Endpoints;
using Charter.Guards;
using Charter.Hosting;
using Charter.Refusals;
using Charter.Users;
using Microsoft.AspNetCore.Http.Connections;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.SignalR;
using Microsoft.Extensions.Options;

namespace Charter.Hubs;

/// <summary>Gives each call of a hub the connection's user, and takes it through its method's guards.</summary>
internal sealed class HubGate(
    HubEndpoints hubs,
    EndpointCatalog catalog,
    PolicyHost host,
    IOptions<CharterOptions> options
) : IHubFilter
{
    private readonly ConcurrentDictionary<Type, GuardedEndpoint> _byType = [];

    public async ValueTask<object?> InvokeMethodAsync(
        HubInvocationContext invocationContext,
        Func<HubInvocationContext, ValueTask<object?>> next
    )
    {
        var call = invocationContext;
        if (HubEndpoints.IsOfBlazor(call.Hub.GetType()))
        {
            // A circuit must not inherit the scope of the request that opened its connection.
            ConnectionOf(call.Context).Enter();
            return await next(call);
        }

        var scope = call.ServiceProvider.Scope();
        await Enter(scope, call.Context);
        var endpoint = EndpointOf(call);
        var handler = hubs.MethodsOf(endpoint.Original, catalog).GetValueOrDefault(call.HubMethod);
        scope.Place = handler?.Name ?? $"{call.Hub.GetType().Name}.{call.HubMethodName}";
        try
        {
            var result = handler is { Guards.Length: > 0 }
                ? await Run(call, StartRun(call, scope, endpoint, handler), next)
                : await next(call);
            return HubStreams.ReadIn(scope, call.HubMethod, result);
        }
        catch (Exception error) when (GuardFailure.Behind(error) is { } failure)
        {
            throw new HubException(FailureText.Of(failure, options.Value), error);
        }
    }

    public async Task OnConnectedAsync(HubLifetimeContext context, Func<HubLifetimeContext, Task> next)
    {
        if (!HubEndpoints.IsOfBlazor(context.Hub.GetType()))
        {
            await Enter(context.ServiceProvider.Scope(), context.Context);
        }

        await next(context);
    }

    public async Task OnDisconnectedAsync(
        HubLifetimeContext context,
        Exception? exception,
        Func<HubLifetimeContext, Exception?, Task> next
    )
    {
        try
        {
            if (!HubEndpoints.IsOfBlazor(context.Hub.GetType()))
            {
                await Enter(context.ServiceProvider.Scope(), context.Context);
            }

            await next(context, exception);
        }
        finally
        {
            HubConnection.Current?.End();
        }
    }

    private static GuardRun StartRun(
        HubInvocationContext call,
        ActingScope scope,
        GuardedEndpoint endpoint,
        GuardedHandler handler
    )
    {
        var opener = call.Context.GetHttpContext()?.Request;
        var values = new RouteValueDictionary(opener?.RouteValues);

        // A guard in code finds the arguments where it would find route values. The route's own come first.
        if (handler.Guards.Any(guard => guard is CodeGuard))
        {
            foreach (var parameter in call.HubMethod.GetParameters())
            {
                values.TryAdd(parameter.Name!, call.HubMethodArguments[parameter.Position]);
            }
        }

        var http = StandInRequest.Create(scope, call.Context.User, values);
        http.RequestAborted = call.Context.ConnectionAborted;
        if (opener is not null)
        {
            http.Request.QueryString = opener.QueryString;
            http.Features.GetRequiredFeature<IHttpRequestFeature>().Headers = opener.Headers;
        }

        return new GuardRun(http, scope, endpoint, handler);
    }

    private static async ValueTask<object?> Run(
        HubInvocationContext call,
        GuardRun run,
        Func<HubInvocationContext, ValueTask<object?>> next
    )
    {
        // SignalR calls the method with this very array.
        var arguments = (object?[])call.HubMethodArguments;
        await StandInRequest.Demand(run, new Arguments(arguments));
        foreach (var parameter in call.HubMethod.GetParameters())
        {
            if (AuthorizedParameters.RecordTypeOf(parameter.ParameterType) is not null)
            {
                arguments[parameter.Position] = StandInRequest.Authorized(parameter.ParameterType, run, parameter.Name);
            }
        }

        var watches = run.Handler.Guards.Select(guard => guard.Watch(run)).OfType<RecordWatch>().ToList();
        try
        {
            watches.ForEach(watch => watch.Begin());
            return await run.AfterHandler(await next(call));
        }
        finally
        {
            watches.ForEach(watch => watch.Dispose());
        }
    }

    // Not async, so that the caller stays in the scope.
    private ValueTask Enter(ActingScope scope, HubCallerContext caller)
    {
        scope.Enter();
        scope.Connection ??= ConnectionOf(caller).Request;
        return scope.OfferUserOf(caller.User ?? new());
    }

    private HubConnection ConnectionOf(HubCallerContext caller)
    {
        if (caller.Features.Get<HubConnection>() is not { } connection)
        {
            connection = new HubConnection(host, null, ConnectionRequest.Of(caller.GetHttpContext(), host));
            caller.Features.Set(connection);
        }

        return connection;
    }

    /// <summary>A connection that a service in front of the app has accepted came through no endpoint.</summary>
    private GuardedEndpoint EndpointOf(HubInvocationContext call) =>
        call.Context.GetHttpContext()?.GetEndpoint()?.Metadata.GetMetadata<GuardedEndpoint>()
        ?? _byType.GetOrAdd(call.Hub.GetType(), EndpointOf);

    private GuardedEndpoint EndpointOf(Type hub) =>
        catalog.Endpoints.FirstOrDefault(endpoint =>
            HubEndpoints.HubOf(endpoint.Original)?.IsAssignableFrom(hub) == true
            && endpoint.Original.Metadata.GetMetadata<NegotiateMetadata>() is null
        )
        ?? catalog.Of(
            new Endpoint(null, new([new HubMetadata(hub), .. hub.GetCustomAttributes(inherit: true)]), hub.Name)
        );
}
