using System.Data.Common;
using Charter.EntityFrameworkCore.Filters;
using Microsoft.EntityFrameworkCore.Query;
using Microsoft.Extensions.DependencyInjection;

namespace Charter.EntityFrameworkCore.Checks;

/// <summary>A compiled query of Charter's own, which selects an array of values for each row.</summary>
internal sealed class ValuesQuery
{
    private readonly Func<QueryContext, IEnumerable<object?[]>>? _run;
    private readonly Func<QueryContext, IAsyncEnumerable<object?[]>>? _runAsync;

    public ValuesQuery(
        ContextBinding binding,
        Expression query,
        bool async,
        Func<Expression, Expression>? afterExpansion = null
    )
    {
        var compiler = QueryCompiler.Of(binding);
        if (async)
        {
            _runAsync = compiler.Compile<IAsyncEnumerable<object?[]>>(query, async, afterExpansion);
        }
        else
        {
            _run = compiler.Compile<IEnumerable<object?[]>>(query, async, afterExpansion);
        }
    }

    public static QueryContext NewContext(ContextBinding binding, CancellationToken cancellation)
    {
        var context = binding.Services.GetRequiredService<IQueryContextFactory>().Create();
        context.CancellationToken = cancellation;
        return context;
    }

    public async ValueTask<List<object?[]>> Run(QueryContext context)
    {
        try
        {
            return _runAsync is null
                ? [.. _run!(context)]
                : await _runAsync(context).ToListAsync(context.CancellationToken).ConfigureAwait(false);
        }
        catch (Exception error) when (IsConnectionBusy(error))
        {
            throw new InvalidOperationException(
                "This check needs the database, and the context's connection is still reading another query. "
                    + "Read that query to its end first, with ToListAsync or ToList, "
                    + "or select the answers with its rows, with WithPermissions.",
                error
            );
        }
    }

    // Charter references no provider, so it cannot name their types.
    private static bool IsConnectionBusy(Exception error) =>
        error is DbException
            ? error.GetType().Name == "NpgsqlOperationInProgressException"
            : error is InvalidOperationException && error.Message.Contains("open DataReader", StringComparison.Ordinal);
}
