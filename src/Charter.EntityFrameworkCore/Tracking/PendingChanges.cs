using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Update;

namespace Charter.EntityFrameworkCore.Tracking;

/// <summary>
/// The changes that were waiting to be saved when an unchecked scope began. They are still the user's.
/// </summary>
internal sealed class PendingChanges
{
    /// <summary>
    /// For each entity, the columns that were modified. Null when the whole row was added or deleted.
    /// </summary>
    private readonly Dictionary<object, HashSet<IProperty>?> _changed = new(ReferenceEqualityComparer.Instance);

    private PendingChanges(List<EntityEntry> entries)
    {
        foreach (var entry in entries)
        {
            var modified = entry.Metadata.GetFlattenedProperties().Where(column => entry.Property(column).IsModified);
            _changed[entry.Entity] = entry.State == EntityState.Modified ? [.. modified] : null;
        }
    }

    /// <summary>Null when there are none, or when nobody is acting.</summary>
    public static PendingChanges? Of(ContextBinding binding)
    {
        if (!binding.Map.HasGuards || binding.Tracked.Entries().Count == 0)
        {
            return null;
        }

        // Only the edition that checks them may bind a context for it, or detect what the app has chosen not to.
        var isStrict = binding.Policy.Edition.IsStrict;
        var acting = binding.IsBound || isStrict ? binding.Bound : null;
        if (acting is not { Roles.IsUnrestricted: false })
        {
            return null;
        }

        if (isStrict || binding.Context.ChangeTracker.AutoDetectChangesEnabled)
        {
            binding.Context.ChangeTracker.DetectChanges();
        }

        var changed = binding.Tracked.Entries().FindAll(entry => entry.State != EntityState.Unchanged);
        return changed.Count == 0 ? null : new PendingChanges(changed);
    }

    public bool Contains(IUpdateEntry entry) => _changed.ContainsKey(entry.ToEntityEntry().Entity);

    /// <summary>False for a column that only the code inside the scope has changed.</summary>
    public bool Contains(IUpdateEntry entry, IPropertyBase member) =>
        member is not IProperty column
        || _changed.GetValueOrDefault(entry.ToEntityEntry().Entity)?.Contains(column) != false;
}
