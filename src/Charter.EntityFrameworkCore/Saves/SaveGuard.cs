using System.Data.Common;
using Charter.EntityFrameworkCore.Checks;
using Charter.EntityFrameworkCore.Locks;
using Microsoft.EntityFrameworkCore.Storage;
using Microsoft.EntityFrameworkCore.Update;

namespace Charter.EntityFrameworkCore.Saves;

/// <summary>Checks a save, and has the provider write it while its rows are still as they were checked.</summary>
internal sealed class SaveGuard(
    ContextBinding binding,
    IDatabase provider,
    IList<IUpdateEntry> entries,
    bool async,
    CancellationToken cancellation
)
{
    /// <exception cref="AccessDeniedException">Some changes are refused.</exception>
    public async ValueTask<int> Save()
    {
        binding.ClearCachedFacts();
        binding.Tracked.Saving();
        var toCheck = binding.IsUnchecked ? PendingEntries() : [.. entries];
        var written =
            toCheck.Count == 0
                ? await Write(entries).ConfigureAwait(false)
                : await TryWithoutLocks(toCheck).ConfigureAwait(false)
                    ?? await WithLocks(toCheck).ConfigureAwait(false);
        binding.Pending = null;
        return written;
    }

    private List<IUpdateEntry> PendingEntries()
    {
        if (binding.Pending is not { } pending)
        {
            return [];
        }

        var found = entries.Where(pending.Contains).ToList();
        var guarded = new ChangeSet(binding, found).FirstGuarded;
        var edition = binding.Policy.Edition;
        var isChecked = guarded is null
            ? edition.IsStrict
            : edition.Refuses(SaveHazards.PendingChanges(guarded), binding.Loggers);
        return isChecked ? found : [];
    }

    /// <returns>Null when nothing has been written, and the save needs locks.</returns>
    private async ValueTask<int?> TryWithoutLocks(List<IUpdateEntry> toCheck)
    {
        if (
            provider is not RelationalDatabase
            || VersionedWrite.Of(binding) is not { } versioned
            || !VersionedWrite.Suits(binding, entries)
        )
        {
            return null;
        }

        try
        {
            return await TryCheckVersion(toCheck, versioned).ConfigureAwait(false)
                ? await Write(entries).ConfigureAwait(false)
                : null;
        }
        catch (DbUpdateConcurrencyException) when (versioned.Expected is not null)
        {
            UnmarkAppended();
            return null;
        }
        finally
        {
            versioned.Expected = null;
        }
    }

    /// <summary>Decides the save, and tells the write which version to expect. False when that is not enough.</summary>
    private async ValueTask<bool> TryCheckVersion(List<IUpdateEntry> toCheck, VersionedWrite versioned)
    {
        try
        {
            if (await SaveCheck.Start(binding, toCheck, async, cancellation).ConfigureAwait(false) is not { } check)
            {
                return true;
            }

            if (!check.DependsOnlyOn(entries[0]))
            {
                return false;
            }

            if (check.MayPassAsLoaded())
            {
                if (check.PassesAsLoaded(entries[0]) is { } columns)
                {
                    versioned.ExpectAsLoaded(entries[0], columns);
                    return true;
                }

                check = (await SaveCheck.Start(binding, toCheck, async, cancellation).ConfigureAwait(false))!;
            }

            var row = check.RequestVersion();
            await check.Decide(entries).ConfigureAwait(false);
            if (row is null)
            {
                return true;
            }

            if (row.TryGet(RowVersion.Stored, out var stored) && stored is uint version)
            {
                versioned.ExpectVersion(version);
            }

            return versioned.Expected is not null;
        }
        catch (DbException error)
        {
            return VersionedWrite.HasNoVersions(toCheck[0].EntityType, error) ? false : throw CheckFailed(error);
        }
    }

    /// <summary>
    /// Undoes what the provider did to the entries that share a table row with the one that it tried to write.
    /// </summary>
    private void UnmarkAppended()
    {
        while (entries.Count > 1)
        {
            entries[1].EntityState = EntityState.Unchanged;
            entries.RemoveAt(1);
        }
    }

    private ValueTask<int> WithLocks(List<IUpdateEntry> toCheck)
    {
        var rows = new SaveLocks(binding, entries);
        SaveCheck? check = null;
        return RowLocks.CheckAndWrite(binding, Check, () => WriteWithout(check?.Skipped), async, cancellation);

        async ValueTask<bool> Check(RowLocks locks)
        {
            try
            {
                check = await SaveCheck.Start(binding, toCheck, async, cancellation).ConfigureAwait(false);
                var watched = new WatchedSave(binding, async, cancellation);
                return (check is null || await check.DecideUnder(locks, rows, entries).ConfigureAwait(false))
                    && await watched.Demand(toCheck, rows, locks).ConfigureAwait(false);
            }
            catch (DbException error)
            {
                throw CheckFailed(error);
            }
        }
    }

    // A deadlock or a serialization failure that the write would have met arrives as it would from there.
    private DbUpdateException CheckFailed(DbException error) =>
        new("The rows of the save could not be checked. See the inner exception.", error, [.. entries]);

    private async ValueTask<int> WriteWithout(HashSet<object>? skipped)
    {
        if (skipped is not { Count: > 0 })
        {
            return await Write(entries).ConfigureAwait(false);
        }

        List<IUpdateEntry> rest = [.. entries.Where(entry => !skipped.Contains(entry.ToEntityEntry().Entity))];
        var count = rest.Count;
        var written = await Write(rest).ConfigureAwait(false);

        // The provider appends entries that share a table row with a written one, for EF Core to accept as well.
        foreach (var appended in rest.Skip(count))
        {
            entries.Add(appended);
        }

        return written;
    }

    private ValueTask<int> Write(IList<IUpdateEntry> all) =>
        async ? new(provider.SaveChangesAsync(all, cancellation)) : new(provider.SaveChanges(all));
}
