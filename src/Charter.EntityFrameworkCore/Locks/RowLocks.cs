using System.Data.Common;
using Charter.EntityFrameworkCore.Tracking;

namespace Charter.EntityFrameworkCore.Locks;

/// <summary>
/// Holds rows from before their check until their write is committed. It never waits for one row while it holds
/// another, but gives all back and starts again. So the order in which other transactions write does not matter.
/// </summary>
internal sealed class RowLocks
{
    /// <summary>After so many starts it queues for each row in turn, so that busy rows cannot starve it.</summary>
    private const int MostStarts = 20;

    private readonly ContextBinding _binding;
    private readonly bool _async;
    private readonly CancellationToken _cancellation;
    private readonly LockDialect _dialect;
    private readonly HashSet<RowLock> _held = [];
    private readonly HashSet<RowLock> _absent = [];

    /// <summary>Rows of a transaction that waits for this one, and so cannot commit its change to them first.</summary>
    private readonly HashSet<RowLock> _stalled = [];
    private WriteTransaction? _transaction;
    private bool _hasSavepoint;
    private int _starts;

    private RowLocks(ContextBinding binding, bool async, CancellationToken cancellation)
    {
        _binding = binding;
        _async = async;
        _cancellation = cancellation;
        _dialect = new LockDialect(binding);
    }

    /// <summary>The rows that were not there to lock. One that has appeared since must not count.</summary>
    public IReadOnlySet<RowLock> Absent => _absent;

    /// <summary>Checks and then writes. If the check takes locks, both happen in one transaction.</summary>
    /// <param name="binding">The context.</param>
    /// <param name="check">Throws to refuse. It gives false when <see cref="TryTake"/> did, and is run again.</param>
    /// <param name="write">Gives the number of rows written.</param>
    /// <param name="async">Whether to wait asynchronously.</param>
    /// <param name="cancellation">Cancels the commands.</param>
    public static async ValueTask<int> CheckAndWrite(
        ContextBinding binding,
        Func<RowLocks, ValueTask<bool>> check,
        Func<ValueTask<int>> write,
        bool async,
        CancellationToken cancellation
    )
    {
        var locks = new RowLocks(binding, async, cancellation);
        try
        {
            while (!await check(locks).ConfigureAwait(false))
            {
                cancellation.ThrowIfCancellationRequested();
            }

            await locks.EndSavepoint(LockDialect.ReleaseSavepoint).ConfigureAwait(false);
            var written = await write().ConfigureAwait(false);
            if (locks._transaction is { } transaction)
            {
                await transaction.Commit().ConfigureAwait(false);
            }

            return written;
        }
        finally
        {
            await locks.End().ConfigureAwait(false);
        }
    }

    /// <summary>
    /// False when a row was busy. Earlier locks are lost then, so whatever was read under them is stale.
    /// </summary>
    public async ValueTask<bool> TryTake(IEnumerable<RowLock> rows)
    {
        if (!_dialect.IsKnown)
        {
            _binding.Policy.Edition.Warn(
                SaveHazards.NoRowLocks(_binding.Context.Database.ProviderName),
                _binding.Loggers
            );
            return true;
        }

        if (_transaction is null)
        {
            _transaction = new WriteTransaction(_binding, _async, _cancellation);
            await _transaction.Begin(_dialect).ConfigureAwait(false);
        }

        if (_dialect.LocksWholeDatabase)
        {
            return true;
        }

        List<RowLock> wanted = [.. rows.Distinct().Where(row => !_held.Contains(row) && !_stalled.Contains(row))];
        if (wanted.Count == 1 && _held.Count == 0)
        {
            return await WaitFor(wanted[0]).ConfigureAwait(false);
        }

        var waits = !_dialect.CanBackOff || _starts >= MostStarts;
        if (await Lock(wanted, waits).ConfigureAwait(false) is not { } busy)
        {
            return true;
        }

        await GiveBack().ConfigureAwait(false);
        if (++_starts < MostStarts)
        {
            await Pause().ConfigureAwait(false);
            await WaitFor(busy).ConfigureAwait(false);
        }

        return false;
    }

    /// <summary>In the order in which EF Core writes rows that do not depend on each other.</summary>
    private static List<TableLock> ByTable(List<RowLock> rows)
    {
        var kinds = rows.GroupBy(row => (row.Type, row.Key, row.Purpose));
        var tables = kinds.SelectMany(kind =>
            kind.First()
                .Tables.Select(table => new TableLock(
                    table,
                    kind.Key.Key,
                    kind.Key.Purpose,
                    [.. kind.OrderBy(row => row.Values, RowKey.Order)]
                ))
        );
        return
        [
            .. tables
                .OrderBy(table => table.Table.Name, StringComparer.Ordinal)
                .ThenByDescending(table => table.Purpose),
        ];
    }

    private async ValueTask<bool> WaitFor(RowLock row)
    {
        try
        {
            await Lock([row], waits: true).ConfigureAwait(false);
            return true;
        }
        catch (DbException error)
            when (row.Purpose == LockPurpose.Check && _hasSavepoint && LockDialect.IsDeadlock(error))
        {
            await GiveBack().ConfigureAwait(false);
            _stalled.Add(row);
            return false;
        }
    }

    /// <returns>A row that another transaction holds, if there is one and the command did not wait for it.</returns>
    private async ValueTask<RowLock?> Lock(List<RowLock> rows, bool waits)
    {
        var tables = ByTable(rows);
        List<RowLock> missed = [];
        foreach (var batch in tables.Count == 0 ? [] : _dialect.Batches(tables))
        {
            var prefix = _dialect.CanBackOff && !_hasSavepoint ? LockDialect.Savepoint : "";
            _hasSavepoint = _dialect.CanBackOff;
            var results = await _transaction!.Query(_dialect.Command(prefix, batch, waits)).ConfigureAwait(false);
            foreach (var (table, row, exists) in results)
            {
                if (exists && !waits)
                {
                    return batch[table].Rows[row];
                }

                missed.Add(batch[table].Rows[row]);
            }
        }

        // A row of a hierarchy lies in only some of that hierarchy's tables.
        _absent.UnionWith(
            missed.CountBy(row => row).Where(row => row.Value == row.Key.Tables.Count()).Select(row => row.Key)
        );
        _held.UnionWith(rows);
        return null;
    }

    private ValueTask GiveBack()
    {
        _held.Clear();
        _absent.Clear();
        return _transaction!.Execute(LockDialect.RollBackToSavepoint);
    }

    // Two saves that back off from each other in step would only swap their rows.
    private async ValueTask Pause()
    {
        var milliseconds = Random.Shared.Next((_starts * 2) - 1);
        if (_async)
        {
            await Task.Delay(milliseconds, _cancellation).ConfigureAwait(false);
        }
        else
        {
            Thread.Sleep(milliseconds);
        }
    }

    // In Charter's own transaction, the savepoint ends with that.
    private ValueTask EndSavepoint(string sql)
    {
        var needsEnd = _hasSavepoint && !_transaction!.IsOwn;
        _hasSavepoint = false;
        return needsEnd ? _transaction!.Execute(sql) : default;
    }

    private async ValueTask End()
    {
        try
        {
            // A check that refused or failed leaves the app's transaction usable, and no lock in it.
            await EndSavepoint(LockDialect.RollBackToSavepoint + LockDialect.ReleaseSavepoint).ConfigureAwait(false);
        }
        catch (Exception error) when (error is DbException or InvalidOperationException)
        {
            // The connection or the transaction is lost. The error that says so is on its way to the caller.
        }

        if (_transaction is not null)
        {
            await _transaction.End().ConfigureAwait(false);
        }
    }
}
