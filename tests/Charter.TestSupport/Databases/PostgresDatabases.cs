using System.Collections.Concurrent;
using Npgsql;

namespace Charter.TestSupport.Databases;

/// <summary>
/// Hands out empty databases on the shared server. Creating one costs more than most tests, so they are emptied and
/// used again.
/// </summary>
internal static class PostgresDatabases
{
    private const string Empty = """
        SET LOCAL lock_timeout = '200ms';
        DO $$
        DECLARE item text;
        BEGIN
          FOR item IN SELECT nspname FROM pg_namespace WHERE nspname !~ '^(pg_|information_schema$)' LOOP
            EXECUTE format('DROP SCHEMA %I CASCADE', item);
          END LOOP;
        END $$;
        CREATE SCHEMA public
        """;

    private static readonly ConcurrentStack<string> Idle = new();

    /// <summary>The connection string of an empty database.</summary>
    public static string Take()
    {
        if (Idle.TryPop(out var connectionString))
        {
            return connectionString;
        }

        var name = $"charter_test_{Guid.NewGuid():N}";
        Execute(PostgresServer.ConnectionString, $"CREATE DATABASE {name}");
        return new NpgsqlConnectionStringBuilder(PostgresServer.ConnectionString) { Database = name }.ConnectionString;
    }

    public static void Return(string connectionString)
    {
        if (PostgresServer.IsThrowAway && TryEmpty(connectionString))
        {
            Idle.Push(connectionString);
            return;
        }

        using var connection = new NpgsqlConnection(connectionString);
        NpgsqlConnection.ClearPool(connection);
        Execute(PostgresServer.ConnectionString, $"DROP DATABASE IF EXISTS {connection.Database} WITH (FORCE)");
    }

    // Fails when a test left a transaction open, or dropped the database itself.
    private static bool TryEmpty(string connectionString)
    {
        try
        {
            Execute(connectionString, Empty);
            return true;
        }
        catch (NpgsqlException)
        {
            return false;
        }
    }

    private static void Execute(string connectionString, string sql)
    {
        using var connection = new NpgsqlConnection(connectionString);
        connection.Open();
        using var command = new NpgsqlCommand(sql, connection) { CommandTimeout = 120 };
        command.ExecuteNonQuery();
    }
}
