using System.Runtime.CompilerServices;
using Charter.Checks;
using Charter.Hosting;
using Microsoft.EntityFrameworkCore.Query;

namespace Charter.EntityFrameworkCore.Queries;

/// <summary>
/// Puts a query's records to the rules that last for a block of code, before that code sees any of them.
/// </summary>
internal static class WatchedQuery
{
    public static Func<QueryContext, TResult> Around<TResult>(Func<QueryContext, TResult> run)
    {
        var type = ResultShape.ElementOf<TResult>();
        if (type.IsPrimitive || type == typeof(string))
        {
            return run;
        }

        var check = ResultShape.Handler<TResult, Watching>(typeof(WatchedQuery));
        return context =>
            RecordWatch.Current is { WantsLoads: true } watch && !ContextBinding.Of(context.Context).IsUnchecked
                ? check(run(context), new Watching(context, watch))
                : run(context);
    }

    private static T One<T>(T result, Watching watching)
    {
        watching.Demand([result], async: false, default).Now();
        return result;
    }

    private static async Task<T> OneAsync<T>(Task<T> query, Watching watching)
    {
        var result = await query.ConfigureAwait(false);
        await watching.Demand([result], async: true, watching.Context.CancellationToken).ConfigureAwait(false);
        return result;
    }

    // A check may need the connection, so the rows are read to their end first.
    private static IEnumerable<T> Rows<T>(IEnumerable<T> query, Watching watching)
    {
        var rows = query.ToList();
        watching.Demand(rows.Cast<object?>(), async: false, default).Now();
        foreach (var row in rows)
        {
            yield return row;
        }
    }

    private static IAsyncEnumerable<T> RowsAsync<T>(IAsyncEnumerable<T> query, Watching watching)
    {
        return Read();

        async IAsyncEnumerable<T> Read([EnumeratorCancellation] CancellationToken cancellation = default)
        {
            var rows = await query.ToListAsync(cancellation).ConfigureAwait(false);
            await watching.Demand(rows.Cast<object?>(), async: true, cancellation).ConfigureAwait(false);
            foreach (var row in rows)
            {
                yield return row;
            }
        }
    }

    private sealed record Watching(QueryContext Context, RecordWatch Watch)
    {
        public ValueTask Demand(IEnumerable<object?> results, bool async, CancellationToken cancellation) =>
            Watch.Demand(ResultGraph.EntitiesIn(results, Context.Context.Model), areNew: false, async, cancellation);
    }
}
