using Charter.EntityFrameworkCore.Mapping;
using Charter.Language.Conditions;
using Charter.Language.Types;
using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Filters;

// How columns are read and compared, so that SQL tests the value that loads.
internal sealed partial class ModelFilterWriter
{
    // Npgsql insists on the kind that fits the column. In memory, comparisons ignore it.
    private static readonly Func<object, object> AsUtc = time => DateTime.SpecifyKind((DateTime)time, DateTimeKind.Utc);
    private static readonly Func<object, object> AsUnspecified = time =>
        DateTime.SpecifyKind((DateTime)time, DateTimeKind.Unspecified);

    /// <summary>The null tests of members for which EF Core's own would be wrong.</summary>
    private readonly Dictionary<Expression, Expression[]> _nullTests = [];

    /// <summary>True while the tests that <see cref="ExactTests"/> gave are being written.</summary>
    private bool _isExact;

    protected override Func<object, object>? AdapterFor(Value value) =>
        (value.Type.Kind == TypeKind.DateTime ? StoredColumnOf(value)?.Type.Kind : null) switch
        {
            DateTimeKind.Utc => AsUtc,
            DateTimeKind.Unspecified => AsUnspecified,
            _ => null,
        };

    protected override Expression Compare(Comparison test, Expression left, Expression right)
    {
        if (test.Comparator != Comparator.Equal && (NumberAsText(test.Left) ?? NumberAsText(test.Right)) is { } asText)
        {
            throw Untranslatable(
                $"{asText.Name} is a number stored as text, which SQL would order as text.",
                "Store it as a number."
            );
        }

        var plain = base.Compare(test, left, right);
        if (!NeedsExactText(test.Left) && !NeedsExactText(test.Right))
        {
            return plain;
        }

        var exact = Expression.Equal(
            _map.Text.Exact(Unpadded(test.Left, left)),
            _map.Text.Ended(Unpadded(test.Right, right))
        );
        return Expression.AndAlso(plain, exact);
    }

    protected override Expression Contains(Value value, Expression written, Func<Func<object, object>?, Expression> set)
    {
        var plain = base.Contains(value, written, set);
        if (!NeedsExactText(value))
        {
            return plain;
        }

        var exact = base.Contains(value, _map.Text.Exact(Unpadded(value, written)), _ => set(_map.Text.Adapt));
        return Expression.AndAlso(plain, exact);
    }

    protected override Expression Match(TextTest test, Expression text, Expression part)
    {
        var isLax = NeedsExactText(test.Text) || NeedsExactText(test.Part);
        return TextMatches.Write(test.Operator, Unpadded(test.Text, text), Unpadded(test.Part, part), _map, isLax);
    }

    /// <summary>
    /// The first column in an object of a JSON document, and how many levels below the object it lies.
    /// </summary>
    private static (Expression Member, int Depth)? FirstScalar(Expression owner, ITypeBase type)
    {
        if (type.GetProperties().FirstOrDefault(property => !property.IsShadowProperty()) is { } scalar)
        {
            return (Column(owner, scalar), 1);
        }

        var parts = ModelMap.OwnMembersOf(type).Where(part => part is not IProperty && !part.IsCollection);
        var below = parts
            .Select(part => FirstScalar(Column(owner, part), ModelMap.StructureUnder(part)!))
            .FirstOrDefault(found => found is not null);
        return below is var (member, depth) ? (member, depth + 1) : null;
    }

    private static Expression IsInDocument(Expression member, int levelsUp) =>
        SqlFunctions.Call(nameof(SqlFunctions.IsInDocument), [member.Type], member, Expression.Constant(levelsUp));

    private Expression WriteExactly(Test test)
    {
        if (_isExact || test is Exists)
        {
            return base.Write(test);
        }

        _isExact = true;
        var written = Write(_exact.Rewrite(test).Condition);
        _isExact = false;
        return written;
    }

    /// <summary>
    /// A member as it loads. A JSON document may be older than its class, and EF Core takes it to have every member
    /// that the class requires.
    /// </summary>
    private Expression AsLoaded(Expression member, IPropertyBase property)
    {
        var isInJson = property.DeclaringType.IsMappedToJson();
        var isRequiredObject =
            !property.IsCollection
            && property
                is IComplexProperty { IsNullable: false }
                    or INavigation { ForeignKey: { IsOwnership: true, IsRequiredDependent: true } };
        switch (property)
        {
            case IProperty { IsPrimitiveCollection: true } when isInJson:
                _nullTests[member] = [IsInDocument(member, 0)];
                return member;
            case IProperty { IsNullable: false } when isInJson:
                return SqlFunctions.Call(nameof(SqlFunctions.OrDefault), [member.Type], member);
            case var _ when isRequiredObject && isInJson && member.Type.CanBeNull():
                _nullTests[member] = FirstScalar(member, ModelMap.StructureUnder(property)!) is var (scalar, depth)
                    ? [IsInDocument(scalar, depth)]
                    : [];
                return member;
            case IComplexProperty when isRequiredObject:
                _nullTests[member] = [];
                return member;
            default:
                return member;
        }
    }

    /// <summary>The column behind a value, if the value has the form that the database holds.</summary>
    private StoredColumn? StoredColumnOf(Value value) =>
        value switch
        {
            ColumnView view => view.Column,
            UnpaddedValue unpadded => StoredColumnOf(unpadded.Operand),
            _ => _columns.ColumnOf(value) is { Converter: null } column ? column : null,
        };

    private StoredColumn? NumberAsText(Value value) =>
        value.Type.Kind == TypeKind.Number
        && _columns.ColumnOf(value) is { } column
        && column.StoredType == typeof(string)
            ? column
            : null;

    private bool NeedsExactText(Value value) =>
        value is { IsUserOnly: false, Type.Kind: TypeKind.String }
        && _columns.ColumnOf(value)?.Converter is null
        && _map.Text.IsNeeded(StoredColumnOf(value));

    private Expression Unpadded(Value value, Expression written) =>
        StoredColumnOf(value) is { Type.IsPadded: true }
            ? SqlFunctions.Call(nameof(SqlFunctions.Unpadded), null, written)
            : written;
}
