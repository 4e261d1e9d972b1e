using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.Serialization;
using Charter.Hosting;
using Charter.Reflection;
using Microsoft.Extensions.Primitives;

namespace Charter.Components;

/// <summary>
/// Reads a value from a query or form by the names that Blazor binds, such as <c>Model.Items[0].Id</c>. Blazor offers
/// its own result only to the page itself, which must not start before its guards have passed.
/// </summary>
internal static class FieldReader
{
    private const int DeepestModel = 64;
    private const BindingFlags AnyInstance = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    /// <summary>Null when nothing was sent under the name.</summary>
    public static object? Read(
        IEnumerable<KeyValuePair<string, StringValues>> fields,
        string name,
        Type type,
        int depth = 0
    )
    {
        var own = fields.Where(field => name.Length == 0 || IsUnder(field.Key, name)).ToList();
        if (own.Count == 0 || depth > DeepestModel)
        {
            return null;
        }

        var values = own.Where(field => field.Key.Length == name.Length)
            .SelectMany(field => field.Value)
            .OfType<string>();
        if (KeyParser.For(type) is { } parser)
        {
            return values.Select(parser.Parse).FirstOrDefault();
        }

        if (ClrType.Of(type).Element is not ClrType element)
        {
            return ReadModel(own, name, type.Plain(), depth);
        }

        var repeated = values.Select(value => KeyParser.For(element.Type)?.Parse(value));
        var indexed = own.Where(field => field.Key.AsSpan(name.Length) is ['[', .. var rest] && rest.Contains(']'))
            .GroupBy(field => field.Key[..(field.Key.IndexOf(']', name.Length) + 1)], StringComparer.OrdinalIgnoreCase)
            .Select(item => Read(item, item.Key, element.Type, depth + 1));
        return ListOf(type, [.. repeated.Concat(indexed).OfType<object>()]);
    }

    private static bool IsUnder(string field, string name) =>
        field.StartsWith(name, StringComparison.OrdinalIgnoreCase)
        && field.AsSpan(name.Length) is [] or ['.' or '[', ..];

    private static object? ReadModel(List<KeyValuePair<string, StringValues>> fields, string name, Type type, int depth)
    {
        if (type.IsAbstract)
        {
            return null;
        }

        var model = type.GetConstructor([])?.Invoke(null) ?? RuntimeHelpers.GetUninitializedObject(type);
        foreach (var property in type.GetProperties(BindingFlags.Instance | BindingFlags.Public))
        {
            var member = property.GetCustomAttribute<DataMemberAttribute>()?.Name ?? property.Name;
            var path = name.Length == 0 ? member : $"{name}.{member}";
            if (Read(fields, path, property.PropertyType, depth + 1) is not { } value)
            {
                continue;
            }

            if (property.CanWrite)
            {
                property.SetValue(model, value);
            }
            else
            {
                // Blazor would pass it to the constructor.
                property
                    .DeclaringType!.GetField($"<{property.Name}>k__BackingField", AnyInstance)
                    ?.SetValue(model, value);
            }
        }

        return model;
    }

    private static object? ListOf(Type type, object[] items)
    {
        var array = Array.CreateInstance(ClrType.Of(type).DeclaredElement, items.Length);
        items.CopyTo(array, 0);
        if (type.IsInstanceOfType(array))
        {
            return array;
        }

        var element = array.GetType().GetElementType()!;
        var list = (IList)Activator.CreateInstance(typeof(List<>).MakeGenericType(element), array)!;
        var kind = type.IsInterface ? typeof(HashSet<>).MakeGenericType(element) : type;
        if (type.IsAssignableFrom(kind) && kind.GetConstructor([list.GetType()]) is { } constructor)
        {
            return constructor.Invoke([list]);
        }

        // Files and the entries of a dictionary are not read above. Anything else may be a key, and must not be lost.
        return items.Length == 0 || typeof(IEnumerable<IFormFile>).IsAssignableFrom(type) || element.IsGenericType
            ? null
            : throw new InvalidOperationException(
                $"A guard cannot read a {type.Name} from a form. Make it an array or a List."
            );
    }
}
