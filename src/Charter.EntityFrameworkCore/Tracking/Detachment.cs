using System.Collections;
using Microsoft.EntityFrameworkCore.ChangeTracking;

namespace Charter.EntityFrameworkCore.Tracking;

/// <summary>
/// Detaches rows and clears the navigations that lead to them, without making any change that a save would write.
/// </summary>
/// <param name="binding">The context.</param>
/// <param name="all">All its entries.</param>
/// <param name="untouched">The objects whose navigations stay as they are.</param>
internal sealed class Detachment(ContextBinding binding, List<EntityEntry> all, HashSet<object> untouched)
{
    private readonly HashSet<object> _leaving = new(ReferenceEqualityComparer.Instance);

    /// <summary>False when some rows had to stay, because a row with unsaved changes cannot let go of them.</summary>
    public bool Run(IEnumerable<object> rows)
    {
        _leaving.UnionWith(rows);
        var complete = HandleIdentifyingDependents();
        var tracker = binding.Context.ChangeTracker;
        var detectsChanges = tracker.AutoDetectChangesEnabled;
        var cascadeTiming = tracker.CascadeDeleteTiming;
        var orphanTiming = tracker.DeleteOrphansTiming;
        tracker.AutoDetectChangesEnabled = false;
        tracker.CascadeDeleteTiming = CascadeTiming.Never;
        tracker.DeleteOrphansTiming = CascadeTiming.Never;
        try
        {
            DetachLeaving();
        }
        finally
        {
            tracker.AutoDetectChangesEnabled = detectsChanges;
            tracker.CascadeDeleteTiming = cascadeTiming;
            tracker.DeleteOrphansTiming = orphanTiming;
        }

        return complete;
    }

    // The order matters: EF Core deletes a row whose required reference to a row that is no longer tracked is cleared.
    private void DetachLeaving()
    {
        var entries = all.ToLookup(IsLeaving);
        var staying = entries[false];
        var references = staying.Where(entry => entry.State != EntityState.Deleted).SelectMany(ReferencesOut).ToList();
        var keyRestorers = references.ConvertAll(Clear);
        foreach (var entry in entries[true])
        {
            entry.State = EntityState.Detached;
        }

        foreach (var restoreKey in keyRestorers)
        {
            restoreKey();
        }

        var inverses = staying
            .Where(entry => !untouched.Contains(entry.Entity))
            .SelectMany(entry => entry.Navigations)
            .Where(navigation => navigation.Metadata is not INavigation { IsOnDependent: true });
        foreach (var inverse in inverses.ToList())
        {
            RemoveFrom(inverse);
        }
    }

    private static object? Content(NavigationEntry navigation) =>
        navigation.Metadata.IsShadowProperty()
            ? null
            : TrackedRows.Field(navigation.EntityEntry.Entity, navigation.Metadata);

    private static IForeignKey ForeignKey(NavigationEntry reference) => ((INavigation)reference.Metadata).ForeignKey;

    /// <summary>
    /// Clears a reference, and gives the action that puts its foreign key back once the target has gone.
    /// </summary>
    private static Action Clear(ReferenceEntry reference)
    {
        var keys = ForeignKey(reference)
            .Properties.Where(key => !key.IsKey())
            .Select(reference.EntityEntry.Property)
            .Select(key => (Key: key, key.CurrentValue, key.IsModified))
            .ToList();
        reference.CurrentValue = null;
        return () =>
        {
            foreach (var (key, value, wasModified) in keys)
            {
                key.CurrentValue = value;
                key.IsModified = wasModified;
            }

            reference.IsLoaded = false;
        };
    }

    private bool IsLeaving(EntityEntry entry) =>
        binding.Tracked.OwnerOf(entry) is { } owner && _leaving.Contains(owner.Entity);

    private IEnumerable<ReferenceEntry> ReferencesOut(EntityEntry entry) =>
        untouched.Contains(entry.Entity)
            ? []
            : entry.References.Where(reference =>
                reference.Metadata is INavigation { IsOnDependent: true }
                && Content(reference) is { } target
                && _leaving.Contains(target)
            );

    /// <summary>
    /// A row whose own key is its foreign key cannot lose that reference. It leaves too, or if it has changes, keeps
    /// its target.
    /// </summary>
    private bool HandleIdentifyingDependents()
    {
        HashSet<object> kept = new(ReferenceEqualityComparer.Instance);
        while (IdentifyingReferencesOut() is { Count: > 0 } bound)
        {
            foreach (var reference in bound)
            {
                var owner = binding.Tracked.OwnerOf(reference.EntityEntry);
                if (
                    owner is { State: EntityState.Unchanged }
                    && reference.EntityEntry.State == EntityState.Unchanged
                    && !kept.Contains(owner.Entity)
                )
                {
                    _leaving.Add(owner.Entity);
                }
                else
                {
                    kept.Add(Content(reference)!);
                    _leaving.Remove(Content(reference)!);
                }
            }
        }

        return kept.Count == 0;
    }

    private List<ReferenceEntry> IdentifyingReferencesOut() =>
        [
            .. all.Where(entry => !IsLeaving(entry))
                .SelectMany(ReferencesOut)
                .Where(reference => ForeignKey(reference).Properties.All(key => key.IsKey())),
        ];

    private void RemoveFrom(NavigationEntry navigation)
    {
        var content = Content(navigation);
        if (navigation.Metadata.IsCollection)
        {
            foreach (var element in (content as IEnumerable)?.Cast<object>().Where(_leaving.Contains).ToList() ?? [])
            {
                navigation.Metadata.GetCollectionAccessor()!.Remove(navigation.EntityEntry.Entity, element);
            }
        }
        else if (content is not null && _leaving.Contains(content))
        {
            navigation.CurrentValue = null;
        }
    }
}
