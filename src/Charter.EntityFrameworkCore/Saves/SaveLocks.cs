using Charter.EntityFrameworkCore.Checks;
using Charter.EntityFrameworkCore.Locks;
using Charter.EntityFrameworkCore.Tracking;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Update;

namespace Charter.EntityFrameworkCore.Saves;

/// <summary>
/// The rows that a save locks. With the checked ones go all that it will write, guarded or not: to wait for one of
/// those later, while holding a row that EF Core would write after it, could be a deadlock.
/// </summary>
internal sealed class SaveLocks(ContextBinding binding, IList<IUpdateEntry> entries)
{
    /// <inheritdoc cref="RowLocks.TryTake"/>
    public async ValueTask<bool> TryTake(IEnumerable<RowChange> read, RowLocks locks, FactStore facts)
    {
        if (!await locks.TryTake(Rows(read)).ConfigureAwait(false))
        {
            return false;
        }

        foreach (var row in locks.Absent)
        {
            facts.Row(new RowSource(row.Type.GetRootType(), row.Key, Filtered: false), row.Values).Found = false;
        }

        return true;
    }

    private static RowLock? LockOf(EntityEntry entry, LockPurpose purpose)
    {
        var key = entry.Metadata.FindPrimaryKey()!;
        return RowKey.Original(entry, key.Properties) is { } values
            ? new RowLock(entry.Metadata, key, values, purpose)
            : null;
    }

    private IEnumerable<RowLock> Rows(IEnumerable<RowChange> read)
    {
        HashSet<(IKey, RowKey)> written = [];
        foreach (var row in entries.Select(WrittenBy).OfType<RowLock>().OrderByDescending(row => row.Purpose))
        {
            if (written.Add((row.Key, row.Values)))
            {
                yield return row;
            }
        }

        foreach (var change in read)
        {
            if (change.Key is var (key, values) && !written.Contains((key, values)))
            {
                yield return new RowLock(change.Type, key, values, LockPurpose.Check);
            }
        }
    }

    /// <summary>The stored row that an entry writes. Null if it only inserts one.</summary>
    private RowLock? WrittenBy(IUpdateEntry update)
    {
        var entry = update.ToEntityEntry();
        var type = update.EntityType;
        if (type.IsOwned() && type.GetTableName() == ChangeSet.OwningMember(type).DeclaringEntityType.GetTableName())
        {
            var owner = binding.Tracked.OwnerOf(entry);
            return owner is null or { State: EntityState.Added } ? null : LockOf(owner, LockPurpose.Update);
        }

        // A row that is deleted and added again under one key reaches the database as one update.
        if (update.SharedIdentityEntry is not null || update.EntityState == EntityState.Modified)
        {
            return LockOf(entry, LockPurpose.Update);
        }

        return update.EntityState == EntityState.Deleted ? LockOf(entry, LockPurpose.Delete) : null;
    }
}
