using System.Diagnostics.CodeAnalysis;
using Charter.Checks;
using Charter.EntityFrameworkCore.Queries;
using Charter.EntityFrameworkCore.Saves;
using Microsoft.EntityFrameworkCore.Query;
using Microsoft.EntityFrameworkCore.Storage;
using Microsoft.EntityFrameworkCore.Update;

namespace Charter.EntityFrameworkCore.Infrastructure;

/// <summary>
/// Every query and save of a context passes through here. A save arrives after all interceptors and change
/// detection, inside the execution strategy, and before anything is written.
/// </summary>
internal sealed class GuardedDatabase(IDatabase inner, ContextBinding binding) : IDatabase
{
    private bool IsOutsideStrategy =>
        binding.Context.Database.AutoTransactionBehavior == AutoTransactionBehavior.Never
        && ExecutionStrategy.Current is null;

    public int SaveChanges(IList<IUpdateEntry> entries)
    {
        int Save() => new SaveGuard(binding, inner, entries, async: false, default).Save().Now();

        return IsOutsideStrategy ? new NoRetries(binding.Context).Execute(Save) : Save();
    }

    public Task<int> SaveChangesAsync(IList<IUpdateEntry> entries, CancellationToken cancellationToken = default)
    {
        Task<int> Save(CancellationToken cancellation) =>
            new SaveGuard(binding, inner, entries, async: true, cancellation).Save().AsTask();

        return IsOutsideStrategy
            ? new NoRetries(binding.Context).ExecuteAsync(Save, cancellationToken)
            : Save(cancellationToken);
    }

    // EF Core keeps the result for all contexts, and EF.CompileQuery keeps it for good. So it must decide each time it
    // runs.
    public Func<QueryContext, TResult> CompileQuery<TResult>(Expression query, bool async)
    {
        var map = binding.Map;
        var plain = new GuardedQuery<TResult>(query, async, map);
        if (!map.HasReadGuards || !SqlQueryGuard.IsNeeded(query, map))
        {
            return WatchedQuery.Around<TResult>(plain.Run);
        }

        var guarded = new Lazy<GuardedQuery<TResult>>(() => new(SqlQueryGuard.Guard(query, map), async, map));
        return WatchedQuery.Around<TResult>(context =>
        {
            var current = ContextBinding.Of(context.Context);
            var seesAll = current.IsUnchecked || current.Bound is { Roles.IsUnrestricted: true };
            return (seesAll ? plain : guarded.Value).Run(context);
        });
    }

    [Experimental("EF9100")]
    public Expression<Func<QueryContext, TResult>> CompileQueryExpression<TResult>(Expression query, bool async) =>
        throw new NotSupportedException(
            "A query that is precompiled at build time cannot depend on the user's roles. "
                + "Turn precompiled queries off for contexts with UseCharter."
        );

    /// <summary>
    /// Without automatic transactions, EF Core saves outside its execution strategy. The check's queries would each
    /// enter that, and one that retries refuses to start inside Charter's transaction.
    /// </summary>
    private sealed class NoRetries(DbContext context) : ExecutionStrategy(context, 0, TimeSpan.Zero)
    {
        protected override bool ShouldRetryOn(Exception exception) => false;
    }
}
