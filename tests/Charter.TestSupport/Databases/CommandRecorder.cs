using System.Collections.Concurrent;
using System.Data.Common;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace Charter.TestSupport.Databases;

/// <summary>Records the SQL that contexts send.</summary>
public sealed class CommandRecorder : DbCommandInterceptor
{
    private readonly ConcurrentQueue<string> _texts = new();
    private int _synchronous;

    public int Count => _texts.Count;

    /// <summary>The text of each command since the last <see cref="Clear"/>, oldest first.</summary>
    public IReadOnlyList<string> Texts => [.. _texts];

    /// <summary>How many of the commands were sent by a call that blocks.</summary>
    public int SynchronousCount => _synchronous;

    public void Clear()
    {
        _texts.Clear();
        _synchronous = 0;
    }

    /// <summary>Runs an action and gives the commands that it sent.</summary>
    public IReadOnlyList<string> During(Action action)
    {
        Clear();
        action();
        return Texts;
    }

    public override InterceptionResult<DbDataReader> ReaderExecuting(
        DbCommand command,
        CommandEventData eventData,
        InterceptionResult<DbDataReader> result
    ) => Record(command, eventData, result);

    public override ValueTask<InterceptionResult<DbDataReader>> ReaderExecutingAsync(
        DbCommand command,
        CommandEventData eventData,
        InterceptionResult<DbDataReader> result,
        CancellationToken cancellationToken = default
    ) => new(Record(command, eventData, result));

    public override InterceptionResult<int> NonQueryExecuting(
        DbCommand command,
        CommandEventData eventData,
        InterceptionResult<int> result
    ) => Record(command, eventData, result);

    public override ValueTask<InterceptionResult<int>> NonQueryExecutingAsync(
        DbCommand command,
        CommandEventData eventData,
        InterceptionResult<int> result,
        CancellationToken cancellationToken = default
    ) => new(Record(command, eventData, result));

    public override InterceptionResult<object> ScalarExecuting(
        DbCommand command,
        CommandEventData eventData,
        InterceptionResult<object> result
    ) => Record(command, eventData, result);

    public override ValueTask<InterceptionResult<object>> ScalarExecutingAsync(
        DbCommand command,
        CommandEventData eventData,
        InterceptionResult<object> result,
        CancellationToken cancellationToken = default
    ) => new(Record(command, eventData, result));

    private T Record<T>(DbCommand command, CommandEventData eventData, T result)
    {
        _texts.Enqueue(command.CommandText);
        if (!eventData.IsAsync)
        {
            Interlocked.Increment(ref _synchronous);
        }

        return result;
    }
}
