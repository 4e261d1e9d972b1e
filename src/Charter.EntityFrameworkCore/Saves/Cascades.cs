using Charter.Checks;
using Charter.EntityFrameworkCore.Checks;
using Charter.EntityFrameworkCore.Tracking;
using Microsoft.EntityFrameworkCore.ChangeTracking;

namespace Charter.EntityFrameworkCore.Saves;

/// <summary>
/// Tells the changes that follow from deleting another row. The database makes them unasked when the rows are not
/// loaded, so they need no privilege of their own when they are. Stored foreign keys decide, since an attached object
/// can claim any parent.
/// </summary>
internal sealed class Cascades(RowInterpreter interpreter, ChangeSet changes)
{
    private readonly Dictionary<object, (List<EntityEntry> Parents, bool Known)> _parents = new(
        ReferenceEqualityComparer.Instance
    );
    private readonly HashSet<object> _cascaded = new(ReferenceEqualityComparer.Instance);
    private readonly StoredValues _stored = new(interpreter);

    public void Reset() => _parents.Clear();

    /// <summary>
    /// Whether the row goes because of a deletion that is decided on its own. Rows in a ring do not excuse each other.
    /// </summary>
    public bool? Deletes(EntityEntry entry)
    {
        var known = true;
        var seen = new HashSet<object>(ReferenceEqualityComparer.Instance) { entry.Entity };
        var pending = new Stack<EntityEntry>([entry]);
        while (pending.TryPop(out var next))
        {
            var (parents, complete) = ParentsOf(next);
            if (next != entry && (_cascaded.Contains(next.Entity) || (complete && parents.Count == 0)))
            {
                _cascaded.Add(entry.Entity);
                return true;
            }

            known &= complete;
            foreach (var parent in Unseen(parents, seen))
            {
                pending.Push(parent);
            }

            // Each parent that the tracker names is asked about in this round too, however deep the tree is.
            if (!complete)
            {
                foreach (var parent in Unseen(ClaimedParents(next), seen))
                {
                    Prefetch(parent, seen);
                }
            }
        }

        return known ? false : null;
    }

    /// <summary>
    /// Whether the member is a foreign key that becomes null because the row it points at is deleted.
    /// </summary>
    public bool? Clears(RowChange change, StoredRow row, IPropertyBase member, DeleteBehavior behavior)
    {
        if (member is not IProperty property || change.Entry!.Property(property).CurrentValue is not null)
        {
            return false;
        }

        bool? clears = false;
        foreach (var key in property.GetContainingForeignKeys())
        {
            if (key.DeleteBehavior == behavior && changes.DeletesAny(key.PrincipalKey))
            {
                clears |= PointsAtDeleted(key.PrincipalKey, StoredKey(row, key));
            }
        }

        return clears;
    }

    private static List<EntityEntry> Unseen(IEnumerable<EntityEntry> entries, HashSet<object> seen) =>
        [.. entries.Where(entry => seen.Add(entry.Entity))];

    private static IEnumerable<IForeignKey> CascadingKeys(EntityEntry entry) =>
        entry
            .Metadata.GetForeignKeys()
            .Where(key =>
                key.DeleteBehavior is DeleteBehavior.Cascade or DeleteBehavior.ClientCascade && !key.IsBaseLinking()
            );

    private bool? PointsAtDeleted(IKey key, object?[] values) =>
        values.Contains(Interpreter.Unknown) ? null
        : changes.Deleted(key, RowKey.Of(values)) is { } parent ? _stored.IsAsClaimed(parent, key)
        : false;

    private void Prefetch(EntityEntry start, HashSet<object> seen)
    {
        var pending = new Stack<EntityEntry>([start]);
        while (pending.TryPop(out var next))
        {
            var isNew = !_parents.ContainsKey(next.Entity);
            ParentsOf(next);
            foreach (var parent in isNew ? Unseen(ClaimedParents(next), seen) : [])
            {
                pending.Push(parent);
            }
        }
    }

    private IEnumerable<EntityEntry> ClaimedParents(EntityEntry entry) =>
        CascadingKeys(entry)
            .Select(key => changes.Deleted(key.PrincipalKey, RowKey.Original(entry, key.Properties)))
            .OfType<EntityEntry>();

    private object?[] StoredKey(StoredRow row, IForeignKey key) =>
        [.. key.Properties.Select(property => interpreter.Column(row, property))];

    private (List<EntityEntry> Parents, bool Known) ParentsOf(EntityEntry entry)
    {
        if (_parents.TryGetValue(entry.Entity, out var found))
        {
            return found;
        }

        var row = _stored.RowOf(entry);
        List<EntityEntry> parents = [];
        var known = true;
        foreach (var key in CascadingKeys(entry))
        {
            var values = StoredKey(row, key);
            var isDeleted = PointsAtDeleted(key.PrincipalKey, values);
            known &= isDeleted is not null;
            if (isDeleted == true)
            {
                parents.Add(changes.Deleted(key.PrincipalKey, RowKey.Of(values))!);
            }
        }

        parents.RemoveAll(parent => parent.Entity == entry.Entity);
        _parents[entry.Entity] = (parents, known);
        return (parents, known);
    }
}
