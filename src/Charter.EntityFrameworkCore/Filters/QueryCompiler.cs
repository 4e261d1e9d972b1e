using Microsoft.EntityFrameworkCore.Query;
using Microsoft.EntityFrameworkCore.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>Has the provider compile a query that Charter has finished with.</summary>
internal sealed class QueryCompiler(Func<IDatabase> provider)
{
    /// <summary>What is to be done to the query in hand once EF Core has expanded its navigations.</summary>
    public Func<Expression, Expression>? AfterExpansion { get; private set; }

    public static QueryCompiler Of(ContextBinding binding) => binding.Services.GetRequiredService<QueryCompiler>();

    public Func<QueryContext, TResult> Compile<TResult>(
        Expression query,
        bool async,
        Func<Expression, Expression>? afterExpansion = null
    )
    {
        AfterExpansion = afterExpansion;
        if (UnfilteredRows.AreIn(query))
        {
            var then = afterExpansion ?? (expanded => expanded);
            AfterExpansion = expanded => then(UnfilteredRows.Unmark(expanded, root => root));
        }

        try
        {
            return provider().CompileQuery<TResult>(query, async);
        }
        finally
        {
            AfterExpansion = null;
        }
    }
}

/// <summary>Gives <see cref="QueryCompiler.AfterExpansion"/> its turn after the provider's own preprocessing.</summary>
internal sealed class GuardedPreprocessorFactory(
    IQueryTranslationPreprocessorFactory inner,
    QueryTranslationPreprocessorDependencies dependencies,
    QueryCompiler compiler
) : IQueryTranslationPreprocessorFactory
{
    public QueryTranslationPreprocessor Create(QueryCompilationContext queryCompilationContext) =>
        compiler.AfterExpansion is { } after
            ? new Preprocessor(inner.Create(queryCompilationContext), after, dependencies, queryCompilationContext)
            : inner.Create(queryCompilationContext);

    private sealed class Preprocessor(
        QueryTranslationPreprocessor inner,
        Func<Expression, Expression> after,
        QueryTranslationPreprocessorDependencies dependencies,
        QueryCompilationContext context
    ) : QueryTranslationPreprocessor(dependencies, context)
    {
        public override Expression Process(Expression query) => after(inner.Process(query));
    }
}
