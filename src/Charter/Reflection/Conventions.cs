using System.ComponentModel.DataAnnotations;
using System.ComponentModel.DataAnnotations.Schema;
using System.Reflection;
using System.Runtime.CompilerServices;
using Charter.Language.Types;

namespace Charter.Reflection;

/// <summary>
/// Finds keys and foreign keys without a database model, by the names and attributes that EF Core also goes by.
/// </summary>
internal static class Conventions
{
    private static readonly ConditionalWeakTable<Type, ClrMember[]> Keys = [];
    private static readonly ConditionalWeakTable<MemberInfo, StrongBox<ClrMember?>> ForeignKeys = [];

    /// <summary>The members of the key; none if the type has no key.</summary>
    public static ClrMember[] KeyOf(Type type) => Keys.GetValue(type, FindKey);

    public static ClrMember? ForeignKeyOf(ClrMember reference) =>
        ForeignKeys.GetValue(reference.Info!, _ => new(FindForeignKey(reference))).Value;

    /// <summary>
    /// Whether a foreign key points at something: 0 and the empty Guid are what one holds before it is set.
    /// </summary>
    public static bool IsSet(object? key) => key is not (null or "") && !key.Equals(key.GetType().Default());

    /// <summary>A record's key: one value, an array of several, or null.</summary>
    public static object? KeyValueOf(object record) =>
        KeyOf(record.GetType()) switch
        {
            [] => null,
            [var only] => only.Read(record),
            var several => Array.ConvertAll(several, member => member.Read(record)),
        };

    /// <summary>
    /// Whether two objects are one entity. Objects of unrelated classes never are, whatever their keys.
    /// </summary>
    public static bool AreSame(object left, object right)
    {
        var (a, b) = (left.GetType().Unproxied(), right.GetType().Unproxied());
        var key =
            a.IsAssignableFrom(b) ? KeyOf(a)
            : b.IsAssignableFrom(a) ? KeyOf(b)
            : [];
        return key.Length == 0
            ? left.Equals(right)
            : key.All(member => member.Read(left) is { } part && part.Equals(member.Read(right)));
    }

    private static ClrMember[] FindKey(Type type)
    {
        var symbol = ClrType.Of(type);
        if (symbol.Kind != TypeKind.Object)
        {
            return [];
        }

        var declared = type.GetCustomAttributes(inherit: true)
            .FirstOrDefault(attribute =>
                attribute.GetType().FullName == "Microsoft.EntityFrameworkCore.PrimaryKeyAttribute"
            );
        var names =
            declared?.GetType().GetProperty("PropertyNames")?.GetValue(declared) as IEnumerable<string>
            ?? type.GetProperties()
                .Where(property => Attribute.IsDefined(property, typeof(KeyAttribute)))
                .Select(property => property.Name);
        var key = names.Select(symbol.FindMember).OfType<ClrMember>().ToArray();
        return key.Length > 0
            ? key
            :
            [
                .. type.SelfAndBases()
                    .Select(owner => owner.Name + "Id")
                    .Prepend("Id")
                    .Select(name => Named(symbol, name))
                    .OfType<ClrMember>()
                    .Take(1),
            ];
    }

    private static ClrMember? FindForeignKey(ClrMember reference)
    {
        if (reference.IsMethod || KeyOf(reference.DeclaredType) is not [var key])
        {
            return null;
        }

        var type = reference.Info!.DeclaringType!;
        var owner = ClrType.Of(type);
        var declared = reference.Info.GetCustomAttribute<ForeignKeyAttribute>()?.Name
            ?? type.GetProperties()
                .FirstOrDefault(property => property.GetCustomAttribute<ForeignKeyAttribute>()?.Name == reference.Name)
                ?.Name;
        var found = declared is null
            ? Named(owner, reference.Name + key.Name) ?? Named(owner, reference.Name + "Id")
            : Named(owner, declared);
        return found?.Type == key.Type && !Attribute.IsDefined(found.Info!, typeof(NotMappedAttribute)) ? found : null;
    }

    private static ClrMember? Named(ClrType type, string name) =>
        type
            .MemberNames.Where(member => member.Equals(name, StringComparison.OrdinalIgnoreCase))
            .Select(type.FindMember)
            .OfType<ClrMember>()
            .FirstOrDefault(member =>
                member is { Info: not null, IsMethod: false } && member.Type.Kind != TypeKind.Collection
            );
}
