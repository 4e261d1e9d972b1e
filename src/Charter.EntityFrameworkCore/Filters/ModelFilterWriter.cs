using Charter.EntityFrameworkCore.Mapping;
using Charter.Filters;
using Charter.Language.Conditions;
using Charter.Language.Types;
using Charter.Reflection;
using Microsoft.EntityFrameworkCore.Query;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>
/// Writes a filter with what the model knows: shadow keys, collations, column types and the app's query filters.
/// </summary>
internal sealed partial class ModelFilterWriter(ContextBinding binding) : FilterWriter
{
    private readonly ModelMap _map = binding.Map;
    private readonly Dictionary<Variable, IProperty?> _elementOf = [];

    /// <summary>
    /// True when the query ignores the app's filters. Rules see related rows through them all the same.
    /// </summary>
    public bool WritesAppFilters { get; init; }

    /// <summary>
    /// True when a join would be shared with the query around the filter, whose read guard would then hide rows from
    /// the rule.
    /// </summary>
    public bool AvoidsGuardedJoins { get; init; }

    public static Expression Column(Expression row, IPropertyBase property) =>
        property.IsShadowProperty() || property.IsIndexerProperty() || property.PropertyInfo is null
            ? Expression.Call(
                typeof(EF),
                nameof(EF.Property),
                [property.ClrType],
                row,
                Expression.Constant(property.Name)
            )
            : Expression.Property(
                property.PropertyInfo.DeclaringType!.IsAssignableFrom(row.Type)
                    ? row
                    : row.As(property.DeclaringType.ClrType),
                property.PropertyInfo
            );

    /// <summary>
    /// A parameter for each slot. A set is one parameter, so that its size changes no SQL and meets no limit.
    /// </summary>
    public static List<QueryParameterExpression> Parameters(IEnumerable<Slot> slots, string prefix) =>
        [.. slots.Select((slot, i) => Parameter(prefix + i, slot.Placeholder.Type))];

    public static QueryParameterExpression Parameter(string name, Type type) =>
        type.IsArray && type != typeof(byte[]) ? new(name, type, ParameterTranslationMode.Parameter) : new(name, type);

    protected override bool IsStored(Type type) => _map.StructureOf(type) is not { } mapped || mapped.ClrType == type;

    protected override Expression Member(MemberValue value, Expression target) =>
        _map.PropertyOf(value) is { } property ? Mapped(target, property)
        : _map.StructureOf(value.Target) is null ? base.Member(value, target)
        : throw NotMapped(value);

    protected override Expression Write(Value value, List<Expression> tests)
    {
        if (value is not HostValue { IsUserOnly: false } host)
        {
            return base.Write(value, tests);
        }

        if (
            WritesAppFilters
            && host
                .Arguments.Select(_map.RelationOf)
                .FirstOrDefault(relation => relation is not null && ModelMap.HasAppFilter(relation.TargetEntityType))
                is { } filtered
        )
        {
            throw Untranslatable(
                $"its C# code reads {filtered.Name}, whose query filter this query ignores.",
                "Test the collection with Any or All, or keep the query filters."
            );
        }

        return Parameterized(base.Write(value, tests));
    }

    protected override Func<object, object>? AdapterFor(Value value, Comparison? test) =>
        value.Type.Kind == TypeKind.DateTime
        && ColumnOf(value) is { } column
        && binding.Context.Database.ProviderName != Providers.Sqlite
            ? DateParameters.For(column, value, test)
            : null;

    protected override Expression Compare(Comparison test, Expression left, Expression right)
    {
        Value[] sides = [test.Left, test.Right];
        if (
            test.Comparator != Comparator.Equal
            && test.Left.Type.Kind == TypeKind.Number
            && sides
                .Select(ColumnOf)
                .FirstOrDefault(column =>
                    (column?.GetElementType()?.GetTypeMapping() ?? column?.GetTypeMapping())?.Converter?.ProviderClrType
                    == typeof(string)
                )
                is { } asText
        )
        {
            throw Untranslatable(
                $"{asText.DeclaringType.ShortName()}.{asText.Name} is a number stored as text, which SQL would order as text.",
                "Store it as a number, or test it with 'in'."
            );
        }

        var plain = base.Compare(test, left, right);
        return sides.Any(NeedsExactText) && TextComparison.For(binding) is var text
            ? Expression.AndAlso(plain, Expression.Equal(text.Exact(left), text.Ended(right)))
            : plain;
    }

    protected override Expression Contains(Value value, Expression written, Func<Func<object, object>?, Expression> set)
    {
        var plain = base.Contains(value, written, set);
        return NeedsExactText(value) && TextComparison.For(binding) is var text
            ? Expression.AndAlso(plain, base.Contains(value, text.Exact(written), _ => set(text.Adapt)))
            : plain;
    }

    private bool NeedsExactText(Value value) =>
        value is { IsUserOnly: false, Type.Kind: TypeKind.String }
        && TextComparison.For(binding).IsNeeded(ColumnOf(value));

    private IProperty? ColumnOf(Value value) =>
        value switch
        {
            { IsUserOnly: true } => null,
            MemberValue member => _map.PropertyOf(member) as IProperty,
            ShiftValue shift => ColumnOf(shift.Operand),
            Variable element => _elementOf.GetValueOrDefault(element),
            _ => null,
        };

    /// <summary>
    /// Does for the app's own expressions what EF Core did for the rest of the query before Charter saw it: what reads
    /// no row becomes a parameter.
    /// </summary>
    private Expression Parameterized(Expression code) =>
        code.Replace(node =>
            node switch
            {
                MethodCallExpression
                {
                    Method.Name: "Contains",
                    Arguments: [
                        MethodCallExpression { Method.Name: "op_Implicit", Arguments: [var items] },
                        var item,
                        ..,
                    ]
                } call when call.Method.DeclaringType == typeof(MemoryExtensions) => Parameterized(
                    Expression.Call(typeof(Enumerable), nameof(Enumerable.Contains), [item.Type], items, item)
                ),
                _ when node.Type == typeof(DbFunctions) => Expression.Constant(EF.Functions),
                ConstantExpression
                or LambdaExpression
                or NewArrayExpression
                or UnaryExpression { NodeType: ExpressionType.Quote } => null,
                _ when ReadsNoRow(node) => Parameter(new ContextValue(node), node.Type, hasPlaceholderValue: false),
                _ => null,
            }
        );

    private static bool ReadsNoRow(Expression expression)
    {
        var reads = false;
        expression.Replace(node =>
        {
            reads |=
                node is ParameterExpression or { NodeType: ExpressionType.Extension }
                || node.Type == typeof(DbFunctions);
            return null;
        });
        return !reads;
    }
}
