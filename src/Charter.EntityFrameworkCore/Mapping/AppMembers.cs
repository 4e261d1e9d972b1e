using System.Globalization;
using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Mapping;

/// <summary>What the model says of members that the app's own code writes: stamps and soft deletes.</summary>
internal static class AppMembers
{
    public static bool IsStampedOnCreate(IPropertyBase member) => member[GuardAnnotations.SetByApp] is bool;

    public static bool IsStampedOnUpdate(IPropertyBase member) => member[GuardAnnotations.SetByApp] is true;

    public static bool IsSoftDelete(IPropertyBase member) => member[GuardAnnotations.MarksDeleted] is not null;

    /// <summary>Whether this value of the member says that its row is deleted.</summary>
    public static bool MeansDeleted(IPropertyBase member, object? value) =>
        member[GuardAnnotations.MarksDeleted] switch
        {
            null => false,
            string deleted => deleted == TextOf(value),
            _ => value is not (null or false) && !value.Equals(member.ClrType.Default()),
        };

    /// <summary>The form in which an annotation keeps a value, since a migration snapshot can hold any text.</summary>
    public static string TextOf(object? value) =>
        value is null ? "null" : $"'{Convert.ToString(value, CultureInfo.InvariantCulture)}'";
}
