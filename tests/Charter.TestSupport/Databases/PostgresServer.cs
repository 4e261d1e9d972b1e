namespace Charter.TestSupport.Databases;

/// <summary>The one PostgreSQL server that the tests of a process share.</summary>
public static class PostgresServer
{
    /// <summary>The environment variable that names a server. Its user must be able to create databases.</summary>
    public const string Variable = "CHARTER_TEST_POSTGRES";

    private const string Missing =
        $"PostgreSQL is not available. Install it, or set {Variable} to a connection string.";

    private static readonly Lazy<string> Shared = new(() => Configured ?? StartCluster());

    /// <summary>
    /// Why PostgreSQL tests are skipped, or null when they run. With <c>CI=true</c> they always run, and so fail
    /// without a server.
    /// </summary>
    public static string? SkipReason =>
        Configured is not null || PostgresCluster.IsInstalled || IsContinuousIntegration ? null : Missing;

    /// <summary>Connects to the server, which the first use starts.</summary>
    public static string ConnectionString => Shared.Value;

    /// <summary>Whether the server goes away with this process, and all its databases with it.</summary>
    internal static bool IsThrowAway => Configured is null;

    private static string? Configured =>
        Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } value ? value : null;

    private static bool IsContinuousIntegration =>
        Environment.GetEnvironmentVariable("CI")?.ToUpperInvariant() is "TRUE" or "1";

    private static string StartCluster()
    {
        var cluster = PostgresCluster.IsInstalled
            ? PostgresCluster.Create()
            : throw new InvalidOperationException(Missing);
        AppDomain.CurrentDomain.ProcessExit += (_, _) => cluster.Dispose();
        return cluster.ConnectionString;
    }
}
