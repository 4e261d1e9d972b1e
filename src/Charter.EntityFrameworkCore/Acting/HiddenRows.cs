using System.Collections;
using Charter.EntityFrameworkCore.Checks;
using Charter.Interpreting;
using Charter.Language.Syntax;
using Microsoft.EntityFrameworkCore.ChangeTracking;

namespace Charter.EntityFrameworkCore.Acting;

/// <summary>
/// Takes out of the change tracker the rows that unchecked code put there and the user may not read. <c>Find</c> and
/// navigations would hand them out without any query to guard.
/// </summary>
internal sealed class HiddenRows : IDisposable
{
    private readonly ContextBinding _binding;
    private readonly HashSet<object> _visible;

    public HiddenRows(ContextBinding binding)
    {
        _binding = binding;
        _visible = new HashSet<object>(binding.Tracked.Entries().Select(entry => entry.Entity), ReferenceEqualityComparer.Instance);
        binding.Context.SavedChanges += Saved;
    }

    /// <summary>False when a row has unsaved changes, which detaching would lose. It is looked at again after the next save.</summary>
    public bool Detach(Access access)
    {
        List<EntityEntry> all;
        try
        {
            all = _binding.Tracked.Entries();
        }
        catch (ObjectDisposedException)
        {
            return true;
        }

        var loaded = all.Where(entry => _binding.Map.GuardsReads(entry.Metadata) && entry.Entity != access.User && !_visible.Contains(entry.Entity)).ToList();
        if (loaded.Count == 0)
        {
            return true;
        }

        if (_binding.Context.ChangeTracker.AutoDetectChangesEnabled)
        {
            _binding.Context.ChangeTracker.DetectChanges();
        }

        var changed = all.Where(entry => entry.State != EntityState.Unchanged).Select(entry => _binding.Tracked.OwnerOf(entry)?.Entity).ToHashSet(ReferenceEqualityComparer.Instance);
        var settled = loaded.Where(entry => !changed.Contains(entry.Entity)).ToList();
        var readable = Readable(access, settled);
        _visible.UnionWith(settled.Where((_, i) => readable[i]).Select(entry => entry.Entity));
        Remove(settled.Where((_, i) => !readable[i]).Select(entry => entry.Entity).ToHashSet(ReferenceEqualityComparer.Instance), all);
        return settled.Count == loaded.Count;
    }

    public void Dispose() => _binding.Context.SavedChanges -= Saved;

    private void Saved(object? sender, SavedChangesEventArgs e) => _binding.DetachHidden();

    private static bool[] Readable(Access access, List<EntityEntry> entries)
    {
        try
        {
            return access.Judge.HoldEach(access, [.. entries.Select(entry => access.Roles.Plan(Names.Read, entry.Metadata.ClrType))], [.. entries.Select(entry => entry.Entity)], async: false, default).Now();
        }
        catch (Exception error) when (error is InvalidOperationException or System.Data.Common.DbException)
        {
            // The scope may be ending because the database failed. Throwing would hide that error, so none counts as readable.
            return new bool[entries.Count];
        }
    }

    private void Remove(HashSet<object> hidden, List<EntityEntry> all)
    {
        if (hidden.Count == 0)
        {
            return;
        }

        var tracker = _binding.Context.ChangeTracker;
        var before = (tracker.AutoDetectChangesEnabled, tracker.CascadeDeleteTiming, tracker.DeleteOrphansTiming);
        (tracker.AutoDetectChangesEnabled, tracker.CascadeDeleteTiming, tracker.DeleteOrphansTiming) = (false, CascadeTiming.Never, CascadeTiming.Never);
        try
        {
            var leaving = all.ToLookup(entry => _binding.Tracked.OwnerOf(entry) is { } owner && hidden.Contains(owner.Entity));
            foreach (var entry in leaving[true])
            {
                entry.State = EntityState.Detached;
            }

            foreach (var navigation in leaving[false].SelectMany(entry => entry.Navigations))
            {
                Unlink(navigation, hidden);
            }
        }
        finally
        {
            (tracker.AutoDetectChangesEnabled, tracker.CascadeDeleteTiming, tracker.DeleteOrphansTiming) = before;
        }
    }

    private static void Unlink(NavigationEntry navigation, HashSet<object> hidden)
    {
        var entry = navigation.EntityEntry;
        var content = navigation.Metadata.IsShadowProperty() ? null : TrackedRows.Field(entry.Entity, navigation.Metadata);
        if (navigation.Metadata.IsCollection)
        {
            foreach (var element in (content as IEnumerable)?.Cast<object>().Where(hidden.Contains).ToList() ?? [])
            {
                navigation.Metadata.GetCollectionAccessor()!.Remove(entry.Entity, element);
            }
        }
        else if (content is not null && hidden.Contains(content))
        {
            // Clearing a reference clears its foreign key, which must stay as it is.
            var state = entry.State;
            var keys = navigation.Metadata is INavigation { IsOnDependent: true } reference
                ? reference.ForeignKey.Properties.Select(entry.Property).Select(key => (Key: key, key.CurrentValue, key.IsModified)).ToList()
                : [];
            navigation.CurrentValue = null;
            foreach (var (key, value, wasModified) in keys)
            {
                key.CurrentValue = value;
                key.IsModified = wasModified;
            }

            entry.State = state == EntityState.Modified ? entry.State : state;
            navigation.IsLoaded = false;
        }
    }
}
