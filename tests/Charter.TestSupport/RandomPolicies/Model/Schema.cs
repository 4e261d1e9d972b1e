using System.Collections.Concurrent;

namespace Charter.TestSupport.RandomPolicies.Model;

/// <summary>A member of the model.</summary>
/// <param name="Name">Its name in C# and in a policy.</param>
/// <param name="Type">Its type, or that of its elements, without <see cref="Nullable{T}"/>.</param>
/// <param name="IsCollection">Whether it is a list.</param>
/// <param name="IsNullable">Whether it, or an element, can be null.</param>
public sealed record Member(string Name, Type Type, bool IsCollection, bool IsNullable)
{
    public bool IsEntity => Schema.IsEntity(Type);

    public bool IsKey => Name.EndsWith("Id", StringComparison.Ordinal);
}

/// <summary>The shape of the model that random policies speak about.</summary>
public static class Schema
{
    private static readonly ConcurrentDictionary<Type, Member[]> Cache = new();

    /// <summary>The types that rows have.</summary>
    public static IReadOnlyList<Type> Classes { get; } =
    [typeof(Person), typeof(Team), typeof(Folder), typeof(Doc), typeof(Memo), typeof(Contract)];

    /// <summary>Every type that a policy may name, for <c>AddTypes</c>.</summary>
    public static Type[] Types => [.. Classes, typeof(IOwned), typeof(IReviewed), typeof(Secrecy), typeof(Phase)];

    public static bool IsEntity(Type type) => type.IsInterface || typeof(IEntity).IsAssignableFrom(type);

    /// <summary>The type of the records that rules on a resource test.</summary>
    public static Type RecordOf(Type resource) => resource == typeof(DocCover) ? typeof(Doc) : resource;

    /// <summary>The top of a type's hierarchy. Keys are unique within it.</summary>
    public static Type Family(Type type) => typeof(Doc).IsAssignableFrom(type) ? typeof(Doc) : type;

    public static IReadOnlyList<Member> Members(Type type) => Cache.GetOrAdd(type, Reflect);

    /// <summary>
    /// The members that a save can set on a row of this type, with references standing for their foreign keys.
    /// </summary>
    public static IReadOnlyList<Member> Writable(Type type) =>
        [
            .. Members(type)
                .Where(member =>
                    !member.IsKey
                    && (!member.IsCollection || member.Name is nameof(Folder.Members) or nameof(Doc.Audience))
                ),
        ];

    /// <summary>Reads a property, or calls a method without parameters.</summary>
    public static object? Get(object row, string member) =>
        row.GetType().GetProperty(member) is { } property
            ? property.GetValue(row)
            : row.GetType().GetMethod(member)!.Invoke(row, null);

    /// <summary>Sets a property and, for a reference, its foreign key.</summary>
    public static void Set(object row, string member, object? value)
    {
        row.GetType().GetProperty(member)!.SetValue(row, value);
        row.GetType().GetProperty(member + "Id")?.SetValue(row, (value as IEntity)?.Id);
    }

    private static Member[] Reflect(Type type) =>
        [
            .. from property in type.GetProperties().OrderBy(property => property.Name, StringComparer.Ordinal)
            where property.Name != nameof(Person.Roles)
            let isList = property.PropertyType.IsGenericType
                && property.PropertyType.GetGenericTypeDefinition() == typeof(List<>)
            let element = isList ? property.PropertyType.GenericTypeArguments[0] : property.PropertyType
            let underlying = Nullable.GetUnderlyingType(element)
            select new Member(
                property.Name,
                underlying ?? element,
                isList,
                underlying is not null || (!element.IsValueType && property.Name != nameof(Doc.Author))
            ),
        ];
}
