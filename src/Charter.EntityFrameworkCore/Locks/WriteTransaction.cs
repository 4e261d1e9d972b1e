using System.Transactions;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace Charter.EntityFrameworkCore.Locks;

/// <summary>
/// The transaction that spans a check and its write: the app's if there is one, and else Charter's own.
/// </summary>
internal sealed class WriteTransaction(ContextBinding binding, bool async, CancellationToken cancellation)
{
    private readonly IRelationalConnection _connection = binding.Services.GetRequiredService<IRelationalConnection>();
    private IDbContextTransaction? _own;
    private bool _isOpen;
    private bool _hadSavepoints;

    public bool IsOwn => _own is not null;

    public async ValueTask Begin(LockDialect dialect)
    {
        _ = async ? await _connection.OpenAsync(cancellation).ConfigureAwait(false) : _connection.Open();
        _isOpen = true;

        if (dialect.LocksWholeDatabase && IsConnectionInTransaction())
        {
            return;
        }

        // SQLite takes no part in an ambient transaction.
        var ambient = Transaction.Current ?? (_connection as ITransactionEnlistmentManager)?.EnlistedTransaction;
        if (_connection.CurrentTransaction is not null || (ambient is not null && !dialect.LocksWholeDatabase))
        {
            return;
        }

        try
        {
            using var outside = ambient is null
                ? null
                : new TransactionScope(TransactionScopeOption.Suppress, TransactionScopeAsyncFlowOption.Enabled);
            _own = async
                ? await _connection.BeginTransactionAsync(cancellation).ConfigureAwait(false)
                : _connection.BeginTransaction();
        }
        catch (InvalidOperationException) when (dialect.CanBackOff)
        {
            // The app began one on the connection itself. If it has not, the savepoint of the first lock fails.
            _connection.Close();
            return;
        }

        // A failure undoes this transaction whole, so a savepoint of EF Core's would only cost a round trip.
        _hadSavepoints = binding.Context.Database.AutoSavepointsEnabled;
        binding.Context.Database.AutoSavepointsEnabled = false;
    }

    public async ValueTask Commit()
    {
        if (async && _own is not null)
        {
            await _own.CommitAsync(cancellation).ConfigureAwait(false);
        }
        else
        {
            _own?.Commit();
        }
    }

    /// <summary>Rolls Charter's own transaction back unless it was committed, and lets go of the connection.</summary>
    public async ValueTask End()
    {
        if (_own is not null)
        {
            binding.Context.Database.AutoSavepointsEnabled = _hadSavepoints;
            await Dispose(_own).ConfigureAwait(false);
        }

        if (_isOpen)
        {
            _ = async ? await _connection.CloseAsync().ConfigureAwait(false) : _connection.Close();
        }
    }

    /// <summary>Runs a command of <see cref="LockDialect"/>, and gives its rows.</summary>
    public async ValueTask<List<(int Table, int Row, bool Exists)>> Query(RawSqlCommand command)
    {
        var parameters = Parameters(command.ParameterValues);
        var result = async
            ? await command.RelationalCommand.ExecuteReaderAsync(parameters, cancellation).ConfigureAwait(false)
            : command.RelationalCommand.ExecuteReader(parameters);
        try
        {
            List<(int, int, bool)> rows = [];
            while (async ? await result.ReadAsync(cancellation).ConfigureAwait(false) : result.Read())
            {
                var reader = result.DbDataReader;
                rows.Add((reader.GetInt32(0), reader.GetInt32(1) - 1, reader.GetBoolean(2)));
            }

            return rows;
        }
        finally
        {
            await Dispose(result).ConfigureAwait(false);
        }
    }

    /// <summary>
    /// Runs a statement about a savepoint. It cannot be cancelled, since it also cleans up after that.
    /// </summary>
    public async ValueTask Execute(string sql)
    {
        var command = binding.Services.GetRequiredService<IRawSqlCommandBuilder>().Build(sql);
        _ = async
            ? await command.ExecuteNonQueryAsync(Parameters(null)).ConfigureAwait(false)
            : command.ExecuteNonQuery(Parameters(null));
    }

    // The app, or another context that shares the connection, may have begun one without telling this context.
    private bool IsConnectionInTransaction()
    {
        using var command = _connection.DbConnection.CreateCommand();
        return command.Transaction is not null;
    }

    private ValueTask Dispose<T>(T resource)
        where T : IDisposable, IAsyncDisposable
    {
        if (async)
        {
            return resource.DisposeAsync();
        }

        resource.Dispose();
        return default;
    }

    private RelationalCommandParameterObject Parameters(IReadOnlyDictionary<string, object?>? values)
    {
        var logger = binding.Services.GetRequiredService<IRelationalCommandDiagnosticsLogger>();
        return new RelationalCommandParameterObject(_connection, values, null, binding.Context, logger);
    }
}
