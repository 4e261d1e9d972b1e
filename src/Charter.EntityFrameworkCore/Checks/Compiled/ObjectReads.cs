using Charter.Checks;
using Charter.EntityFrameworkCore.Mapping;
using Charter.Language.Conditions;
using Charter.Language.Types;
using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Checks;

/// <summary>What a condition reads of one object: the record, or one that references lead to from there.</summary>
internal sealed class ReadObject
{
    public HashSet<IProperty> Columns { get; } = [];

    public Dictionary<INavigation, ReadObject> References { get; } = [];
}

/// <summary>
/// Finds out whether a lowered condition can be read from the app's objects, and what it reads of them. It can if it
/// needs only plain columns of the record and of rows that references lead to, and values of the user.
/// </summary>
internal sealed class ObjectReads
{
    private readonly ModelMap _map;
    private readonly Dictionary<int, ReadObject?> _variables;

    private ObjectReads(ModelMap map)
    {
        _map = map;
        _variables = new() { [0] = Record };
    }

    private ReadObject Record { get; } = new();

    /// <summary>
    /// The condition in terms of the classes' own members, and its reads. Null if it needs the interpreter.
    /// </summary>
    public static (Condition Condition, ReadObject Record)? Of(Condition lowered, ModelMap map)
    {
        var reads = new ObjectReads(map);
        var condition = lowered.Replace(WithClassMember);
        return reads.Add(condition) ? (condition, reads.Record) : null;
    }

    /// <summary>A foreign key that the class does not have is read from the row that it points at.</summary>
    private static Value? WithClassMember(Value value)
    {
        if (value is not MemberValue { Member: MappedMember { Property: var column }, IsUserOnly: false } member)
        {
            return null;
        }

        var target = member.Target.Replace(WithClassMember);
        if (!column.IsShadowProperty())
        {
            return Read(target, column);
        }

        return
            column.GetContainingForeignKeys().ToList()
                is [{ Properties.Count: 1, DependentToPrincipal: { } reference } key]
            && Read(target, reference) is { } principal
            ? Read(principal, key.PrincipalKey.Properties[0])
            : null;
    }

    private static MemberValue? Read(Value target, IPropertyBase member) =>
        !member.IsShadowProperty() && target.Type.FindMember(member.Name) is { } own
            ? new MemberValue(target, own)
            : null;

    /// <summary>
    /// Whether the class gives the very value that EF Core loaded, and loads nothing when it is asked.
    /// </summary>
    private static bool IsPlainStorage(IPropertyBase member) =>
        member.FieldInfo is { } field
        && (member.PropertyInfo is null || field.Name == $"<{member.Name}>k__BackingField")
        && member.DeclaringType is IEntityType type
        && type.GetChangeTrackingStrategy() == ChangeTrackingStrategy.Snapshot
        && (member is IProperty || !type.GetDerivedTypesInclusive().Any(level => level.GetServiceProperties().Any()));

    private bool Add(Node node)
    {
        switch (node)
        {
            case Comparison { Left.Type.Kind: TypeKind.Object }:
                return false;
            case Exists exists:
                return Add(exists.Source) && AddBody(exists);
            case Truth or Junction or Negation or Present or Comparison or OneOf or TextTest:
                return node.Children.All(Add);
            case Value value and not (IComputedValue or StoredValue):
                return value.Children.All(Add) && AddValue(value);
            default:
                return false;
        }
    }

    private bool AddBody(Exists exists)
    {
        var index = exists.Variable.Index;
        var outer = _variables.GetValueOrDefault(index);
        _variables[index] = ObjectOf(exists.Source);
        var isPlain = Add(exists.Body);
        _variables[index] = outer;
        return isPlain;
    }

    private bool AddValue(Value value)
    {
        // Code that is given a row must see its values as they are stored.
        if (value.IsUserOnly ? _map.CodeReads.NavigationsOf(value).Any() : _map.CodeReads.Of(value).Count > 0)
        {
            return false;
        }

        if (value is HostValue host)
        {
            return ShadowReads.MemberOf(host) is null && !host.Arguments.Any(IsRelated);
        }

        return value is not MemberValue member || (member.Member is ClrMember { Info: not null } && AddMember(member));
    }

    private bool AddMember(MemberValue member)
    {
        var isScalar = member.Type.Kind is not (TypeKind.Object or TypeKind.Collection);
        switch (_map.PropertyOf(member))
        {
            case INavigation reference when ObjectOf(member.Target) is { } owner && CanFollow(reference):
                owner.References.TryAdd(reference, new ReadObject());
                return true;
            case INavigationBase or IComplexProperty:
            case IProperty column when column.IsShadowProperty() || _map.ColumnOf(column).Type.IsPadded:
                return false;
            case var _ when member.IsUserOnly:
                return true;
            case IProperty column:
                return isScalar && AddColumn(member, column);
            default:
                return isScalar && !IsRelated(member.Target);
        }
    }

    private bool AddColumn(MemberValue member, IProperty column)
    {
        if (!_map.ColumnOf(column).IsIdempotent)
        {
            return false;
        }

        // An element of one of the user's collections.
        if (ObjectOf(member.Target) is not { } owner)
        {
            return !GeneratedValues.CanBeGenerated(column)
                && !column.IsForeignKey()
                && !_map.ColumnOf(column).ChangesValues;
        }

        owner.Columns.Add(column);

        // The record may be new. A related row is one that was loaded, with all that the database generated.
        return owner == Record
            ? !GeneratedValues.CanBeGenerated(column) && column.DeclaringType is IEntityType
            : IsPlainStorage(column);
    }

    private bool CanFollow(INavigation reference)
    {
        var key = reference.ForeignKey;
        var columns = key.Properties.Concat(key.PrincipalKey.Properties);
        return reference.IsOnDependent
            && !key.IsOwnership
            && _map.EntityOf(reference.DeclaringEntityType.ClrType) is not null
            && !ModelMap.HasAppFilter(reference.TargetEntityType)
            && IsPlainStorage(reference)
            && !key.Properties.Any(GeneratedValues.CanBeGenerated)
            && columns.All(column =>
                !_map.ColumnOf(column).ChangesValues && (column.IsShadowProperty() || IsPlainStorage(column))
            )
            && !key.PrincipalKey.Properties.Any(column => column.IsShadowProperty());
    }

    private bool IsRelated(Value value) => ObjectOf(value) is { } found && found != Record;

    /// <summary>The object that a value stands for, once the value has been added. Null for anything else.</summary>
    private ReadObject? ObjectOf(Value value) =>
        value switch
        {
            Variable variable => _variables.GetValueOrDefault(variable.Index),
            ConvertValue { Type.Kind: TypeKind.Object } cast => ObjectOf(cast.Operand),
            MemberValue member when _map.PropertyOf(member) is INavigation reference => ObjectOf(member.Target)
                ?.References.GetValueOrDefault(reference),
            _ => null,
        };
}
