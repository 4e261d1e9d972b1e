using System.Collections;
using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Charter.Guards;

/// <summary>
/// Finds the records of one type in a result or view model, through its public members and collections.
/// </summary>
internal sealed class RecordSearch(Type wanted)
{
    private const int MostTypes = 2_000;
    private const int MostObjects = 1_000_000;

    private readonly ConcurrentDictionary<Type, bool> _canHold = [];
    private readonly ConcurrentDictionary<Type, MemberInfo[]> _members = [];

    /// <summary>Whether reading a sequence runs code, so that reading it again might give something else.</summary>
    public static bool IsLazy(object value)
    {
        if (value is string or ICollection)
        {
            return false;
        }

        var interfaces = value.GetType().GetInterfaces();
        var isCollection = interfaces.Any(type =>
            Is(type, typeof(ICollection<>)) || Is(type, typeof(IReadOnlyCollection<>)) || Is(type, typeof(ILookup<,>))
        );
        return !isCollection && (value is IEnumerable || interfaces.Any(type => Is(type, typeof(IAsyncEnumerable<>))));
    }

    public bool CanHold(Type type) => _canHold.GetOrAdd(type, ReachesWanted);

    public object[] In(IEnumerable<object> values)
    {
        var found = new List<object>();
        var seen = new HashSet<object>(ReferenceEqualityComparer.Instance);
        var open = new Stack<object?>(values);
        while (open.TryPop(out var value))
        {
            if (
                value is null or string
                || value.GetType().IsPrimitive
                || (IsLazy(value) && !CanHold(value.GetType()))
                || !seen.Add(value)
            )
            {
                continue;
            }

            if (seen.Count > MostObjects)
            {
                throw new InvalidOperationException(
                    $"The result has no end: a member of {value.GetType().Name} makes a new object each time it is "
                        + "read. Return a plain view model."
                );
            }

            if (wanted.IsInstanceOfType(value))
            {
                found.Add(value);
            }

            foreach (var part in PartsOf(value))
            {
                open.Push(part);
            }
        }

        return [.. found];
    }

    private static bool Is(Type type, Type definition) =>
        type.IsGenericType && type.GetGenericTypeDefinition() == definition;

    private static bool IsPlatform(Type type) => type.Namespace?.Split('.')[0] is "System" or "Microsoft";

    private static Type TypeOf(MemberInfo member) =>
        (member as PropertyInfo)?.PropertyType ?? ((FieldInfo)member).FieldType;

    private static IEnumerable<Type> ElementsOf(Type type) =>
        type.GetInterfaces()
            .Prepend(type)
            .Where(one => Is(one, typeof(IEnumerable<>)) || Is(one, typeof(IAsyncEnumerable<>)))
            .Select(one => one.GenericTypeArguments[0]);

    private static IEnumerable<MemberInfo> MembersOf(Type type) =>
        type.GetMembers(BindingFlags.Public | BindingFlags.Instance)
            .Where(member => member is FieldInfo || (member is PropertyInfo property && IsReadable(property)))
            .Where(member => !IsPlatform(member.DeclaringType!) || CarriesData(type, member));

    private static bool IsReadable(PropertyInfo property) =>
        property is { GetMethod.IsPublic: true, PropertyType.IsByRefLike: false }
        && property.GetIndexParameters().Length == 0;

    // Of the platform's types, only pairs, tuples and groups carry the app's data in members.
    private static bool CarriesData(Type type, MemberInfo member) =>
        Is(type, typeof(KeyValuePair<,>))
        || typeof(ITuple).IsAssignableFrom(type)
        || (type.IsGenericType && member.Name == "Key");

    private bool ReachesWanted(Type start)
    {
        HashSet<Type> seen = [start];
        var open = new Queue<Type>(seen);
        while (open.TryDequeue(out var next))
        {
            var isRelated = wanted.IsAssignableFrom(next) || next.IsAssignableFrom(wanted);
            var mayBeAnything = next == typeof(IEnumerable) || (!IsPlatform(next) && next.IsAbstract);
            if (isRelated || mayBeAnything || seen.Count > MostTypes)
            {
                return true;
            }

            foreach (var part in ElementsOf(next).Concat(MembersOf(next).Select(TypeOf)).Where(seen.Add))
            {
                open.Enqueue(part);
            }
        }

        return false;
    }

    /// <summary>Whether a member of this type is worth reading: it may hold a record, or a subtype that does.</summary>
    private bool MayLead(Type declared) =>
        CanHold(declared)
        || !(declared.IsSealed || IsPlatform(declared))
        || ElementsOf(declared).Any(element => !element.IsSealed);

    private IEnumerable<object?> PartsOf(object value)
    {
        var type = value.GetType();
        if (IsLazy(value))
        {
            throw new InvalidOperationException(
                $"The result holds a query or stream that may yield a {wanted.Name}, "
                    + "which cannot be checked before it is sent. Call ToList on it, or use GuardEach."
            );
        }

        // Reading a proxy's members would load all that can be reached from it.
        var members = type.Assembly.IsDynamic
            ? []
            : _members.GetOrAdd(type, _ => [.. MembersOf(type).Where(member => MayLead(TypeOf(member)))]);
        return members
            .Select(member =>
                member is PropertyInfo property ? property.GetValue(value) : ((FieldInfo)member).GetValue(value)
            )
            .Concat((value as IEnumerable)?.Cast<object?>() ?? []);
    }
}
