using System.Reflection;

namespace Charter.EntityFrameworkCore.Checks;

internal static class Copies
{
    private static readonly Func<object, object> Clone = typeof(object)
        .GetMethod(nameof(MemberwiseClone), BindingFlags.Instance | BindingFlags.NonPublic)!
        .CreateDelegate<Func<object, object>>();

    /// <summary>A shallow copy of an entity with other values for some mapped members.</summary>
    public static object With(object entity, IEnumerable<IPropertyBase> members, Func<IPropertyBase, object?> value)
    {
        var copy = Clone(entity);
        foreach (var member in members.Where(member => !member.IsShadowProperty() && !member.IsIndexerProperty()))
        {
            if (member.FieldInfo is { } field)
            {
                field.SetValue(copy, value(member));
            }
            else
            {
                member.PropertyInfo!.SetValue(copy, value(member));
            }
        }

        return copy;
    }
}
