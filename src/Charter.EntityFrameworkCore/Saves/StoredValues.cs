using System.Collections;
using Charter.Checks;
using Charter.EntityFrameworkCore.Checks;
using Charter.EntityFrameworkCore.Mapping;
using Charter.EntityFrameworkCore.Tracking;
using Microsoft.EntityFrameworkCore.ChangeTracking;

namespace Charter.EntityFrameworkCore.Saves;

/// <summary>
/// Compares what a save writes with what is stored. An entry's original values are never taken for that.
/// </summary>
internal sealed class StoredValues(RowInterpreter interpreter)
{
    /// <summary>Whether two values of an owned or complex member are equal throughout.</summary>
    public static bool AreEqual(IPropertyBase member, object? left, object? right)
    {
        if (member is IProperty column)
        {
            // A comparer may ignore case, but the write would not.
            return left is string ? left.Equals(right) : column.GetValueComparer().Equals(left, right);
        }

        var type = (member as INavigation)?.TargetEntityType ?? (ITypeBase)((IComplexProperty)member).ComplexType;
        var columns = type.GetProperties().Where(property => !property.IsShadowProperty());
        List<IPropertyBase> parts = [.. columns, .. MemberNames.PartsOf(type)];
        bool Same(object a, object b) =>
            parts.TrueForAll(part => AreEqual(part, TrackedRows.Field(a, part), TrackedRows.Field(b, part)));
        List<object> Items(object? value) =>
            value is null ? []
            : member.IsCollection ? [.. ((IEnumerable)value).OfType<object>()]
            : [value];

        // Rows of a table come in no order.
        var unmatched = Items(right);
        foreach (var item in Items(left))
        {
            var index = unmatched.FindIndex(other => Same(item, other));
            if (index < 0)
            {
                return false;
            }

            unmatched.RemoveAt(index);
        }

        return unmatched.Count == 0;
    }

    /// <summary>The stored row that an entry's primary key names.</summary>
    public StoredRow RowOf(EntityEntry entry)
    {
        var key = entry.Metadata.FindPrimaryKey()!;
        return interpreter.RecordRow(entry.Metadata, key, RowKey.Original(entry, key.Properties)!);
    }

    /// <summary>
    /// Whether writing a member would leave it as it is stored, as an honest <c>Update</c> of a detached object does.
    /// </summary>
    public bool? IsUnchanged(RowChange change, StoredRow row, IPropertyBase member)
    {
        // Comparing objects shows nothing about rows that come or go.
        var addsOrRemovesRows = change.Owned.Any(owned =>
            owned.Member == member
            && owned.Entry is { EntityState: not EntityState.Modified, SharedIdentityEntry: null }
        );
        if (member is ISkipNavigation || addsOrRemovesRows)
        {
            return false;
        }

        var column = member as IProperty;
        var stored = column is null ? interpreter.Fetch(row, Fact.Instance) : interpreter.Column(row, column);
        if (stored == Interpreter.Unknown)
        {
            return null;
        }

        if (row.Found != true)
        {
            return false;
        }

        var entry = change.Entry!;
        return column is null
            ? AreEqual(member, TrackedRows.Field(entry.Entity, member), TrackedRows.Field(stored!, member))
            : AreEqual(
                column,
                interpreter.Schema.Map.ColumnOf(column).AsLoaded(entry.Property(column).CurrentValue),
                stored
            );
    }

    public bool? AreUnchanged(RowChange change, StoredRow row, IEnumerable<IPropertyBase> members)
    {
        bool? areUnchanged = true;
        foreach (var member in members)
        {
            areUnchanged &= IsUnchanged(change, row, member);
        }

        return areUnchanged;
    }

    /// <summary>The row's exact <see cref="IEntityType"/>, null if it is found not to be there, or unknown.</summary>
    public object? TypeOf(StoredRow row, IEntityType claimed) =>
        claimed.BaseType is null && !claimed.GetDirectlyDerivedTypes().Any() ? claimed : interpreter.TypeOf(row);

    /// <summary>
    /// False if an owned or link row that the save changes is stored under another owner. That can be when its key does
    /// not hold its owner's, since the key alone says which row is written.
    /// </summary>
    public bool AreOwnParts(RowChange change, StoredRow? row)
    {
        if (change.Owned.Count == 0 && change.StoredLinks.Count == 0 && change.Links.Count == 0)
        {
            return true;
        }

        var own = true;
        foreach (var (_, entry) in change.Owned)
        {
            if (entry.EntityState != EntityState.Added && !IsKeyedByOwner(entry.EntityType))
            {
                var key = RowKey.Of(entry.EntityType.FindPrimaryKey()!.Properties, entry.GetOriginalValue)!;
                var keys = row is null ? null : interpreter.Fetch(row, new Fact.Owned(entry.EntityType));
                own &= keys == Interpreter.Unknown || (keys is List<RowKey> stored && stored.Contains(key));
            }
        }

        foreach (var (side, entry) in change.StoredLinks)
        {
            foreach (var property in side.ForeignKey.Properties.Concat(side.Inverse.ForeignKey.Properties))
            {
                own &= IsAsClaimed(entry, property) != false;
            }
        }

        // A part that refers to an alternate key goes to the row that has that key in the database.
        var ownerKeys = change
            .Owned.Select(owned => owned.Member.ForeignKey.PrincipalKey)
            .Concat(change.Links.Select(link => link.Navigation.ForeignKey.PrincipalKey));
        return own
            && (row is null || change.Entry is null || ownerKeys.All(key => IsAsClaimed(change.Entry, key) != false));
    }

    /// <summary>Whether an entry's original values of a key are the stored ones.</summary>
    public bool? IsAsClaimed(EntityEntry entry, IKey key) =>
        key.IsPrimaryKey()
            ? true
            : key.Properties.Aggregate((bool?)true, (same, property) => same & IsAsClaimed(entry, property));

    private bool? IsAsClaimed(EntityEntry entry, IProperty property)
    {
        if (property.IsPrimaryKey())
        {
            return true;
        }

        var stored = interpreter.Column(RowOf(entry), property);
        return stored == Interpreter.Unknown
            ? null
            : AreEqual(property, entry.Property(property).OriginalValue, stored);
    }

    private static bool IsKeyedByOwner(IEntityType type) =>
        type.FindOwnership() is not { } ownership
        || (
            ownership.Properties.All(property => property.IsPrimaryKey())
            && IsKeyedByOwner(ownership.PrincipalEntityType)
        );
}
