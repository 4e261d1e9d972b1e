using System.Collections;
using Charter.EntityFrameworkCore.Filters;
using Charter.EntityFrameworkCore.Mapping;
using Charter.EntityFrameworkCore.Tracking;
using Microsoft.EntityFrameworkCore.ChangeTracking;

namespace Charter.EntityFrameworkCore.Checks;

// Which rows a navigation leads to.
internal sealed partial class RowInterpreter
{
    private object? Principal(object row, INavigation reference, bool isUnfiltered)
    {
        var from = row as InMemoryRow;
        var foreignKey = reference.ForeignKey;
        var values = foreignKey
            .Properties.Select(column => from is null ? Column((StoredRow)row, column) : Column(from, column))
            .ToArray();
        if (values.Contains(Unknown))
        {
            return Array.IndexOf(values, null) >= 0 ? null : Unknown;
        }

        // Of an object that nothing tracks, the reference counts if the foreign key does not point elsewhere.
        var target = reference.TargetEntityType;
        var key = RowKey.Of(values);
        if (from is { Entry: null, Written: null } && TrackedRows.Field(from.Instance!, reference) is { } held)
        {
            var heldKey = RowKey.Of(foreignKey.PrincipalKey.Properties, column => TrackedRows.Untracked(held, column));
            if (Equals(key, heldKey))
            {
                return Held(held, target, isUnfiltered);
            }
        }

        if (key is null)
        {
            return null;
        }

        // A new row counts as it stands in memory, but only for new values: nothing stored can point at it.
        var mayBeNew = from is not null && foreignKey.Properties.Any(from.IsOwn);
        var added = mayBeNew ? Added(target, foreignKey.PrincipalKey, key) : null;
        return added ?? (object)RelatedRow(target, foreignKey.PrincipalKey, key, isUnfiltered);
    }

    private InMemoryRow? Added(IEntityType type, IKey key, RowKey values) =>
        !type.IsOwned()
        && Bound.Tracked.Find(type, key, values) is { State: EntityState.Added } entry
        && !facts.Replaced.Contains(entry.Entity)
            ? new InMemoryRow(entry.Metadata, entry.Entity, entry, null)
            : null;

    /// <summary>
    /// The row that an object in a navigation stands for: the stored one if there is one, else the object.
    /// </summary>
    private object Held(object instance, IEntityType type, bool isUnfiltered = false)
    {
        var inMemory = RowOf(instance, Map.EntityOf(instance.GetType()) ?? type);
        var key = inMemory.Stored?.Key
            ?? (facts.Replaced.Contains(instance) ? Bound.Tracked.KeyOf(instance, type) : null);
        if (key is null)
        {
            return inMemory;
        }

        var stored = RelatedRow(type, type.FindPrimaryKey()!, key, isUnfiltered);
        return inMemory.Entry is not null
            ? stored
            : Exists(inMemory.Stored!) switch
            {
                true => stored,
                false => inMemory,
                null => Unknown,
            };
    }

    private object? Dependents(object row, INavigationBase navigation)
    {
        var rows = new RelatedRows(row, navigation);
        if (navigation.IsCollection)
        {
            return rows;
        }

        return Elements(rows) is { } elements ? elements.FirstOrDefault() : Unknown;
    }

    private List<object?>? Elements(RelatedRows rows)
    {
        var navigation = rows.Navigation;
        var inMemory = rows.Owner as InMemoryRow;
        var stored = inMemory is null ? (StoredRow)rows.Owner : inMemory.Stored;
        var fetched = stored is null ? null : Fetched(stored, new Fact.Related(navigation));
        if (fetched == Unknown)
        {
            return null;
        }

        var target = navigation.TargetEntityType;
        if (fetched is not List<RowKey> keys)
        {
            // The owner is new, so its elements are those that it holds.
            List<object?> held = [.. InMemory(inMemory?.Instance, navigation).Select(element => Held(element, target))];
            return held.Contains(Unknown) ? null : Existing(held);
        }

        var key = ModelFilterWriter.KeyOfRelated(navigation);
        var links = inMemory?.Links?.FindAll(link => link.Navigation == navigation) ?? [];
        var keptKeys = keys.Except(links.Select(link => link.Target));
        List<object?> kept = [.. keptKeys.Select(values => Found(RelatedRow(target, key, values)))];
        var addedKeys = links.Where(link => link.IsAdded).Select(link => link.Target);
        var added = addedKeys.Select(values => Added(target, key, values) ?? (object?)RelatedRow(target, key, values));
        return Existing([.. added]) is { } existing ? [.. kept, .. existing] : null;
    }

    private static StoredRow Found(StoredRow row)
    {
        row.Found ??= true;
        return row;
    }

    /// <summary>Those of the rows that are there. Null while that is open; all are asked for in one round.</summary>
    private List<object?>? Existing(List<object?> rows)
    {
        var open = rows.OfType<StoredRow>().Count(row => Exists(row) is null);
        return open > 0 ? null : rows.FindAll(row => row is not StoredRow { Found: false });
    }

    private static IEnumerable<object> InMemory(object? owner, INavigationBase navigation)
    {
        if (owner is null || TrackedRows.Field(owner, navigation) is not { } content)
        {
            return [];
        }

        return navigation.IsCollection ? ((IEnumerable)content).OfType<object>() : [content];
    }

    /// <summary>The elements in memory of which a query has shown that they belong to the stored collection.</summary>
    private IEnumerable<object?> Loaded(RelatedRows rows)
    {
        var stored = (rows.Owner as InMemoryRow)?.Stored ?? rows.Owner as StoredRow;
        var target = rows.Navigation.TargetEntityType;
        if (
            stored is null
            || ModelMap.HasAppFilter(target)
            || LoadedEntry(stored) is not { } owner
            || !rows.Navigation.DeclaringType.IsAssignableFrom(owner.Metadata)
        )
        {
            yield break;
        }

        foreach (var element in InMemory(owner.Entity, rows.Navigation).ToList())
        {
            if (Bound.Tracked.KeyOf(element, target) is not { } key)
            {
                continue;
            }

            var row = RelatedRow(target, target.FindPrimaryKey()!, key);
            if (LoadedEntry(row) is { } entry && WasRelated(owner, rows.Navigation, entry))
            {
                yield return row;
            }
        }
    }

    private bool WasRelated(EntityEntry owner, INavigationBase navigation, EntityEntry target)
    {
        if (navigation is not INavigation { ForeignKey: var foreignKey })
        {
            return IsLinked(owner, (ISkipNavigation)navigation, target);
        }

        var ownKey = RowKey.Of(foreignKey.PrincipalKey.Properties, part => owner.Property(part).OriginalValue)!;
        return ownKey.Equals(RowKey.Of(foreignKey.Properties, part => target.Property(part).OriginalValue));
    }

    private bool IsLinked(EntityEntry owner, ISkipNavigation navigation, EntityEntry target)
    {
        static IEnumerable<(IProperty Column, object? Value)> PointingAt(EntityEntry side, IForeignKey key) =>
            key.Properties.Zip(key.PrincipalKey.Properties.Select(part => side.Property(part).OriginalValue));

        var join = navigation.JoinEntityType;
        var joinKey = join.FindPrimaryKey()!;
        var values = PointingAt(owner, navigation.ForeignKey)
            .Concat(PointingAt(target, navigation.Inverse.ForeignKey))
            .ToLookup(pair => pair.Column, pair => pair.Value);
        return !ModelMap.HasAppFilter(join)
            && values.All(part => joinKey.Properties.Contains(part.Key))
            && RowKey.Of(joinKey.Properties, property => values[property].FirstOrDefault()) is { } link
            && Bound.Tracked.Find(join, joinKey, link) is { } entry
            && Bound.Tracked.IsLoaded(entry);
    }
}
