using Xunit;

namespace Charter.TestSupport.Databases;

/// <summary>A test that needs PostgreSQL, and is skipped where there is none.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class PostgresFactAttribute : FactAttribute
{
    public PostgresFactAttribute() => Skip = PostgresServer.SkipReason;
}
