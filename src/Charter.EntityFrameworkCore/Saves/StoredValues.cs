using System.Collections;
using Charter.Checks;
using Charter.EntityFrameworkCore.Checks;
using Charter.EntityFrameworkCore.Tracking;
using Microsoft.EntityFrameworkCore.ChangeTracking;

namespace Charter.EntityFrameworkCore.Saves;

/// <summary>Compares what a save writes with what is stored. An entry's original values are never taken for that.</summary>
internal sealed class StoredValues(RowInterpreter interpreter)
{
    /// <summary>Whether two values of an owned or complex member are equal throughout.</summary>
    public static bool AreEqual(IPropertyBase member, object? left, object? right)
    {
        if (member is IProperty column)
        {
            return column.GetValueComparer().Equals(left, right);
        }

        var type = (member as INavigation)?.TargetEntityType ?? (ITypeBase)((IComplexProperty)member).ComplexType;
        var parts = type.GetProperties()
            .Where(property => !property.IsShadowProperty())
            .Concat<IPropertyBase>(type.GetComplexProperties())
            .Concat(
                (type as IEntityType)
                    ?.GetNavigations()
                    .Where(navigation => navigation.ForeignKey.IsOwnership && !navigation.IsOnDependent)
                    ?? []
            )
            .ToList();
        bool Same(object a, object b) =>
            parts.TrueForAll(part => AreEqual(part, TrackedRows.Field(a, part), TrackedRows.Field(b, part)));
        List<object> Items(object? value) =>
            value is null ? []
            : member.IsCollection ? [.. ((IEnumerable)value).OfType<object>()]
            : [value];

        // Rows of a table come in no order.
        var unmatched = Items(right);
        return Items(left)
                .TrueForAll(item =>
                    unmatched.FindIndex(other => Same(item, other)) is >= 0 and var index && Take(unmatched, index)
                )
            && unmatched.Count == 0;
    }

    /// <summary>Whether writing a member would leave it as it is stored, as an honest <c>Update</c> of a detached object does.</summary>
    public bool? IsUnchanged(RowChange change, StoredRow row, IPropertyBase member)
    {
        // Comparing objects shows nothing about rows that come or go.
        if (
            member is ISkipNavigation
            || change.Owned.Any(owned =>
                owned.Member == member
                && owned.Entry is { EntityState: not EntityState.Modified, SharedIdentityEntry: null }
            )
        )
        {
            return false;
        }

        var stored = member is IProperty column
            ? interpreter.Column(row, column)
            : interpreter.Fetch(row, Fact.Instance);
        return stored == Interpreter.Unknown
            ? null
            : row.Found == true
                && (
                    member is IProperty property
                        ? AreEqual(property, change.Entry!.Property(property).CurrentValue, stored)
                        : AreEqual(
                            member,
                            TrackedRows.Field(change.Entry!.Entity, member),
                            TrackedRows.Field(stored!, member)
                        )
                );
    }

    /// <summary>
    /// False if an owned or link row that the save changes is stored under another owner. That can be when its key does not
    /// hold its owner's, since the key alone says which row is written.
    /// </summary>
    public bool AreOwnParts(RowChange change, StoredRow? row)
    {
        if (change.Owned.Count == 0 && change.StoredLinks.Count == 0 && change.Links.Count == 0)
        {
            return true;
        }

        var own = true;
        foreach (
            var (_, entry) in change.Owned.Where(owned =>
                owned.Entry.EntityState != EntityState.Added && !IsKeyedByOwner(owned.Entry.EntityType)
            )
        )
        {
            var keys = row is null ? null : interpreter.Fetch(row, new Fact.Owned(entry.EntityType));
            own &=
                keys == Interpreter.Unknown
                || (keys as List<RowKey>)?.Contains(
                    RowKey.Of(entry.EntityType.FindPrimaryKey()!.Properties, entry.GetOriginalValue)!
                ) == true;
        }

        foreach (var (side, entry) in change.StoredLinks)
        {
            own &= side
                .ForeignKey.Properties.Concat(side.Inverse.ForeignKey.Properties)
                .Select(property => IsAsClaimed(entry, property))
                .ToList()
                .TrueForAll(same => same != false);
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

        var key = entry.Metadata.FindPrimaryKey()!;
        var stored = interpreter.Column(
            interpreter.RecordRow(
                entry.Metadata,
                key,
                RowKey.Of(key.Properties, part => entry.Property(part).OriginalValue)!
            ),
            property
        );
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

    private static bool Take(List<object> items, int index)
    {
        items.RemoveAt(index);
        return true;
    }
}
