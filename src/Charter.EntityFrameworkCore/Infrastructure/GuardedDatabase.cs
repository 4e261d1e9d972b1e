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
    public IDatabase Inner { get; } = inner;

    public int SaveChanges(IList<IUpdateEntry> entries)
    {
        SaveGuard.Demand(binding, entries, async: false, default).Now();
        WatchedSave.Demand(binding, entries, async: false, default).Now();
        return Inner.SaveChanges(entries);
    }

    public async Task<int> SaveChangesAsync(IList<IUpdateEntry> entries, CancellationToken cancellationToken = default)
    {
        await SaveGuard.Demand(binding, entries, async: true, cancellationToken).ConfigureAwait(false);
        await WatchedSave.Demand(binding, entries, async: true, cancellationToken).ConfigureAwait(false);
        return await Inner.SaveChangesAsync(entries, cancellationToken).ConfigureAwait(false);
    }

    // EF Core keeps the result for all contexts, and EF.CompileQuery keeps it for good. So it must decide each time it
    // runs.
    public Func<QueryContext, TResult> CompileQuery<TResult>(Expression query, bool async) =>
        WatchedQuery.Around<TResult>(new GuardedQuery<TResult>(query, async, binding.Map).Run);

    [Experimental("EF9100")]
    public Expression<Func<QueryContext, TResult>> CompileQueryExpression<TResult>(Expression query, bool async) =>
        throw new NotSupportedException(
            "A query that is precompiled at build time cannot depend on the user's roles. "
                + "Turn precompiled queries off for contexts with UseCharter."
        );
}
