using System.Collections;

namespace Charter.Guards;

/// <summary>Reads the objects of libraries that Charter works with, and does not reference.</summary>
internal static class ForeignObjects
{
    /// <summary>The value of a public property. Null when there is no such property.</summary>
    public static object? Property(this object? owner, string name) =>
        owner?.GetType().GetProperties().FirstOrDefault(property => property.Name == name)?.GetValue(owner);

    public static IEnumerable<object> Items(this object? owner, string name) =>
        (owner.Property(name) as IEnumerable)?.OfType<object>() ?? [];

    public static object? OfTypeNamed(this IEnumerable<object> metadata, string fullName) =>
        metadata.FirstOrDefault(item => item.GetType().FullName == fullName);
}
