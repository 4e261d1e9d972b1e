using Charter.Auditing;
using Charter.Guards;
using Charter.Hosting;
using Charter.Refusals;
using Charter.Users;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.Extensions.Primitives;

namespace Charter.Endpoints;

/// <summary>
/// Takes a request through an endpoint's guards and then the endpoint, and answers whatever stops it.
/// </summary>
internal sealed class EndpointGate(Responder responder)
{
    public async Task Run(HttpContext http, GuardedEndpoint endpoint)
    {
        // Routing itself runs an endpoint that short-circuits, also when it is only asked about a link.
        if (LinkProbe.IsStandIn(http))
        {
            return;
        }

        var scope = http.Scope();
        scope.Enter();
        var run = new GuardRun(http, scope, endpoint, endpoint.HandlerOf(http));
        if (await Enter(run) is { } failure)
        {
            await responder.Respond(run, failure);
            return;
        }

        http.Features.Set(run);
        KeyValuePair<string, StringValues>[] headers =
            http.Response.Headers.Count == 0 ? [] : [.. http.Response.Headers];
        List<RecordWatch>? watches = null;
        try
        {
            foreach (var guard in run.Handler.Guards)
            {
                if (guard.Watch(run) is { } watch)
                {
                    watches ??= [];
                    watches.Add(watch);
                    watch.Begin();
                }
            }

            if (endpoint.Framework is null)
            {
                await SharedCaches.Run(run, endpoint.Original.RequestDelegate!);
            }
            else
            {
                await RunInFramework(run, endpoint.Framework);
            }
        }
        catch (Exception error) when (GuardFailure.Behind(error) is { } thrown && http.Response.CanBeReplaced())
        {
            run.GuardFailure = thrown;
        }
        finally
        {
            watches?.ForEach(watch => watch.Dispose());
        }

        if (run.GuardFailure is null)
        {
            return;
        }

        if (!http.Response.HasStarted)
        {
            // What the handler had set, such as a cookie, goes. What middleware had set before it stays.
            http.Response.Clear();
            foreach (var (name, value) in headers)
            {
                http.Response.Headers[name] = value;
            }
        }

        await responder.Respond(run, run.GuardFailure);
    }

    /// <summary>
    /// A hub's connection lasts for hours, so its methods must not inherit the roles, policy and time of its first
    /// moment.
    /// </summary>
    public async Task RunConnection(HttpContext http, GuardedEndpoint endpoint)
    {
        if (!LinkProbe.IsStandIn(http) && await Admit())
        {
            HubConnection.Begin(http);
            await endpoint.Original.RequestDelegate!(http);
        }

        async Task<bool> Admit()
        {
            var scope = http.Scope();
            scope.Enter();
            var run = new GuardRun(http, scope, endpoint, endpoint.HandlerOf(http));
            if (await Enter(run) is not { } failure)
            {
                http.Features.Set(run);
                return true;
            }

            await responder.Respond(run, failure);
            return false;
        }
    }

    private static Task RunInFramework(GuardRun run, IEndpointFramework framework) =>
        SharedCaches.Run(run, async _ =>
            run.GuardFailure = await framework.Run(run, run.Endpoint.Original.RequestDelegate!)
        );

    /// <summary>
    /// The app has chosen its error page itself. Refusing it would turn each 500 or 404 into a 401 or 403.
    /// </summary>
    private static bool IsErrorPage(HttpContext http) =>
        http.Features.Get<IExceptionHandlerFeature>() is not null
        || http.Features.Get<IStatusCodeReExecuteFeature>() is not null;

    private static async ValueTask<GuardFailure?> Enter(GuardRun run)
    {
        var isOpen =
            run.Handler is { Guards.Length: 0, GuardFailure: null }
            || (run.Handler.Protection == Protection.Undeclared && IsErrorPage(run.Http));
        await EndpointUser.Authenticate(run.Http, run.Endpoint, run.Scope, isGuarded: !isOpen);
        try
        {
            await run.Scope.Resolve(run.Http.User);
        }
        catch (Exception) when (isOpen)
        {
            // An error page must work when finding the user is what failed. Any use of Access throws the failure again.
        }

        if (isOpen)
        {
            return null;
        }

        SharedCaches.KeepOutOfOutputCache(run);
        using var activity = AuditTrail.Activities.StartActivity("charter.guard");
        GuardFailure? failure;
        try
        {
            failure = await run.Enter() is { } found ? await found.Explained(run.Access, run.Cancellation) : null;
        }
        catch (Exception error) when (GuardFailure.Behind(error) is { } thrown)
        {
            failure = thrown;
        }

        activity
            ?.SetTag("charter.endpoint", run.Handler.Name)
            .SetTag("charter.policy.version", run.Scope.Policy.Version)
            .SetTag("charter.result", WordFor(failure));
        return failure;
    }

    private static string WordFor(GuardFailure? failure) =>
        failure switch
        {
            null => "allowed",
            GuardFailure.Thrown => "refused",
            _ => "invalid",
        };
}
