using Charter.Language.Conditions;
using Charter.Language.Types;
using Charter.Lowering;
using Charter.Reflection;
using Microsoft.EntityFrameworkCore.Storage.ValueConversion;

namespace Charter.EntityFrameworkCore.Mapping;

/// <summary>Lowers conditions with the model's keys and foreign keys in place of conventions.</summary>
internal sealed class ModelSchema(ModelMap map, bool trustsUser) : Schema
{
    public ModelMap Map { get; } = map;

    public override IReadOnlyList<Value> KeyOf(Value entity, TypeSymbol type) =>
        Map.EntityOf(type) is { } mapped
            ? [.. mapped.FindPrimaryKey()!.Properties.Select(key => new MemberValue(entity, MappedMember.ForKey(key)))]
            : base.KeyOf(entity, type);

    public override Value Simplify(MemberValue value)
    {
        // With a part of an optional composite key null, the other parts would outlive the reference.
        return
            EquivalentForeignKey(value.Target) is { } key
            && (key.Properties.Count == 1 || key.IsRequired)
            && Map.PropertyOf(value) is IProperty property
            && key.PrincipalKey.Properties.ToList().IndexOf(property) is >= 0 and var index
            && key.Properties[index].ClrType.Plain() == property.ClrType.Plain()
            ? Simplify(new MemberValue(((MemberValue)value.Target).Target, new MappedMember(key.Properties[index])))
            : value;
    }

    public override bool IsParameter(Value value) =>
        value.IsUserOnly
        && (trustsUser || !value.Descendants().OfType<MemberValue>().Any(member => IsStoredWith(member, [])));

    public override Condition Finish(Test test)
    {
        if (
            test is Comparison { Left.Type.Kind: TypeKind.Enum } enums
            && !IsParameter(enums.Left)
            && !IsParameter(enums.Right)
            && StoredAs(enums.Left) != StoredAs(enums.Right)
        )
        {
            return Finished(EnumOrder.EqualByMember(enums));
        }

        if (
            test is Present { Value: MemberValue reference }
            && EquivalentForeignKey(reference) is { IsRequired: false } key
        )
        {
            return Condition.And(
                key.Properties.Select(property =>
                    Finish(new Present(new MemberValue(reference.Target, new MappedMember(property)), test.Origin))
                )
            );
        }

        return trustsUser ? test : FromStoredRows(test, []);
    }

    /// <summary>
    /// "There is a <paramref name="source"/>, and the test holds with the values that <paramref name="fromRow"/> reads
    /// from it."
    /// </summary>
    public static Condition InSubquery(
        Test test,
        Value source,
        Func<Test, Condition> then,
        Func<Value, Variable, Value?> fromRow
    )
    {
        // Above every index inside the test, and above those of any policy, so it hides no other variable.
        var index = Math.Max(
            1_000_000,
            test.Descendants()
                .OfType<Variable>()
                .Concat(test.Descendants().OfType<Exists>().Select(e => e.Variable))
                .Select(v => v.Index + 1)
                .DefaultIfEmpty()
                .Max()
        );
        var row = new Variable(index, source.Type);
        var inner = test.Map(condition => condition, value => value.Replace(candidate => fromRow(candidate, row)));
        return Exists.Create(source, row, inner is Test rest ? then(rest) : inner, test.Origin);
    }

    /// <summary>
    /// The relations of the user, and of any entity that the user object holds, may not be loaded, and a filter may run
    /// no query. So they are read from that entity's row. <paramref name="held"/> are the variables that stand for such
    /// objects.
    /// </summary>
    private Condition FromStoredRows(Condition condition, Variable[] held)
    {
        if (condition is not Test test)
        {
            return condition.Map(operand => FromStoredRows(operand, held), value => value);
        }

        if (
            test
                .Children.OfType<Value>()
                .SelectMany(value => value.Descendants())
                .OfType<MemberValue>()
                .LastOrDefault(member => IsStoredWith(member, held)) is
            { } own
        )
        {
            return InSubquery(
                test,
                new StoredValue(own.Target),
                rest => held.Length == 0 ? Finish(rest) : FromStoredRows(rest, held),
                (candidate, row) =>
                    candidate is MemberValue member && member.Target.Equals(own.Target) && IsStoredWith(member, held)
                        ? new MemberValue(row, member.Member)
                        : null
            );
        }

        // Bodies are finished already, but for what this loop's variable, or an outer one, turns out to hold.
        return test is not Exists exists ? test
            : IsHeld(exists.Source, held)
                ? Exists.Create(
                    exists.Source,
                    exists.Variable,
                    FromStoredRows(exists.Body, [.. held, exists.Variable]),
                    exists.Origin
                )
            : held.Length > 0
                ? Exists.Create(exists.Source, exists.Variable, FromStoredRows(exists.Body, held), exists.Origin)
            : test;
    }

    private static bool IsHeld(Value value, Variable[] held) =>
        Array.TrueForAll(value.Free, free => Array.Exists(held, variable => variable.Index == free.Index));

    private Condition Finished(Condition condition) =>
        condition is Test test ? Finish(test) : condition.Map(Finished, value => value);

    /// <summary>
    /// What a value is stored as. Only a column's is known, so any other value differs from a column that is not a
    /// plain number.
    /// </summary>
    private Type? StoredAs(Value value) =>
        value is MemberValue member
        && Map.PropertyOf(member) is IProperty column
        && column.GetTypeMapping().Converter is var converter
        && !(
            converter?.GetType() is { IsGenericType: true } known
            && known.GetGenericTypeDefinition() == typeof(EnumToNumberConverter<,>)
        )
            ? converter?.GetType() ?? column.ClrType.Plain()
            : null;

    /// <summary>
    /// The foreign key that says all that the reference would: no filter of the app's can hide its target.
    /// </summary>
    private IForeignKey? EquivalentForeignKey(Value reference) =>
        Map.RelationOf(reference) is INavigation { IsOnDependent: true } navigation
        && !ModelMap.HasAppFilter(navigation.TargetEntityType)
        && !(trustsUser && reference.IsUserOnly)
            ? navigation.ForeignKey
            : null;

    private bool IsStoredWith(MemberValue value, Variable[] held) =>
        IsHeld(value.Target, held)
        && Map.EntityOf(value.Target.Type) is not null
        && (
            Map.RelationOf(value) is not null
            || Map.PropertyOf(value) is IProperty property && property.IsShadowProperty() && !property.IsPrimaryKey()
        );
}

/// <summary>The stored row of an entity that the process holds, such as the user.</summary>
internal sealed class StoredValue(Value entity) : Value(entity.Type, null, entity, Database)
{
    /// <summary>A variable that nothing binds. Using it keeps a value from counting as known to the process.</summary>
    public static Variable Database { get; } = new(-1, BuiltInTypes.Unknown);

    public Value Entity { get; } = entity;

    public override Value Map(Func<Value, Value> map) => new StoredValue(map(Entity));
}
