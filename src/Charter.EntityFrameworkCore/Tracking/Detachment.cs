using System.Collections;
using Microsoft.EntityFrameworkCore.ChangeTracking;

namespace Charter.EntityFrameworkCore.Tracking;

/// <summary>Detaches rows and clears the navigations that lead to them, without making any change that a save would write.</summary>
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
        var before = (tracker.AutoDetectChangesEnabled, tracker.CascadeDeleteTiming, tracker.DeleteOrphansTiming);
        (tracker.AutoDetectChangesEnabled, tracker.CascadeDeleteTiming, tracker.DeleteOrphansTiming) = (
            false,
            CascadeTiming.Never,
            CascadeTiming.Never
        );
        try
        {
            // The order matters: EF Core deletes a row whose required reference to a row that is no longer tracked is cleared.
            var entries = all.ToLookup(IsLeaving);
            var restore = entries[false]
                .Where(entry => entry.State != EntityState.Deleted)
                .SelectMany(ReferencesOut)
                .ToList()
                .ConvertAll(Clear);
            entries[true].ToList().ForEach(entry => entry.State = EntityState.Detached);
            restore.ForEach(action => action());
            entries[false]
                .Where(entry => !untouched.Contains(entry.Entity))
                .SelectMany(entry => entry.Navigations)
                .Where(navigation => navigation.Metadata is not INavigation { IsOnDependent: true })
                .ToList()
                .ForEach(RemoveFrom);
        }
        finally
        {
            (tracker.AutoDetectChangesEnabled, tracker.CascadeDeleteTiming, tracker.DeleteOrphansTiming) = before;
        }

        return complete;
    }

    private static object? Content(NavigationEntry navigation) =>
        navigation.Metadata.IsShadowProperty()
            ? null
            : TrackedRows.Field(navigation.EntityEntry.Entity, navigation.Metadata);

    private static IForeignKey ForeignKey(NavigationEntry reference) => ((INavigation)reference.Metadata).ForeignKey;

    /// <summary>Clears a reference, and gives the action that puts its foreign key back once the target has gone.</summary>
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

    /// <summary>A row whose own key is its foreign key cannot lose that reference. It leaves too, or if it has changes, keeps its target.</summary>
    private bool HandleIdentifyingDependents()
    {
        HashSet<object> kept = new(ReferenceEqualityComparer.Instance);
        while (
            all.Where(entry => !IsLeaving(entry))
                .SelectMany(ReferencesOut)
                .Where(reference => ForeignKey(reference).Properties.All(key => key.IsKey()))
                .ToList()
                is { Count: > 0 } bound
        )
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
