using Charter.Language.Conditions;
using Charter.Language.Types;
using Charter.Lowering;

namespace Charter.EntityFrameworkCore.Mapping;

/// <summary>
/// Lowers one policy's conditions with a model's keys, columns and query filters in place of conventions.
/// </summary>
internal sealed class ModelSchema : Schema
{
    private readonly bool _trustsUser;
    private readonly bool _isForDenying;
    private readonly UserRelations _userRelations;

    /// <param name="policy">The policy on the model.</param>
    /// <param name="trustsUser">
    /// True takes the user's relations as they are in memory, and not as they are stored.
    /// </param>
    /// <param name="isForDenying">True for the schema that <see cref="ForDenying"/> gives.</param>
    public ModelSchema(MappedPolicy policy, bool trustsUser, bool isForDenying = false)
    {
        Policy = policy;
        _trustsUser = trustsUser;
        _isForDenying = isForDenying;
        _userRelations = new UserRelations(Map, RowOf, Finish);
        ForDenying = isForDenying ? this : new ModelSchema(policy, trustsUser, isForDenying: true);
    }

    public MappedPolicy Policy { get; }

    public ModelMap Map => Policy.Map;

    public override Schema ForDenying { get; }

    /// <summary>The planner makes a recursive query of it, or writes it out.</summary>
    public override bool KeepsRecursion => true;

    public override IReadOnlyList<Value> KeyOf(Value entity, TypeSymbol type) =>
        Map.EntityOf(type) is { } mapped
            ? [.. mapped.FindPrimaryKey()!.Properties.Select(key => new MemberValue(entity, MappedMember.ForKey(key)))]
            : base.KeyOf(entity, type);

    public override Value Simplify(MemberValue value)
    {
        if (
            value.Member is not UnfilteredReference
            && ReferenceOf(value) is { } reference
            && SeesHiddenRows(reference.TargetEntityType)
        )
        {
            return new MemberValue(value.Target, new UnfilteredReference(value.Member));
        }

        // With a part of an optional composite key null, the other parts would outlive the reference.
        var key = EquivalentForeignKey(value.Target);
        if (key is null || (key.Properties.Count > 1 && !key.IsRequired))
        {
            return value;
        }

        return Map.ForeignKeyColumnFor(key, Map.PropertyOf(value)) is { } column
            ? Simplify(new MemberValue(((MemberValue)value.Target).Target, new MappedMember(column)))
            : value;
    }

    public override bool IsParameter(Value value) =>
        value.IsUserOnly && (_trustsUser || !_userRelations.AreReadBy(value));

    public override Condition Finish(Test test)
    {
        switch (test)
        {
            case Comparison { Left.Type.Kind: TypeKind.Enum } enums when AreStoredDifferently(enums.Left, enums.Right):
                return FinishEach(EnumOrder.EqualByMember(enums));
            case Present { Value: MemberValue reference }
                when EquivalentForeignKey(reference) is { IsRequired: false } key:
                var columns = key.Properties.Select(column => new MemberValue(
                    reference.Target,
                    new MappedMember(column)
                ));
                return Condition.And(columns.Select(column => Finish(new Present(column, test.Origin))));
            default:
                var unpadded = WithoutPadding(test);
                return _trustsUser ? unpadded : _userRelations.FromStoredRows(unpadded);
        }
    }

    private Condition FinishEach(Condition condition) =>
        condition is Test test ? Finish(test) : condition.Map(FinishEach, value => value);

    /// <summary>Beside a column of fixed length, spaces at the end count on neither side, as in SQL.</summary>
    private Test WithoutPadding(Test test)
    {
        var values = test.Children.OfType<Value>();
        if (test is not (Comparison or OneOf) || !values.Any(IsPadded))
        {
            return test;
        }

        // A record's own padding is removed as its column is read.
        Value Unpadded(Value side) =>
            side is UnpaddedValue || (IsPadded(side) && !side.IsUserOnly) ? side : UnpaddedValue.Of(side);

        return test is OneOf oneOf
            ? new OneOf(Unpadded(oneOf.Value), [.. oneOf.Options.Select(Unpadded).Cast<Constant>()], test.Origin)
            : (Test)test.Map(condition => condition, Unpadded);
    }

    private bool IsPadded(Value value) =>
        value.Type.Kind == TypeKind.String && ColumnOf(value) is { Type.IsPadded: true };

    private StoredColumn? ColumnOf(Value value) =>
        value is MemberValue member && Map.PropertyOf(member) is IProperty property ? Map.ColumnOf(property) : null;

    // Only a column's form is known. Any other value counts as the enum's number.
    private bool AreStoredDifferently(Value left, Value right)
    {
        if (IsParameter(left) || IsParameter(right))
        {
            return false;
        }

        var first = ColumnOf(left)?.Converter;
        var second = ColumnOf(right)?.Converter;
        return first is null || second is null ? first != second : !first.StoresLike(second);
    }

    private StoredValue RowOf(Value entity) => new(entity, SeesHiddenRows(Map.EntityOf(entity.Type)!));

    /// <summary>A row that a query filter hides must not switch off a test that helps to deny.</summary>
    private bool SeesHiddenRows(IEntityType target) =>
        _isForDenying && ModelMap.HasAppFilter(target) && Policy.Refuses(MappingHazards.HiddenRowLiftsDeny(target));

    /// <summary>The navigation, if the value follows a foreign key in the database.</summary>
    private INavigation? ReferenceOf(Value value) =>
        Map.RelationOf(value) is INavigation { IsOnDependent: true } reference && !(_trustsUser && value.IsUserOnly)
            ? reference
            : null;

    /// <summary>
    /// The foreign key that says all that the reference would: no filter of the app's hides its target.
    /// </summary>
    private IForeignKey? EquivalentForeignKey(Value value) =>
        ReferenceOf(value) is { } reference && !Map.IsFiltered(value) ? reference.ForeignKey : null;
}
