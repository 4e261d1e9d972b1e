using System.Collections;
using Charter.EntityFrameworkCore.Filters;
using Charter.EntityFrameworkCore.Mapping;
using Charter.EntityFrameworkCore.Tracking;
using Charter.Language.Conditions;
using Microsoft.EntityFrameworkCore.ChangeTracking;

namespace Charter.EntityFrameworkCore.Checks;

// How members of rows are read, and which row a navigation leads to.
internal sealed partial class RowInterpreter
{
    /// <summary>
    /// The stored row of a record that is being decided. The app's query filters hide related rows, never the record.
    /// </summary>
    public StoredRow RecordRow(IEntityType type, IKey key, RowKey values) =>
        facts.Row(new RowSource(type.GetRootType(), key, Filtered: false), values);

    /// <summary>Whether the row is there; null until the database has been asked.</summary>
    public bool? Exists(StoredRow row)
    {
        if (row.Found is not null)
        {
            return row.Found;
        }

        if (LoadedEntry(row) is not null)
        {
            return true;
        }

        Request(row, Fact.Type);
        return null;
    }

    /// <summary>The row's exact <see cref="IEntityType"/>, null if it is not there, or unknown.</summary>
    public object? TypeOf(StoredRow row) => LoadedEntry(row)?.Metadata ?? Fetched(row, Fact.Type);

    public object? Column(StoredRow row, IProperty property)
    {
        if (LoadedEntry(row) is not { } entry)
        {
            return Fetched(row, new Fact.Column(property));
        }

        return property.DeclaringType.IsAssignableFrom(entry.Metadata) ? entry.Property(property).OriginalValue : null;
    }

    public object? Fetch(StoredRow row, Fact fact) => Fetched(row, fact);

    private InMemoryRow RowOf(object instance, IEntityType type)
    {
        var entry = Bound.Tracked.EntryOf(instance);
        var key = entry?.State == EntityState.Added ? null : Bound.Tracked.KeyOf(instance, type);
        return new InMemoryRow(
            entry?.Metadata ?? type,
            instance,
            entry,
            key is null ? null : RecordRow(type, type.FindPrimaryKey()!, key)
        );
    }

    private object? StoredRowOf(object entity) =>
        entity is not (InMemoryRow or StoredRow)
        && Map.EntityOf(entity.GetType()) is { } type
        && Bound.Tracked.KeyOf(entity, type) is { } key
            ? RelatedRow(type, type.FindPrimaryKey()!, key)
            : null;

    private StoredRow RelatedRow(IEntityType type, IKey key, RowKey values) =>
        facts.Row(new RowSource(type.GetRootType(), key, ModelMap.HasAppFilter(type)), values);

    // Whether the app's filter lets a row through, only the database can say.
    private EntityEntry? LoadedEntry(StoredRow row) =>
        trustsTrackedRows
        && !row.Source.Filtered
        && Bound.Tracked.Find(row.Source.Type, row.Source.Key, row.Key) is { } entry
        && Bound.Tracked.IsLoaded(entry)
            ? entry
            : null;

    private object? Member(InMemoryRow row, MemberValue value) =>
        ModelMap.PropertyOf(row.Type, value.Member) switch
        {
            null => Unmapped(InstanceOf(row), value),
            IProperty property => Column(row, property),
            INavigation { IsOnDependent: true } reference => Principal(row, reference, property =>
                Column(row, property)
            ),
            INavigationBase navigation when !navigation.TargetEntityType.IsOwned() => Dependents(row, navigation),
            var part => row.IsOwn(part)
                ? AsPart(OwnValue(row, part), part)
                : Part(Fetched(row.Stored!, Fact.Instance), part),
        };

    private object? Member(StoredRow row, MemberValue value) =>
        Map.PropertyOf(value) switch
        {
            null => Unmapped(Fetched(row, Fact.Instance), value),
            IProperty property => Column(row, property),
            INavigation { IsOnDependent: true } reference => Principal(null, reference, property =>
                Column(row, property)
            ),
            INavigationBase navigation when !navigation.TargetEntityType.IsOwned() => Dependents(row, navigation),
            var part => Part(Fetched(row, Fact.Instance), part),
        };

    private object? Column(InMemoryRow row, IProperty property)
    {
        if (row.Stored is null && !row.Type.IsOwned())
        {
            return GeneratedValues.OnInsert(property, CurrentValue(row, property));
        }

        return row.Written is not null && GeneratedValues.IsComputed(property) ? Unknown : CurrentValue(row, property);
    }

    private object? CurrentValue(InMemoryRow row, IProperty property)
    {
        if (!row.IsOwn(property))
        {
            var part = row.Stored!.Source.Key.Properties.ToList().IndexOf(property);
            return part >= 0 ? row.Stored.Key.Values[part] : Column(row.Stored, property);
        }

        if (row.Entry is { } entry)
        {
            return entry.Property(property).CurrentValue;
        }

        if (TrackedRows.Untracked(row.Instance!, property) is { } own)
        {
            return own;
        }

        // An object that is not tracked has no shadow values, so they are as stored.
        return property.IsShadowProperty() && row.Stored is not null ? Column(row.Stored, property) : null;
    }

    /// <summary>
    /// A member as it is in memory. What an attached object claims of columns that a save does not write counts for
    /// nothing.
    /// </summary>
    private object? OwnValue(InMemoryRow row, IPropertyBase member)
    {
        if (
            row is not { Written: not null, Entry: { } entry }
            || !WrittenParts.HasColumns(member)
            || Bound.Tracked.IsLoaded(entry)
        )
        {
            return TrackedRows.Field(row.Instance!, member);
        }

        var stored = Fetched(row.Stored!, Fact.Instance);
        return stored is null || stored == Unknown ? stored : new WrittenParts(Bound.Tracked, entry).Of(member, stored);
    }

    private static object? Part(object? owner, IPropertyBase part) =>
        AsPart(owner is null || owner == Unknown ? owner : TrackedRows.Field(owner, part), part);

    /// <summary>
    /// The content of an owned or complex member. Owned objects are rows, since they can refer to entities.
    /// </summary>
    private static object? AsPart(object? content, IPropertyBase part)
    {
        if (content is null || content == Unknown || part is not INavigation navigation)
        {
            return content;
        }

        InMemoryRow Owned(object instance) => new(navigation.TargetEntityType, instance, null, null);
        return part.IsCollection ? ((IEnumerable)content).OfType<object>().Select(Owned).ToList() : Owned(content);
    }

    private object? Principal(InMemoryRow? from, INavigation reference, Func<IProperty, object?> column)
    {
        var values = reference.ForeignKey.Properties.Select(column).ToArray();
        if (values.Contains(Unknown))
        {
            return Array.IndexOf(values, null) >= 0 ? null : Unknown;
        }

        // Of an object that nothing tracks, the reference counts if it is new and the foreign key does not point
        // elsewhere.
        var target = reference.TargetEntityType;
        var key = RowKey.Of(values);
        if (
            from is { Entry: null, Written: null }
            && TrackedRows.Field(from.Instance!, reference) is { } held
            && Equals(
                key,
                RowKey.Of(reference.ForeignKey.PrincipalKey.Properties, property =>
                    TrackedRows.Untracked(held, property)
                )
            )
        )
        {
            return Held(held, target);
        }

        // A new row counts as it stands in memory, but only for new values: nothing stored can point at it.
        return key is null ? null
            : from is not null
            && reference.ForeignKey.Properties.Any(from.IsOwn)
            && Added(target, reference.ForeignKey.PrincipalKey, key) is { } added
                ? added
            : RelatedRow(target, reference.ForeignKey.PrincipalKey, key);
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
    private object Held(object instance, IEntityType type)
    {
        var inMemory = RowOf(instance, Map.EntityOf(instance.GetType()) ?? type);
        var key = inMemory.Stored?.Key
            ?? (facts.Replaced.Contains(instance) ? Bound.Tracked.KeyOf(instance, type) : null);
        if (key is null)
        {
            return inMemory;
        }

        var stored = RelatedRow(type, type.FindPrimaryKey()!, key);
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
