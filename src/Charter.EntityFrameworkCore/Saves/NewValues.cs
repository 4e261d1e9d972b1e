using System.Reflection;
using System.Runtime.CompilerServices;
using Charter.EntityFrameworkCore.Tracking;
using Charter.Reflection;
using Microsoft.EntityFrameworkCore.ChangeTracking;

namespace Charter.EntityFrameworkCore.Saves;

/// <summary>Which members of a new row count as set, for a <c>create</c> with a member list.</summary>
internal static class NewValues
{
    private static readonly ConditionalWeakTable<IEntityType, object?> Blanks = [];

    /// <summary>
    /// Those that differ from what the class's own constructor gives them. The key and the discriminator do not count.
    /// </summary>
    public static IEnumerable<IPropertyBase> SetIn(RowChange change)
    {
        var entry = change.Entry!;
        var type = change.Type;
        var blank = Blanks.GetValue(type, Blank);
        object? Initial(IPropertyBase member) =>
            blank is null || member.IsShadowProperty() ? member.ClrType.Default() : TrackedRows.Field(blank, member);

        var columns = type.GetProperties()
            .Where(property =>
                !property.IsPrimaryKey()
                && property != type.FindDiscriminatorProperty()
                && property.GetBeforeSaveBehavior() != PropertySaveBehavior.Ignore
                && (property.IsForeignKey() || !entry.Property(property).IsTemporary)
                && !property.GetValueComparer().Equals(entry.Property(property).CurrentValue, Initial(property))
            );
        var parts = type.GetComplexProperties()
            .Concat<IPropertyBase>(type.GetNavigations().Where(navigation => navigation.ForeignKey.IsOwnership))
            .Where(part => !StoredValues.AreEqual(part, TrackedRows.Field(entry.Entity, part), Initial(part)));
        var links = type.GetSkipNavigations().Where(link => change.Written.Contains(link));
        return [.. columns, .. parts, .. links];
    }

    /// <summary>The key, if the app and not the database supplies it.</summary>
    public static object? KeyOf(EntityEntry entry)
    {
        var key = entry.Metadata.FindPrimaryKey()!.Properties;
        return key.Any(part => entry.Property(part).IsTemporary) ? null : RowKey.Current(entry, key)?.Shown;
    }

    private static object? Blank(IEntityType type)
    {
        const BindingFlags AnyAccess = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;
        return type.ClrType.GetConstructor(AnyAccess, Type.EmptyTypes)?.Invoke(null);
    }
}
