using Charter.TestSupport.Databases;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;

namespace Charter.Benchmarks.Planning;

/// <summary>A filled <see cref="Drive"/> on PostgreSQL, whose compiler is on as it is by default.</summary>
internal sealed class DriveServer : IDisposable
{
    private readonly TestDatabase _database = TestDatabase.Create(Provider.Postgres);

    public DriveServer(Action<Drive> fill)
    {
        using var db = new Drive(new DbContextOptionsBuilder().UseNpgsql(_database.ConnectionString).Options);
        db.Database.EnsureCreated();
        db.Database.SetCommandTimeout(600);
        fill(db);
        db.Database.ExecuteSqlRaw("VACUUM ANALYZE");
    }

    /// <summary>Leases a context from a pool, as a request would. Without a policy it has no Charter.</summary>
    public Func<Drive> Pool<T>(Policy? policy = null)
        where T : Drive
    {
        var connection = _database.ConnectionString + ";Options=-c jit=on -c statement_timeout=30s";
        var options = new DbContextOptionsBuilder<T>().UseNpgsql(connection);
        return new PooledDbContextFactory<T>(
            (policy is null ? options : options.UseCharter(policy)).Options
        ).CreateDbContext;
    }

    public void Dispose() => _database.Dispose();
}
