using Charter.Checks;
using Charter.EntityFrameworkCore.Tracking;
using Microsoft.Extensions.DependencyInjection;

namespace Charter.EntityFrameworkCore.Checks;

/// <summary>
/// Stored rows and what is known of them. Requests pile up and are fetched together, with one query for each table.
/// </summary>
internal sealed class FactStore(ContextBinding binding)
{
    private readonly Dictionary<(RowSource, RowKey), StoredRow> _rows = [];
    private readonly List<(StoredRow Row, Fact Fact)> _requests = [];

    public FactQueryCache Cache { get; } = binding.Services.GetRequiredService<FactQueryCache>();

    /// <summary>
    /// Objects that a save adds in place of a deleted row with the same key. That row exists, so they do not count as
    /// new.
    /// </summary>
    public HashSet<object> Replaced { get; } = new(ReferenceEqualityComparer.Instance);

    public int Requests => _requests.Count;

    public StoredRow Row(RowSource source, RowKey key)
    {
        if (!_rows.TryGetValue((source, key), out var row))
        {
            row = new StoredRow(source, key);
            _rows[(source, key)] = row;
        }

        return row;
    }

    public HashSet<StoredRow> RequestedRows() => [.. _requests.Select(request => request.Row)];

    /// <summary>Takes all requests, for the caller to answer, if they are all about this row. Otherwise null.</summary>
    public Fact[]? TakeRequestsOf(StoredRow row)
    {
        if (!_requests.TrueForAll(request => request.Row == row))
        {
            return null;
        }

        Fact[] facts = [.. _requests.Select(request => request.Fact).Distinct()];
        _requests.Clear();
        return facts;
    }

    public void Request(StoredRow row, Fact fact, bool unless)
    {
        if (!unless)
        {
            _requests.Add((row, fact));
        }
    }

    /// <summary>
    /// Takes back the requests after the first <paramref name="keep"/>: the answer did not need them.
    /// </summary>
    public void Withdraw(int keep) => _requests.RemoveRange(keep, _requests.Count - keep);

    /// <summary>
    /// Reads, fetches what that asked for, and reads again, until nothing more is asked. The rounds follow the policy's
    /// depth, not the rows.
    /// </summary>
    /// <param name="user">Supplies the user's values.</param>
    /// <param name="read">Gives the result.</param>
    /// <param name="prefetch">Makes further requests for a round that takes place anyway.</param>
    /// <param name="async">Whether to wait asynchronously.</param>
    /// <param name="cancellation">Cancels the queries.</param>
    public async ValueTask<T> Resolve<T>(
        Interpreter user,
        Func<T> read,
        Action? prefetch,
        bool async,
        CancellationToken cancellation
    )
    {
        while (true)
        {
            _requests.Clear();
            var result = read();
            if (_requests.Count == 0)
            {
                return result;
            }

            prefetch?.Invoke();
            await FetchRequested(user, async, cancellation).ConfigureAwait(false);
        }
    }

    /// <summary>One round of <see cref="Resolve"/>, for a caller that has read already.</summary>
    public async ValueTask FetchRequested(Interpreter user, bool async, CancellationToken cancellation)
    {
        var open = _requests.Where(request => request.Row.Found != false);
        foreach (var table in open.GroupBy(request => request.Row.Source).ToList())
        {
            List<StoredRow> rows = [.. table.Select(request => request.Row).Distinct()];
            Fact[] facts = [.. table.Select(request => request.Fact).Distinct()];
            await Fetch(table.Key, rows, facts, user, async, cancellation).ConfigureAwait(false);
        }
    }

    private async ValueTask Fetch(
        RowSource source,
        List<StoredRow> rows,
        Fact[] facts,
        Interpreter user,
        bool async,
        CancellationToken cancellation
    )
    {
        var query = Cache.For(binding, source, facts, async);
        var results = await query.Run(binding, rows, user, cancellation).ConfigureAwait(false);
        List<StoredRow>? unmatched = null;
        foreach (var row in rows)
        {
            var values =
                rows.Count == 1 && query.HasTextKey
                    ? results.Values.FirstOrDefault()
                    : results.GetValueOrDefault(row.Key);
            if (values is null && query.HasTextKey && results.Count > 0)
            {
                (unmatched ??= []).Add(row);
                continue;
            }

            row.Found = values is not null;
            if (values is not null)
            {
                row.Add(facts, query.Read(values));
            }
        }

        if (unmatched is null)
        {
            return;
        }

        // The database may answer for "OPS" with the row "ops". Only it knows its collation, so it is asked about ever
        // fewer keys.
        var size = unmatched.Count < rows.Count ? unmatched.Count : (rows.Count + 1) / 2;
        foreach (var part in unmatched.Chunk(size))
        {
            await Fetch(source, [.. part], facts, user, async, cancellation).ConfigureAwait(false);
        }
    }
}
