using Charter.Guards;
using Charter.Users;
using Microsoft.AspNetCore.OutputCaching;
using Microsoft.AspNetCore.ResponseCaching;
using Microsoft.Net.Http.Headers;

namespace Charter.Endpoints;

/// <summary>A shared cache answers before any guard runs, so it may keep only what every visitor would get.</summary>
internal static class SharedCaches
{
    public static void KeepOutOfOutputCache(GuardRun run)
    {
        if (run.Http.Features.Get<IOutputCacheFeature>() is { } cache && IsPersonal(run))
        {
            cache.Context.AllowCacheStorage = false;
        }
    }

    /// <summary>Runs an endpoint, and keeps a personal response from response caching, proxies and CDNs.</summary>
    public static Task Run(GuardRun run, RequestDelegate endpoint)
    {
        if (run.Handler.Guards.Length == 0 || !IsPersonal(run))
        {
            return endpoint(run.Http);
        }

        run.Http.Response.OnStarting(
            static state =>
            {
                MakePrivate((GuardRun)state);
                return Task.CompletedTask;
            },
            run
        );
        return run.Http.Features.Get<IResponseCachingFeature>() is null
            ? endpoint(run.Http)
            : RunBehindCache(run, endpoint);
    }

    private static bool IsPersonal(GuardRun run) =>
        run.Http.User.IsSignedIn() || run.Handler.Guards.Any(guard => guard is CodeGuard);

    /// <summary>The middleware reads the headers at the first write, which is before the response starts.</summary>
    private static async Task RunBehindCache(GuardRun run, RequestDelegate endpoint)
    {
        var response = run.Http.Response;
        var body = response.Body;
        response.Body = new FirstWriteStream(body, () => MakePrivate(run));
        try
        {
            await endpoint(run.Http);
            if (response.BodyWriter is { CanGetUnflushedBytes: true, UnflushedBytes: > 0 } writer)
            {
                await writer.FlushAsync(run.Cancellation);
            }

            MakePrivate(run);
        }
        finally
        {
            response.Body = body;
        }
    }

    private static void MakePrivate(GuardRun run)
    {
        var response = run.Http.Response;
        if (
            response.HasStarted
            || response.Headers.CacheControl.Count == 0
            || !CacheControlHeaderValue.TryParse(response.Headers.CacheControl.ToString(), out var control)
        )
        {
            return;
        }

        var isFresh = control is { Private: false, NoCache: false } && control.MaxAge > TimeSpan.Zero;
        var isShared = !control.NoStore && (control.Public || control.SharedMaxAge is not null || isFresh);
        if (isShared && run.Scope.Policy.Edition.Refuses(GuardHazards.SharedCache(run.Handler.Name)))
        {
            control.Public = false;
            control.Private = true;
            control.SharedMaxAge = null;
            response.Headers.CacheControl = control.ToString();
        }
    }
}
