using Charter.EntityFrameworkCore.Saves;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace Charter.EntityFrameworkCore.Infrastructure;

/// <summary>
/// Keeps the conflict of a <see cref="VersionedWrite"/> from the app's interceptors, which come after this one. They
/// might suppress it, and the save is yet to be done again.
/// </summary>
internal sealed class VersionConflictWatcher : SaveChangesInterceptor
{
    public override InterceptionResult ThrowingConcurrencyException(
        ConcurrencyExceptionEventData eventData,
        InterceptionResult result
    ) =>
        VersionedWrite.Of(ContextBinding.Of(eventData.Context!))?.Expected is null ? result : throw eventData.Exception;

    public override ValueTask<InterceptionResult> ThrowingConcurrencyExceptionAsync(
        ConcurrencyExceptionEventData eventData,
        InterceptionResult result,
        CancellationToken cancellationToken = default
    ) => new(ThrowingConcurrencyException(eventData, result));
}
