using Charter.EntityFrameworkCore.Mapping;
using Charter.Filters;
using Charter.Language.Conditions;
using Charter.Language.Types;
using Charter.Reflection;
using Microsoft.EntityFrameworkCore.Query;
using Microsoft.Extensions.DependencyInjection;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>
/// Writes a filter with what the model knows: shadow keys, collations, column types and the app's query filters.
/// </summary>
internal sealed partial class ModelFilterWriter : FilterWriter
{
    private readonly ModelMap _map;
    private readonly ColumnScope _columns;
    private readonly ExactTests _exact;
    private readonly bool _hasTemplates;

    public ModelFilterWriter(ContextBinding binding)
    {
        _map = binding.Map;
        _map.ReadCollations(binding.Services);
        _columns = new ColumnScope(_map);
        _exact = new ExactTests(_map, _columns);
        _hasTemplates = binding.Services.GetService<IQuerySqlGeneratorFactory>() is TemplateSqlGeneratorFactory;
    }

    /// <summary>
    /// True when the query ignores the app's filters. Rules see related rows through them all the same.
    /// </summary>
    public bool WritesAppFilters { get; init; }

    /// <summary>
    /// True when a join would be shared with the query around the filter, whose read guard would then hide rows from
    /// the rule.
    /// </summary>
    public bool AvoidsGuardedJoins { get; init; }

    public static Expression Column(Expression row, IPropertyBase property)
    {
        if (property.IsShadowProperty() || property.IsIndexerProperty() || property.PropertyInfo is not { } info)
        {
            return Expression.Call(
                typeof(EF),
                nameof(EF.Property),
                [property.ClrType],
                row,
                Expression.Constant(property.Name)
            );
        }

        var owner = info.DeclaringType!.IsAssignableFrom(row.Type) ? row : row.As(property.DeclaringType.ClrType);
        return Expression.Property(owner, info);
    }

    /// <summary>
    /// A parameter for each slot. A set is one parameter, so that its size changes no SQL and meets no limit.
    /// </summary>
    public static List<QueryParameterExpression> Parameters(IEnumerable<Slot> slots, string prefix) =>
        [.. slots.Select((slot, i) => Parameter(prefix + i, slot.Placeholder.Type))];

    public static QueryParameterExpression Parameter(string name, Type type) =>
        type.IsArray && type != typeof(byte[]) ? new(name, type, ParameterTranslationMode.Parameter) : new(name, type);

    protected override bool IsStored(Type type) => _map.StructureOf(type) is not { } mapped || mapped.ClrType == type;

    protected override Expression Member(MemberValue value, Expression target)
    {
        if (_columns.PropertyOf(value) is { } property)
        {
            return AsLoaded(Mapped(target, property), property);
        }

        return _map.StructureOf(value.Target) is null ? base.Member(value, target) : throw NotMapped(value);
    }

    protected override Expression Write(Value value, List<Expression> tests)
    {
        switch (value)
        {
            case { IsUserOnly: true }:
                return base.Write(value, tests);
            case ColumnView view:
                return view.Write(Tested(view.Operand, tests));
            case TickSum sum:
                return sum.Write(Plain(sum.Time, tests), Plain(sum.Length, tests));
            case UnpaddedValue unpadded:
                return SqlFunctions.Call(nameof(SqlFunctions.Unpadded), null, Tested(unpadded.Operand, tests));
            case ShiftValue { Type.Kind: TypeKind.DateTime } shift when _map.Provider == Providers.Sqlite:
                var seconds = Expression.Constant((long)shift.By.TotalSeconds);
                return SqlFunctions.Call(
                    nameof(SqlFunctions.SqliteShifted),
                    null,
                    Plain(shift.Operand, tests),
                    seconds
                );
            case HostValue host:
                ThrowIfCodeReadsIgnoredFilter(host);
                return Parameterized(base.Write(value, tests));
            default:
                return base.Write(value, tests);
        }
    }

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

    /// <summary>C# calls <c>Contains</c> on an array through a span, which no provider translates.</summary>
    private static MethodCallExpression? WithoutSpan(Expression node)
    {
        if (
            node is not MethodCallExpression { Method.Name: "Contains" } call
            || call.Method.DeclaringType != typeof(MemoryExtensions)
        )
        {
            return null;
        }

        return
            call.Arguments
                is [MethodCallExpression { Method.Name: "op_Implicit", Arguments: [var items] }, var item, ..]
            ? Expression.Call(typeof(Enumerable), nameof(Enumerable.Contains), [item.Type], items, item)
            : null;
    }

    private void ThrowIfCodeReadsIgnoredFilter(HostValue host)
    {
        if (WritesAppFilters && host.Arguments.FirstOrDefault(_map.IsFiltered) is { } filtered)
        {
            throw Untranslatable(
                $"its C# code reads {_map.RelationOf(filtered)!.Name}, whose query filter this query ignores.",
                "Test the collection with Any or All, or keep the query filters."
            );
        }
    }

    /// <summary>
    /// Does for the app's own expressions what EF Core did for the rest of the query before Charter saw it: what reads
    /// no row becomes a parameter.
    /// </summary>
    private Expression Parameterized(Expression code) =>
        code.Replace(node =>
            node switch
            {
                _ when WithoutSpan(node) is { } plain => Parameterized(plain),
                _ when node.Type == typeof(DbFunctions) => Expression.Constant(EF.Functions),
                ConstantExpression or LambdaExpression or NewArrayExpression => null,
                UnaryExpression { NodeType: ExpressionType.Quote } => null,
                _ when ReadsNoRow(node) => Parameter(new ContextValue(node), node.Type, hasPlaceholderValue: false),
                _ => null,
            }
        );
}
