using System.Collections;
using System.Reflection;

namespace Charter.EntityFrameworkCore.Checks;

/// <summary>
/// Makes objects that stand for the app's own with other values, so that the app's are never changed.
/// </summary>
internal static class Copies
{
    private static readonly Func<object, object> Clone = typeof(object)
        .GetMethod(nameof(MemberwiseClone), BindingFlags.Instance | BindingFlags.NonPublic)!
        .CreateDelegate<Func<object, object>>();

    /// <summary>A shallow copy.</summary>
    public static object Of(object entity) => Clone(entity);

    /// <summary>A shallow copy of an entity with other values for some mapped members.</summary>
    public static object With(object entity, IEnumerable<IPropertyBase> members, Func<IPropertyBase, object?> value)
    {
        var copy = Of(entity);
        foreach (var member in members.Where(member => !member.IsShadowProperty() && !member.IsIndexerProperty()))
        {
            Set(copy, member, value(member));
        }

        return copy;
    }

    public static void Set(object copy, IPropertyBase member, object? value)
    {
        if (member.FieldInfo is { } field)
        {
            field.SetValue(copy, value);
        }
        else
        {
            member.PropertyInfo!.SetValue(copy, value);
        }
    }

    /// <summary>A new collection that a member or parameter of this type can hold.</summary>
    public static object Collection(Type type, Type elementType, IEnumerable<object> elements)
    {
        var list = (IList)Activator.CreateInstance(typeof(List<>).MakeGenericType(elementType))!;
        foreach (var element in elements)
        {
            list.Add(element);
        }

        if (type.IsInstanceOfType(list))
        {
            return list;
        }

        var concrete = type.IsInterface ? typeof(HashSet<>).MakeGenericType(elementType) : type;
        return Activator.CreateInstance(concrete, list)!;
    }
}
