using Charter.EntityFrameworkCore.Checks;
using Charter.EntityFrameworkCore.Tracking;
using Charter.Hosting;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Update;

namespace Charter.EntityFrameworkCore.Saves;

/// <summary>Puts a save's records to the rules that last for a block of code, before anything is written.</summary>
internal static class WatchedSave
{
    public static async ValueTask Demand(
        ContextBinding binding,
        IList<IUpdateEntry> entries,
        bool async,
        CancellationToken cancellation
    )
    {
        if (RecordWatch.Current is not { } watch || binding.IsUnchecked)
        {
            return;
        }

        var records = entries
            .Select(entry => binding.Tracked.OwnerOf(entry.ToEntityEntry()))
            .OfType<EntityEntry>()
            .Where(entry => watch.Concerns(entry.Entity, isNew: entry.State == EntityState.Added))
            .DistinctBy(entry => entry.Entity, ReferenceEqualityComparer.Instance)
            .ToLookup(entry => entry.State == EntityState.Added);
        await watch
            .Demand([.. records[true].Select(entry => entry.Entity)], areNew: true, async, cancellation)
            .ConfigureAwait(false);
        if (records.Contains(false))
        {
            // An attached object says whatever its maker liked, so the stored row has to pass as well.
            var stored = await Stored(binding, watch.Access, records[false], async, cancellation).ConfigureAwait(false);
            var changed = records[false]
                .Where(entry => entry.State != EntityState.Deleted)
                .Select(entry => entry.Entity);
            await watch.Demand([.. stored, .. changed], areNew: false, async, cancellation).ConfigureAwait(false);
        }
    }

    private static ValueTask<List<object>> Stored(
        ContextBinding binding,
        Access access,
        IEnumerable<EntityEntry> entries,
        bool async,
        CancellationToken cancellation
    )
    {
        var facts = new FactStore(binding);
        var interpreter = new RowInterpreter(access, binding, facts, trustsTrackedRows: false);
        var rows = entries.Select(new StoredValues(interpreter).RowOf).ToList();
        return facts.Resolve(
            interpreter,
            () => rows.Select(row => interpreter.Fetch(row, Fact.Instance)).OfType<object>().ToList(),
            null,
            async,
            cancellation
        );
    }
}
