using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

namespace Charter.Reloads;

/// <summary>Loads the policy before the server starts, and keeps looking for changes while it runs.</summary>
internal sealed class PolicyReloader(PolicySource source, IOptions<CharterOptions> options)
    : BackgroundService,
        IHostedLifecycleService
{
    public Task StartingAsync(CancellationToken cancellationToken)
    {
        var interval = options.Value.ReloadInterval;
        if (interval.TotalMilliseconds < 1 && interval != Timeout.InfiniteTimeSpan)
        {
            throw new InvalidOperationException(
                "ReloadInterval must be at least a millisecond. "
                    + "To turn reloading off, set it to Timeout.InfiniteTimeSpan."
            );
        }

        return source.Start();
    }

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await source.Start();
        using var timer = new PeriodicTimer(options.Value.ReloadInterval);
        using var stop = stoppingToken.Register(timer.Dispose);
        var schedule = new ReloadSchedule(source);
        while (await timer.WaitForNextTickAsync(CancellationToken.None))
        {
            await schedule.Poll();
        }
    }
}
