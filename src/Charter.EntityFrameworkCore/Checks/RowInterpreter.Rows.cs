using System.Collections;
using Charter.EntityFrameworkCore.Mapping;
using Charter.EntityFrameworkCore.Tracking;
using Charter.Language.Conditions;
using Charter.Reflection;
using Microsoft.EntityFrameworkCore.ChangeTracking;

namespace Charter.EntityFrameworkCore.Checks;

// How the members of a row are read.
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

    private StoredRow? StoredRowOf(object entity, bool isUnfiltered) =>
        entity is not (InMemoryRow or StoredRow)
        && Map.EntityOf(entity.GetType()) is { } type
        && Bound.Tracked.KeyOf(entity, type) is { } key
            ? RelatedRow(type, type.FindPrimaryKey()!, key, isUnfiltered)
            : null;

    private StoredRow RelatedRow(IEntityType type, IKey key, RowKey values, bool isUnfiltered = false) =>
        facts.Row(new RowSource(type.GetRootType(), key, !isUnfiltered && ModelMap.HasAppFilter(type)), values);

    // Whether the app's filter lets a row through, only the database can say.
    private EntityEntry? LoadedEntry(StoredRow row) =>
        trustsTrackedRows
        && !row.Source.Filtered
        && Bound.Tracked.Find(row.Source.Type, row.Source.Key, row.Key) is { } entry
        && Bound.Tracked.IsLoaded(entry)
            ? entry
            : null;

    private object? Member(object row, MemberValue value)
    {
        var inMemory = row as InMemoryRow;
        switch (inMemory is null ? Map.PropertyOf(value) : ModelMap.PropertyOf(inMemory.Type, value.Member))
        {
            case null:
                return Unmapped(row, value);
            case IProperty property:
                return inMemory is null ? AsLoaded((StoredRow)row, property) : AsLoaded(inMemory, property);
            case INavigationBase navigation when !navigation.TargetEntityType.IsOwned():
                return Related(row, navigation, value.Member is UnfilteredReference);
            case var part:
                return AsPart(inMemory is null ? PartOf((StoredRow)row, part) : PartOf(inMemory, part), part);
        }
    }

    private object? Related(object row, INavigationBase navigation, bool isUnfiltered) =>
        navigation is INavigation { IsOnDependent: true } reference
            ? Principal(row, reference, isUnfiltered)
            : Dependents(row, navigation);

    /// <summary>
    /// A column as it would load. After a save, a tracked object still has the value that the app gave it, which a
    /// converter or the column's type may have changed on the way.
    /// </summary>
    private object? AsLoaded(StoredRow row, IProperty property)
    {
        var column = Map.ColumnOf(property);
        var value = column.IsIdempotent ? Column(row, property) : Fetched(row, new Fact.Column(property));
        return value == Unknown || !column.IsIdempotent ? value : column.AsLoaded(value);
    }

    private object? AsLoaded(InMemoryRow row, IProperty property)
    {
        var column = Map.ColumnOf(property);
        var isWritten = row.Written?.Contains(property) ?? row.Entry?.Property(property).IsModified == true;
        if (!column.IsIdempotent && !isWritten && row.Stored is not null)
        {
            return AsLoaded(row.Stored, property);
        }

        // An owned object has been dealt with as a whole, and a keyless one is never written.
        var isAsLoaded = row.Type.IsOwned() || (!column.IsIdempotent && row.Type.FindPrimaryKey() is null);
        var value = Column(row, property);
        return value == Unknown || isAsLoaded ? value : column.AsLoaded(value);
    }

    private object? PartOf(StoredRow row, IPropertyBase part)
    {
        var owner = Fetched(row, Fact.Instance);
        return owner is null || owner == Unknown ? owner : LoadedParts.Of(part, TrackedRows.Field(owner, part), Map);
    }

    private object? PartOf(InMemoryRow row, IPropertyBase part)
    {
        if (!row.IsOwn(part))
        {
            return PartOf(row.Stored!, part);
        }

        var content = OwnValue(row, part);
        return content == Unknown ? content : LoadedParts.Of(part, content, Map);
    }

    private object? Column(InMemoryRow row, IProperty property)
    {
        if (row.Stored is null && !row.Type.IsOwned() && row.Type.FindPrimaryKey() is not null)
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

        // Without an object, only a foreign key is written: the one that a delete sets to null.
        if (row.Instance is null)
        {
            return null;
        }

        if (TrackedRows.Untracked(row.Instance!, property) is { } own)
        {
            return own;
        }

        // An object that is not tracked has no shadow values, so they are as stored.
        if (!property.IsShadowProperty())
        {
            return null;
        }

        if (row.Stored is not null)
        {
            return Column(row.Stored, property);
        }

        var isNew = !row.Type.IsOwned() && row.Type.FindPrimaryKey() is not null;
        if (isNew)
        {
            return property.IsForeignKey() ? null : property.ClrType.Default();
        }

        // A keyless or owned object has no row to ask, and to call the value missing could switch off a deny.
        return row.Type.IsOwned() && Bound.Tracked.EntryOf(row.Instance) is { } owned
            ? owned.Property(property.Name).CurrentValue
            : throw new RelationNotLoadedException($"{row.Type.ShortName()}.{property.Name}", null);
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
            return row.Instance is null ? null : TrackedRows.Field(row.Instance, member);
        }

        var stored = Fetched(row.Stored!, Fact.Instance);
        return stored is null || stored == Unknown ? stored : new WrittenParts(Bound.Tracked, entry).Of(member, stored);
    }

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
}
