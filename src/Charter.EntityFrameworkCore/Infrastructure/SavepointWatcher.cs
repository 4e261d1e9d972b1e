using System.Data.Common;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace Charter.EntityFrameworkCore.Infrastructure;

/// <summary>Keeps a check from relying on rows that a rollback to a savepoint has undone.</summary>
internal sealed class SavepointWatcher : DbTransactionInterceptor
{
    public override void RolledBackToSavepoint(DbTransaction transaction, TransactionEventData eventData)
    {
        if (eventData.Context is { } context)
        {
            var binding = ContextBinding.Of(context);
            binding.ClearCachedFacts();
            binding.Tracked.MarkAllUnverified();
        }
    }

    public override Task RolledBackToSavepointAsync(
        DbTransaction transaction,
        TransactionEventData eventData,
        CancellationToken cancellationToken = default
    )
    {
        RolledBackToSavepoint(transaction, eventData);
        return Task.CompletedTask;
    }
}
