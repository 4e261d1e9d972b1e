using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;
using Charter.EntityFrameworkCore.Tracking;
using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Queries;

/// <summary>Finds the entities that a query's results lead to. It reads fields, so it loads nothing.</summary>
internal static class ResultGraph
{
    private static readonly ConditionalWeakTable<Type, FieldInfo[]> Fields = [];

    public static List<object> EntitiesIn(IEnumerable<object?> results, IModel model)
    {
        var entities = new List<object>();
        var seen = new HashSet<object>(ReferenceEqualityComparer.Instance);
        var open = new Stack<object?>(results);
        while (open.TryPop(out var value))
        {
            if (
                value is null or string or byte[] or IQueryable or DbContext
                || value.GetType().IsPrimitive
                || !seen.Add(value)
            )
            {
                continue;
            }

            var type = model.FindRuntimeEntityType(value.GetType());
            if (type is not null)
            {
                entities.Add(value);
            }

            foreach (var part in PartsOf(value, type))
            {
                open.Push(part);
            }
        }

        return entities;
    }

    private static IEnumerable<object?> PartsOf(object value, IEntityType? type)
    {
        if (type is not null)
        {
            return TrackedRows.NavigationContents(value, type);
        }

        var fields = Fields.GetValue(value.GetType(), FieldsOf).Select(field => field.GetValue(value));
        return value is IEnumerable elements ? fields.Concat(elements.Cast<object?>()) : fields;
    }

    private static FieldInfo[] FieldsOf(Type type)
    {
        const BindingFlags Declared =
            BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;
        if (typeof(ICollection).IsAssignableFrom(type) || typeof(Delegate).IsAssignableFrom(type))
        {
            return [];
        }

        var fields = type.SelfAndBases().Where(CanHoldEntities).SelectMany(level => level.GetFields(Declared));
        return [.. fields.Where(field => !field.FieldType.IsPrimitive && !field.FieldType.IsPointer)];
    }

    // Of the platform's types, only the generic ones, such as tuples and groups, can hold the app's entities.
    private static bool CanHoldEntities(Type type) =>
        type.IsGenericType || type.Namespace?.Split('.')[0] is not ("System" or "Microsoft");
}
