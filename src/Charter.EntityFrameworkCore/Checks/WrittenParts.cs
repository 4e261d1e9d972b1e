using Charter.EntityFrameworkCore.Mapping;
using Charter.EntityFrameworkCore.Tracking;
using Microsoft.EntityFrameworkCore.ChangeTracking;

namespace Charter.EntityFrameworkCore.Checks;

/// <summary>What an owned or complex member will hold when a save writes only some of its columns.</summary>
internal sealed class WrittenParts(TrackedRows tracked, EntityEntry row)
{
    /// <summary>Whether the member is one object with a column for each of its values.</summary>
    public static bool HasColumns(IPropertyBase member) =>
        !member.IsCollection && ModelMap.StructureUnder(member)?.IsMappedToJson() == false;

    /// <summary>A member of the row, with the stored values wherever the save writes none.</summary>
    public object? Of(IPropertyBase member, object stored) =>
        Merged(row, member, TrackedRows.Field(row.Entity, member), TrackedRows.Field(stored, member));

    private object? Merged(EntityEntry holder, IPropertyBase member, object? own, object? stored)
    {
        if (member is IProperty column)
        {
            return holder.Property(column).IsModified ? own : stored;
        }

        if (!HasColumns(member))
        {
            return own;
        }

        var type = ModelMap.StructureUnder(member)!;
        if (own is null)
        {
            return IsRemoved(holder, type) ? null : stored;
        }

        var entry = type is IEntityType ? holder.Reference((INavigation)member).TargetEntry : holder;
        if (entry is null or { State: EntityState.Added })
        {
            return own;
        }

        return Copies.With(own, ModelMap.OwnMembersOf(type), part =>
        {
            var storedPart = stored is null ? null : TrackedRows.Field(stored, part);
            return Merged(entry, part, TrackedRows.Field(own, part), storedPart);
        });
    }

    private bool IsRemoved(EntityEntry holder, ITypeBase type)
    {
        if (type is not IEntityType)
        {
            return type.GetFlattenedProperties().Any(column => holder.Property(column).IsModified);
        }

        var deleted = tracked.Entries().Where(other => other.State == EntityState.Deleted && other.Metadata == type);
        return deleted.Any(other => tracked.OwnerOf(other)?.Entity == row.Entity);
    }
}
