using Charter.Acting;
using Charter.Auditing;
using Charter.Guards;
using Charter.Hosting;
using Charter.Refusing;
using Charter.Views;
using Microsoft.Extensions.Primitives;

namespace Charter.Endpoints;

/// <summary>Takes a request through an endpoint's guards and then the endpoint, and answers whatever stops it.</summary>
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
        if (await Enter(run) is { } stop)
        {
            await responder.Respond(http, endpoint, stop);
            return;
        }

        http.Features.Set(run);
        KeyValuePair<string, StringValues>[] headers = http.Response.Headers.Count == 0 ? [] : [.. http.Response.Headers];
        List<RecordWatch>? watches = null;
        try
        {
            foreach (var guard in run.Handler.Guards)
            {
                if (guard.Watch(run) is { } watch)
                {
                    (watches ??= []).Add(watch);
                    watch.Begin();
                }
            }

            await endpoint.Original.RequestDelegate!(http);
        }
        catch (Exception error) when (Stop.Behind(error) is { } thrown && Responder.CanReplace(http.Response))
        {
            run.Stop = thrown;
        }
        finally
        {
            watches?.ForEach(watch => watch.Dispose());
        }

        if (run.Stop is not null)
        {
            // What the handler had set, such as a cookie, goes. What middleware had set before it stays.
            http.Response.Clear();
            Array.ForEach(headers, header => http.Response.Headers[header.Key] = header.Value);
            await responder.Respond(http, endpoint, run.Stop);
        }
    }

    /// <summary>A hub's connection lasts for hours, so its methods must not inherit the roles, policy and time of its first moment.</summary>
    public async Task RunConnection(HttpContext http, GuardedEndpoint endpoint)
    {
        if (!LinkProbe.IsStandIn(http) && await Admit())
        {
            await endpoint.Original.RequestDelegate!(http);
        }

        async Task<bool> Admit()
        {
            var scope = http.Scope();
            scope.Enter();
            var run = new GuardRun(http, scope, endpoint, endpoint.HandlerOf(http));
            if (await Enter(run) is not { } stop)
            {
                http.Features.Set(run);
                return true;
            }

            await responder.Respond(http, endpoint, stop);
            return false;
        }
    }

    private static async ValueTask<Stop?> Enter(GuardRun run)
    {
        var isOpen = run.Handler is { Guards.Length: 0, Stop: null };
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

        using var activity = Audit.Activities.StartActivity("charter.guard");
        Stop? stop;
        try
        {
            stop = await run.Enter() is { } found ? await found.Explained(run.Access, run.Cancellation) : null;
        }
        catch (Exception error) when (Stop.Behind(error) is { } thrown)
        {
            stop = thrown;
        }

        activity?.SetTag("charter.endpoint", run.Handler.Name).SetTag("charter.policy.version", run.Scope.Policy.Version)
            .SetTag("charter.result", stop switch { null => "allowed", Stop.Thrown => "refused", _ => "invalid" });
        return stop;
    }
}
