using System.Reflection;

namespace Charter.Hosting;

/// <summary>Keys that wrap one plain value, such as <c>record struct DocId(int Value)</c>.</summary>
internal static class TypedIds
{
    /// <summary>
    /// The property that holds the plain value. Null for any other type, such as a form that has only an <c>Id</c>.
    /// </summary>
    public static PropertyInfo? ValueOf(Type type)
    {
        var isNamedSo =
            type.Name.EndsWith("Id", StringComparison.Ordinal) || type.Name.EndsWith("Key", StringComparison.Ordinal);
        if (!isNamedSo || OnlyProperty(type) is not { } value)
        {
            return null;
        }

        // A class such as FindDocById(int Id) is a request, and a struct is a value.
        return type.IsValueType || value.Name == "Value" ? value : null;
    }

    /// <summary>The only public property of a type, if it holds a number, a text or a Guid.</summary>
    public static PropertyInfo? OnlyProperty(Type type)
    {
        if (type.GetProperties(BindingFlags.Public | BindingFlags.Instance) is not [var only])
        {
            return null;
        }

        var held = only.PropertyType;
        var isPlain = held.IsPrimitive || held == typeof(string) || held == typeof(Guid);
        return isPlain && only.GetIndexParameters().Length == 0 ? only : null;
    }
}
