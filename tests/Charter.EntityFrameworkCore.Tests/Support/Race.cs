using System.Data.Common;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace Charter.EntityFrameworkCore.Tests.Support;

/// <summary>Another writer, whose transaction stays open until the work under test has come to wait for it.</summary>
internal sealed class Race : DbTransactionInterceptor
{
    private readonly Site _site;
    private volatile bool _isBeginning;

    public Race(Site site, Action<DbContext> write)
    {
        _site = site;
        Other = site.Open();
        Other.Unchecked("the other writer");
        Other.Database.BeginTransaction();
        write(Other);
        Other.SaveChanges();
    }

    public DbContext Other { get; }

    /// <summary>
    /// Waits until so many connections to a PostgreSQL database wait for a lock, or the work has ended.
    /// </summary>
    public static async Task UntilBlocked(Site site, Task work, int connections = 1)
    {
        const string Waiting = """
            SELECT count(*)::int AS "Value" FROM pg_stat_activity
            WHERE datname = current_database() AND wait_event_type = 'Lock'
            """;
        while (!work.IsCompleted && site.Unchecked(db => db.Database.SqlQueryRaw<int>(Waiting).Single()) < connections)
        {
            await Task.Delay(5);
        }
    }

    /// <summary>A context for the user's side of the race.</summary>
    public DbContext As(Account user)
    {
        var db = _site.Open(options => options.AddInterceptors(this));
        db.ActAs(user);
        return db;
    }

    /// <summary>Starts the work, and commits the other transaction once the work waits.</summary>
    /// <param name="work">The user's save.</param>
    /// <param name="meanwhile">What the other writer does last.</param>
    public async Task<int> Run(Func<Task<int>> work, Action<DbContext>? meanwhile = null)
    {
        var running = Task.Run(work);
        if (Other.Database.IsNpgsql())
        {
            await UntilBlocked(_site, running);
        }

        while (Other.Database.IsSqlite() && !_isBeginning && !running.IsCompleted)
        {
            await Task.Delay(5);
        }

        meanwhile?.Invoke(Other);
        Other.SaveChanges();
        Other.Database.CommitTransaction();
        return await running;
    }

    public override InterceptionResult<DbTransaction> TransactionStarting(
        DbConnection connection,
        TransactionStartingEventData eventData,
        InterceptionResult<DbTransaction> result
    )
    {
        _isBeginning = true;
        return result;
    }

    public override ValueTask<InterceptionResult<DbTransaction>> TransactionStartingAsync(
        DbConnection connection,
        TransactionStartingEventData eventData,
        InterceptionResult<DbTransaction> result,
        CancellationToken cancellationToken = default
    ) => new(TransactionStarting(connection, eventData, result));
}
