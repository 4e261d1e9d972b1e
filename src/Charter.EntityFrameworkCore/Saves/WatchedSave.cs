using Charter.EntityFrameworkCore.Checks;
using Charter.EntityFrameworkCore.Locks;
using Charter.Hosting;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Update;

namespace Charter.EntityFrameworkCore.Saves;

/// <summary>Puts a save's records to the rules that last for a block of code, before anything is written.</summary>
internal sealed class WatchedSave(ContextBinding binding, bool async, CancellationToken cancellation)
{
    /// <returns>False when locks were lost, and the save must be checked again.</returns>
    public async ValueTask<bool> Demand(IList<IUpdateEntry> entries, SaveLocks rows, RowLocks locks)
    {
        if (RecordWatch.Current is not { } watch)
        {
            return true;
        }

        var records = entries
            .Select(entry => binding.Tracked.OwnerOf(entry.ToEntityEntry()))
            .OfType<EntityEntry>()
            .Where(entry => watch.Concerns(entry.Entity, isNew: entry.State == EntityState.Added))
            .DistinctBy(entry => entry.Entity, ReferenceEqualityComparer.Instance)
            .ToLookup(entry => entry.State == EntityState.Added);
        var existing = records[false].ToList();
        var facts = new FactStore(binding);
        if (
            existing.Count > 0
            && !await rows.TryTake(existing.Select(RowChange.Of), locks, facts).ConfigureAwait(false)
        )
        {
            return false;
        }

        await watch
            .Demand([.. records[true].Select(entry => entry.Entity)], areNew: true, async, cancellation)
            .ConfigureAwait(false);
        if (existing.Count > 0)
        {
            // An attached object says whatever its maker liked, so the stored row has to pass as well.
            var stored = await Stored(watch.Access, existing, facts).ConfigureAwait(false);
            var changed = existing.Where(entry => entry.State != EntityState.Deleted).Select(entry => entry.Entity);
            await watch.Demand([.. stored, .. changed], areNew: false, async, cancellation).ConfigureAwait(false);
        }

        return true;
    }

    private ValueTask<List<object>> Stored(Access access, List<EntityEntry> entries, FactStore facts)
    {
        var interpreter = new RowInterpreter(access, binding, facts, trustsTrackedRows: false);
        var rows = entries.ConvertAll(new StoredValues(interpreter).RowOf);
        List<object> Read() => [.. rows.Select(row => interpreter.Fetch(row, Fact.Instance)).OfType<object>()];
        return facts.Resolve(interpreter, Read, null, async, cancellation);
    }
}
