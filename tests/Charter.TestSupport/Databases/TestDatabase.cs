using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace Charter.TestSupport.Databases;

/// <summary>An empty database of its own for one test or fixture. Disposing deletes it.</summary>
public sealed class TestDatabase : IDisposable
{
    private readonly string? _folder;
    private bool _disposed;

    private TestDatabase(Provider provider)
    {
        Provider = provider;
        if (provider == Provider.Sqlite)
        {
            _folder = Directory.CreateTempSubdirectory("charter-sqlite-").FullName;
            ConnectionString = new SqliteConnectionStringBuilder
            {
                DataSource = Path.Combine(_folder, "test.db"),
            }.ConnectionString;
        }
        else
        {
            ConnectionString = PostgresDatabases.Take();
        }
    }

    public Provider Provider { get; }

    public string ConnectionString { get; }

    /// <summary>The commands of every context that <see cref="Configure"/> set up.</summary>
    public CommandRecorder Commands { get; } = new();

    public static TestDatabase Create(Provider provider) => new(provider);

    /// <summary>Points the options at this database and records their commands.</summary>
    public DbContextOptionsBuilder Configure(DbContextOptionsBuilder options)
    {
        _ = Provider == Provider.Sqlite ? options.UseSqlite(ConnectionString) : options.UseNpgsql(ConnectionString);
        return options
            .AddInterceptors(Commands)
            .ConfigureWarnings(warnings => warnings.Ignore(CoreEventId.ManyServiceProvidersCreatedWarning));
    }

    /// <summary>
    /// Options for a context on this database. Call <c>Database.EnsureCreated()</c> once for the tables.
    /// </summary>
    public DbContextOptions<TContext> Options<TContext>(Action<DbContextOptionsBuilder>? configure = null)
        where TContext : DbContext
    {
        var options = new DbContextOptionsBuilder<TContext>();
        Configure(options);
        configure?.Invoke(options);
        return options.Options;
    }

    public void Dispose()
    {
        if (_disposed)
        {
            return;
        }

        _disposed = true;
        if (_folder is null)
        {
            PostgresDatabases.Return(ConnectionString);
        }
        else
        {
            using var connection = new SqliteConnection(ConnectionString);
            SqliteConnection.ClearPool(connection);
            Directory.Delete(_folder, recursive: true);
        }
    }
}
