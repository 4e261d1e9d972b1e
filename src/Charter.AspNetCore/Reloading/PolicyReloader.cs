using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

namespace Charter.Reloading;

/// <summary>Loads the policy before the server starts, and again whenever its files have changed and come to rest, or a token has fired.</summary>
internal sealed class PolicyReloader(PolicySource source, IOptions<CharterOptions> options) : BackgroundService, IHostedLifecycleService
{
    private const int LooksAtShortenedFile = 10;
    private const int LooksBetweenRetries = 10;

    public Task StartingAsync(CancellationToken cancellationToken) => options.Value.ReloadInterval is var interval && interval.TotalMilliseconds < 1 && interval != Timeout.InfiniteTimeSpan
        ? throw new InvalidOperationException("ReloadInterval must be at least a millisecond. To turn reloading off, set it to Timeout.InfiniteTimeSpan.")
        : source.Start();

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await source.Start();
        using var timer = new PeriodicTimer(options.Value.ReloadInterval);
        using var stop = stoppingToken.Register(timer.Dispose);
        var previous = source.Seen;
        var (looksAtRest, looksToRetry) = (0, 0);
        while (await timer.WaitForNextTickAsync(CancellationToken.None))
        {
            var files = source.Seen.Again();
            looksAtRest = files.AgreesWith(previous) ? Math.Min(looksAtRest + 1, LooksAtShortenedFile) : 0;
            looksToRetry = Math.Max(looksToRetry - 1, 0);
            previous = files;

            // A failure that is not the policy's own, such as a database that is down, may pass by itself.
            var isDue = source.LastError is null or PolicyException or InvalidDataException ? source.Tokens.Any(token => token.HasChanged) : looksToRetry == 0;
            if ((isDue || !files.AgreesWith(source.Seen)) && looksAtRest >= (files.IsCutShortOf(source.Loaded) ? LooksAtShortenedFile : 1))
            {
                await source.Reload(files);
                looksToRetry = LooksBetweenRetries;
            }
        }
    }
}
