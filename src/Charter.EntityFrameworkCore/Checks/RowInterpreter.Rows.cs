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
    /// <summary>The stored row of a record that is being decided. The app's query filters hide related rows, never the record.</summary>
    public StoredRow RecordRow(IEntityType type, IKey key, RowKey values) =>
        facts.Row(new RowSource(type.GetRootType(), key, Filtered: false), values);

    /// <summary>Whether the row is there; null until the database has been asked.</summary>
    public bool? Exists(StoredRow row) =>
        row.Found
        ?? (
            LoadedEntry(row) is not null ? true
            : Fetched(row, Fact.Type) == Unknown ? null
            : row.Found
        );

    /// <summary>The row's exact <see cref="IEntityType"/>, null if it is not there, or unknown.</summary>
    public object? TypeOf(StoredRow row) => LoadedEntry(row)?.Metadata ?? Fetched(row, Fact.Type);

    public object? Column(StoredRow row, IProperty property) =>
        LoadedEntry(row) is { } entry
            ? property.DeclaringType.IsAssignableFrom(entry.Metadata)
                ? entry.Property(property).OriginalValue
                : null
            : Fetched(row, new Fact.Column(property));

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

    private object? Column(InMemoryRow row, IProperty property) =>
        row.Stored is null && !row.Type.IsOwned() ? GeneratedValues.OnInsert(property, CurrentValue(row, property))
        : row.Written is not null && GeneratedValues.IsComputed(property) ? Unknown
        : CurrentValue(row, property);

    private object? CurrentValue(InMemoryRow row, IProperty property) =>
        !row.IsOwn(property)
            ? row.Stored!.Source.Key.Properties.ToList().IndexOf(property) is >= 0 and var part
                ? row.Stored.Key.Values[part]
                : Column(row.Stored, property)
            : row.Entry is { } entry
                ? entry.Property(property).CurrentValue
                : TrackedRows.Untracked(row.Instance!, property) is { } own
                    ? own
                    // An object that is not tracked has no shadow values, so they are as stored.
                    : property.IsShadowProperty() && row.Stored is not null
                        ? Column(row.Stored, property)
                        : null;

    /// <summary>A member as it is in memory. What an attached object claims of columns that a save does not write counts for nothing.</summary>
    private object? OwnValue(InMemoryRow row, IPropertyBase member) =>
        row is not { Written: not null, Entry: { } entry }
        || !WrittenParts.HasColumns(member)
        || Bound.Tracked.IsLoaded(entry)
            ? TrackedRows.Field(row.Instance!, member)
        : Fetched(row.Stored!, Fact.Instance) is var stored && (stored is null || stored == Unknown) ? stored
        : new WrittenParts(Bound.Tracked, entry).Of(member, stored);

    private static object? Part(object? owner, IPropertyBase part) =>
        AsPart(owner is null || owner == Unknown ? owner : TrackedRows.Field(owner, part), part);

    /// <summary>The content of an owned or complex member. Owned objects are rows, since they can refer to entities.</summary>
    private static object? AsPart(object? content, IPropertyBase part)
    {
        InMemoryRow Owned(object instance) => new(((INavigation)part).TargetEntityType, instance, null, null);
        return content is null || content == Unknown || part is not INavigation ? content
            : part.IsCollection ? ((IEnumerable)content).OfType<object>().Select(Owned).ToList()
            : Owned(content);
    }

    private object? Principal(InMemoryRow? from, INavigation reference, Func<IProperty, object?> column)
    {
        var values = reference.ForeignKey.Properties.Select(column).ToArray();
        if (values.Contains(Unknown))
        {
            return Array.IndexOf(values, null) >= 0 ? null : Unknown;
        }

        // Of an object that nothing tracks, the reference counts if it is new and the foreign key does not point elsewhere.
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

    /// <summary>The row that an object in a navigation stands for: the stored one if there is one, else the object.</summary>
    private object Held(object instance, IEntityType type)
    {
        var live = RowOf(instance, Map.EntityOf(instance.GetType()) ?? type);
        var key = live.Stored?.Key ?? (facts.Replaced.Contains(instance) ? Bound.Tracked.KeyOf(instance, type) : null);
        if (key is null)
        {
            return live;
        }

        var stored = RelatedRow(type, type.FindPrimaryKey()!, key);
        return live.Entry is not null
            ? stored
            : Exists(live.Stored!) switch
            {
                true => stored,
                false => live,
                null => Unknown,
            };
    }

    private object? Dependents(object row, INavigationBase navigation) =>
        navigation.IsCollection ? new RelatedRows(row, navigation)
        : Elements(new RelatedRows(row, navigation)) is { } one ? one.FirstOrDefault()
        : Unknown;

    private List<object?>? Elements(RelatedRows rows)
    {
        var (navigation, live) = (rows.Navigation, rows.Owner as InMemoryRow);
        var stored = live is null ? (StoredRow)rows.Owner : live.Stored;
        var fetched = stored is null ? null : Fetched(stored, new Fact.Related(navigation));
        if (fetched == Unknown)
        {
            return null;
        }

        var target = navigation.TargetEntityType;
        if (fetched is not List<RowKey> keys)
        {
            List<object?> held = [.. InMemory(live?.Instance, navigation).Select(element => Held(element, target))];
            return held.Contains(Unknown) ? null
                : held.Any(element => element is StoredRow row && Exists(row) is null) ? Requested(held)
                : held.FindAll(element => element is not StoredRow { Found: false });
        }

        var key = ModelFilterWriter.KeyOfRelated(navigation);
        var links = live?.Links?.FindAll(link => link.Navigation == navigation) ?? [];
        List<object?> elements =
        [
            .. keys.Except(links.Select(link => link.Target)).Select(values => Found(RelatedRow(target, key, values))),
        ];
        List<object?> added =
        [
            .. links
                .Where(link => link.IsAdded)
                .Select(link => (object?)Added(target, key, link.Target) ?? RelatedRow(target, key, link.Target)),
        ];
        return added.Any(element => element is StoredRow row && Exists(row) is null)
            ? Requested(added)
            : [.. elements, .. added.Where(element => element is not StoredRow { Found: false })];
    }

    private static StoredRow Found(StoredRow row)
    {
        row.Found ??= true;
        return row;
    }

    /// <summary>Asks for all the rows at once, and not for one a round.</summary>
    private List<object?>? Requested(List<object?> rows)
    {
        rows.OfType<StoredRow>().ToList().ForEach(row => Exists(row));
        return null;
    }

    private static IEnumerable<object> InMemory(object? owner, INavigationBase navigation) =>
        owner is null || TrackedRows.Field(owner, navigation) is not { } content ? []
        : navigation.IsCollection ? ((IEnumerable)content).OfType<object>()
        : [content];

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

        RowKey? Original(EntityEntry entry, IReadOnlyList<IProperty> properties) =>
            RowKey.Of(properties, property => entry.Property(property).OriginalValue);
        foreach (var element in InMemory(owner.Entity, rows.Navigation).ToList())
        {
            if (
                Bound.Tracked.KeyOf(element, target) is { } key
                && RelatedRow(target, target.FindPrimaryKey()!, key) is var row
                && LoadedEntry(row) is { } entry
                && (
                    rows.Navigation is INavigation { ForeignKey: var foreignKey }
                        ? Original(owner, foreignKey.PrincipalKey.Properties)!
                            .Equals(Original(entry, foreignKey.Properties))
                        : IsLinked(owner, (ISkipNavigation)rows.Navigation, entry)
                )
            )
            {
                yield return row;
            }
        }
    }

    private bool IsLinked(EntityEntry owner, ISkipNavigation navigation, EntityEntry target)
    {
        var key = navigation.JoinEntityType.FindPrimaryKey()!;
        var values = navigation
            .ForeignKey.Properties.Zip(
                navigation.ForeignKey.PrincipalKey.Properties.Select(property => owner.Property(property).OriginalValue)
            )
            .Concat(
                navigation.Inverse.ForeignKey.Properties.Zip(
                    navigation.Inverse.ForeignKey.PrincipalKey.Properties.Select(property =>
                        target.Property(property).OriginalValue
                    )
                )
            )
            .ToLookup(pair => pair.First, pair => pair.Second);
        return !ModelMap.HasAppFilter(navigation.JoinEntityType)
            && values.All(part => key.Properties.Contains(part.Key))
            && RowKey.Of(key.Properties, property => values[property].FirstOrDefault()) is { } link
            && Bound.Tracked.Find(navigation.JoinEntityType, key, link) is { } entry
            && Bound.Tracked.IsLoaded(entry);
    }
}
