using Charter.Checks;
using Charter.EntityFrameworkCore.Checks;
using Charter.EntityFrameworkCore.Tracking;
using Microsoft.EntityFrameworkCore.ChangeTracking;

namespace Charter.EntityFrameworkCore.Saves;

/// <summary>
/// Tells the changes that follow from deleting another row. The database makes them unasked when the rows are not loaded, so
/// they need no privilege of their own when they are. Stored foreign keys decide, since an attached object can claim any parent.
/// </summary>
internal sealed class Cascades(RowInterpreter interpreter, ChangeSet changes)
{
    private readonly Dictionary<object, (List<EntityEntry> Parents, bool Known)> _parents = new(
        ReferenceEqualityComparer.Instance
    );
    private readonly HashSet<object> _cascaded = new(ReferenceEqualityComparer.Instance);
    private readonly StoredValues _stored = new(interpreter);

    public void Reset() => _parents.Clear();

    /// <summary>Whether the row goes because of a deletion that is decided on its own. Rows in a ring do not excuse each other.</summary>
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
            parents.Where(parent => seen.Add(parent.Entity)).ToList().ForEach(pending.Push);

            // Each parent that the tracker names is asked about in this round too, however deep the tree is.
            if (!complete)
            {
                ClaimedParents(next)
                    .Where(parent => seen.Add(parent.Entity))
                    .ToList()
                    .ForEach(parent => Prefetch(parent, seen));
            }
        }

        return known ? false : null;
    }

    /// <summary>Whether the member is a foreign key that becomes null because the row it points at is deleted.</summary>
    public bool? Clears(RowChange change, StoredRow row, IPropertyBase member)
    {
        bool? clears = false;
        if (member is IProperty property && change.Entry!.Property(property).CurrentValue is null)
        {
            foreach (
                var key in property
                    .GetContainingForeignKeys()
                    .Where(key => key.DeleteBehavior == DeleteBehavior.SetNull)
            )
            {
                var values = key.Properties.Select(part => interpreter.Column(row, part)).ToArray();
                clears |= PointsAtDeleted(key.PrincipalKey, values);
            }
        }

        return clears;
    }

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
            ClaimedParents(next).Where(parent => isNew && seen.Add(parent.Entity)).ToList().ForEach(pending.Push);
        }
    }

    private IEnumerable<EntityEntry> ClaimedParents(EntityEntry entry) =>
        CascadingKeys(entry)
            .Select(key =>
                changes.Deleted(
                    key.PrincipalKey,
                    RowKey.Of(key.Properties, property => entry.Property(property).OriginalValue)
                )
            )
            .OfType<EntityEntry>();

    private (List<EntityEntry> Parents, bool Known) ParentsOf(EntityEntry entry)
    {
        if (!_parents.TryGetValue(entry.Entity, out var known))
        {
            var primary = entry.Metadata.FindPrimaryKey()!;
            var row = interpreter.RecordRow(
                entry.Metadata,
                primary,
                RowKey.Of(primary.Properties, property => entry.Property(property).OriginalValue)!
            );
            var stored = CascadingKeys(entry)
                .Select(key =>
                    (
                        key.PrincipalKey,
                        Values: key.Properties.Select(property => interpreter.Column(row, property)).ToArray()
                    )
                )
                .ToList();
            var keys = stored.ToLookup(key => PointsAtDeleted(key.PrincipalKey, key.Values));
            var parents = keys[true]
                .Select(key => changes.Deleted(key.PrincipalKey, RowKey.Of(key.Values))!)
                .Where(parent => parent.Entity != entry.Entity);
            _parents[entry.Entity] = known = ([.. parents], !keys.Contains(null));
        }

        return known;
    }
}
