using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Charter.Reloads;

/// <summary>
/// Reports a failed reload. The app still serves with its last good policy, so it is degraded and not unhealthy.
/// </summary>
internal sealed class PolicyHealthCheck(PolicySource source) : IHealthCheck
{
    public Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    )
    {
        var version = source.Current.Version;
        var data = new Dictionary<string, object> { ["version"] = version };
        return Task.FromResult(
            source.LastError is { } error
                ? new HealthCheckResult(
                    context.Registration.FailureStatus,
                    $"The policy could not be reloaded; version {version} stays in force.",
                    error,
                    data
                )
                : HealthCheckResult.Healthy($"Policy version {version} is in force.", data)
        );
    }
}
