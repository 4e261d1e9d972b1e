using Charter.Load.Driver;
using Charter.TestSupport.Databases;

namespace Charter.Load.Tests;

public sealed class LoadTests
{
    [OwnClusterFact]
    public async Task No_response_is_wrong_through_reloads_and_an_outage()
    {
        var report = await LoadRun.Run(requests: 3_000, limit: TimeSpan.FromMinutes(10));

        Assert.True(report[Outcome.Wrong] == 0, report.ToString());
        Assert.All(
            [Outcome.AllowedNarrow, Outcome.AllowedWide, Outcome.Saved, Outcome.Refused, Outcome.Failed],
            outcome => Assert.True(report[outcome] > 0, $"No {outcome}. {report}")
        );
        Assert.True(report.AnsweredAfterOutage >= 750, report.ToString());
    }

    /// <summary>The test stops its database, so a server from the environment will not do.</summary>
    private sealed class OwnClusterFactAttribute : FactAttribute
    {
        public OwnClusterFactAttribute() =>
            Skip =
                PostgresCluster.IsInstalled || Environment.GetEnvironmentVariable("CI") == "true"
                    ? null
                    : "PostgreSQL's server binaries are not installed.";
    }
}
