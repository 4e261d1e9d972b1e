using System.Reflection;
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
        var shape = typeof(TResult).IsGenericType ? typeof(TResult).GetGenericTypeDefinition() : null;
        var (name, type) =
            shape == typeof(IEnumerable<>) ? (nameof(Rows), typeof(TResult).GenericTypeArguments[0])
            : shape == typeof(IAsyncEnumerable<>) ? (nameof(RowsAsync), typeof(TResult).GenericTypeArguments[0])
            : shape == typeof(Task<>) ? (nameof(OneAsync), typeof(TResult).GenericTypeArguments[0])
            : (nameof(One), typeof(TResult));
        if (type.IsPrimitive || type == typeof(string))
        {
            return run;
        }

        var check = typeof(WatchedQuery)
            .GetMethod(name, BindingFlags.NonPublic | BindingFlags.Static)!
            .MakeGenericMethod(type)
            .CreateDelegate<Func<TResult, QueryContext, RecordWatch, TResult>>();
        return context =>
            RecordWatch.Current is { WantsLoads: true } watch && !ContextBinding.Of(context.Context).IsUnchecked
                ? check(run(context), context, watch)
                : run(context);
    }

    private static T One<T>(T result, QueryContext context, RecordWatch watch)
    {
        Demand([result], context, watch, async: false, default).Now();
        return result;
    }

    private static async Task<T> OneAsync<T>(Task<T> query, QueryContext context, RecordWatch watch)
    {
        var result = await query.ConfigureAwait(false);
        await Demand([result], context, watch, async: true, context.CancellationToken).ConfigureAwait(false);
        return result;
    }

    // A check may need the connection, so the rows are read to their end first.
    private static IEnumerable<T> Rows<T>(IEnumerable<T> query, QueryContext context, RecordWatch watch)
    {
        var rows = query.ToList();
        Demand(rows.Cast<object?>(), context, watch, async: false, default).Now();
        foreach (var row in rows)
        {
            yield return row;
        }
    }

    private static IAsyncEnumerable<T> RowsAsync<T>(IAsyncEnumerable<T> query, QueryContext context, RecordWatch watch)
    {
        return Read();

        async IAsyncEnumerable<T> Read([EnumeratorCancellation] CancellationToken cancellation = default)
        {
            var rows = await query.ToListAsync(cancellation).ConfigureAwait(false);
            await Demand(rows.Cast<object?>(), context, watch, async: true, cancellation).ConfigureAwait(false);
            foreach (var row in rows)
            {
                yield return row;
            }
        }
    }

    private static ValueTask Demand(
        IEnumerable<object?> results,
        QueryContext context,
        RecordWatch watch,
        bool async,
        CancellationToken cancellation
    ) => watch.Demand(ResultGraph.EntitiesIn(results, context.Context.Model), areNew: false, async, cancellation);
}
