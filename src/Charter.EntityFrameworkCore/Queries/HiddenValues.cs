using System.Collections;
using Charter.EntityFrameworkCore.Mapping;
using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Queries;

/// <summary>
/// A required reference to a hidden row is null, which the query's author did not expect. So a selected value that
/// cannot be null gets its type's default there. Tests, orderings and aggregates still see no value.
/// </summary>
internal sealed class HiddenValues(ModelMap map)
{
    /// <summary>
    /// The query, after EF Core has expanded it, with defaults in the selectors that make its results.
    /// </summary>
    /// <param name="query">The query.</param>
    /// <param name="inMemory">
    /// Whether no SQL is put on top of its results, so that code in memory can make them.
    /// </param>
    public Expression InResults(Expression query, bool inMemory)
    {
        if (query is not MethodCallExpression { Object: null, Arguments: [var source, ..] } call)
        {
            return query;
        }

        switch (call.Method.Name)
        {
            case nameof(Queryable.Select)
                when call.Arguments[1] is UnaryExpression { Operand: LambdaExpression selector }:
                var body = InValue(selector.Body, inMemory);
                return body == selector.Body
                    ? call
                    : call.Update(
                        null,
                        [source, Expression.Quote(Expression.Lambda(selector.Type, body, selector.Parameters))]
                    );
            case "First" or "FirstOrDefault" or "Single" or "SingleOrDefault" or "Last" or "LastOrDefault":
            case "ElementAt" or "ElementAtOrDefault" or "ToList" or "ToArray" or "AsEnumerable" or "AsQueryable":
                return call.Update(null, [InResults(source, inMemory), .. call.Arguments.Skip(1)]);
            case "Distinct"
            or "Where"
            or "Take"
            or "Skip"
            or "OrderBy"
            or "OrderByDescending"
            or "ThenBy"
            or "ThenByDescending":
                return call.Update(null, [InResults(source, inMemory: false), .. call.Arguments.Skip(1)]);
            case "Concat" or "Union" or "Except" or "Intersect":
                return call.Update(null, call.Arguments.Select(rows => InResults(rows, inMemory: false)));
            default:
                return query;
        }
    }

    private static T OrDefault<T>(T? value)
        where T : struct => value.GetValueOrDefault();

    /// <summary>
    /// Whether the value comes from the right side of a join, as EF Core writes a reference, or from a group or an
    /// aggregate, which may be made of such values.
    /// </summary>
    private static bool MayBeMissing(Expression? value) =>
        value switch
        {
            MemberExpression { Member: { Name: "Inner", DeclaringType.Name: "TransparentIdentifier`2" } } => true,
            MemberExpression { Member: { Name: "Key", DeclaringType.Name: "IGrouping`2" } } => true,
            MethodCallExpression { Method.Name: "Min" or "Max" or "Average", Arguments: [var rows, ..] } =>
                rows.Type.IsAssignableTo(typeof(IEnumerable)),
            MemberExpression member => MayBeMissing(member.Expression),
            UnaryExpression { NodeType: ExpressionType.Convert or ExpressionType.TypeAs } cast => MayBeMissing(
                cast.Operand
            ),
            MethodCallExpression { Method.Name: nameof(EF.Property), Arguments: [var row, _] } => MayBeMissing(row),
            _ => false,
        };

    private static bool CannotBeNull(Type type) => type.IsValueType && Nullable.GetUnderlyingType(type) is null;

    private Expression InValue(Expression value, bool inMemory)
    {
        if (
            value is not UnaryExpression
            && CannotBeNull(value.Type)
            && MayBeMissing(value)
            && map.StructureOf(value.Type) is null
        )
        {
            return WithDefault(value, inMemory);
        }

        switch (value)
        {
            case NewExpression creation:
                return creation.Update(creation.Arguments.Select(argument => InValue(argument, inMemory)));
            case MemberInitExpression init:
                var bindings = init.Bindings.Select(binding =>
                    binding is MemberAssignment assignment
                        ? assignment.Update(InValue(assignment.Expression, inMemory))
                        : binding
                );
                return init.Update((NewExpression)InValue(init.NewExpression, inMemory), bindings);
            case NewArrayExpression array:
                return array.Update(array.Expressions.Select(element => InValue(element, inMemory)));
            case ConditionalExpression choice:
                // A choice between plain values stays in SQL, where only the chosen one is computed.
                var makesObject =
                    inMemory
                    && !choice.Type.IsValueType
                    && choice.Type != typeof(string)
                    && choice.Type != typeof(object);
                return choice.Update(
                    choice.Test,
                    InValue(choice.IfTrue, makesObject),
                    InValue(choice.IfFalse, makesObject)
                );
            case UnaryExpression unary
                when Nullable.GetUnderlyingType(unary.Type) is null
                    && unary.NodeType is not (ExpressionType.Not or ExpressionType.Quote):
                return unary.Update(InValue(unary.Operand, inMemory && unary.NodeType == ExpressionType.Convert));
            case BinaryExpression arithmetic when CannotBeNull(arithmetic.Type) && arithmetic.Type != typeof(bool):
                return InArithmetic(arithmetic);
            case MethodCallExpression call
                when call.Method.DeclaringType == typeof(Queryable) || call.Method.DeclaringType == typeof(Enumerable):
                // A subquery for one value stays in SQL.
                return InResults(call, inMemory && !call.Type.IsValueType);
            case MethodCallExpression call when call.Type != typeof(bool) && call.Method.DeclaringType != typeof(EF):
                var target = call.Object is null ? null : InValue(call.Object, inMemory: false);
                return call.Update(target, call.Arguments.Select(argument => InValue(argument, inMemory: false)));
            default:
                return value;
        }
    }

    // A divisor must not become zero, so the default stands for the whole result.
    private Expression InArithmetic(BinaryExpression arithmetic)
    {
        var mayBeNull =
            InValue(arithmetic.Left, inMemory: false) != arithmetic.Left
            || InValue(arithmetic.Right, inMemory: false) != arithmetic.Right;
        return mayBeNull ? WithDefault(arithmetic, inMemory: false) : arithmetic;
    }

    // In SQL, only a number's default is sure to be a value that the column's type has.
    private static Expression WithDefault(Expression value, bool inMemory)
    {
        var nullable = Expression.Convert(value, value.Type.OrNull());
        if (inMemory)
        {
            return Expression.Call(typeof(HiddenValues), nameof(OrDefault), [value.Type], nullable);
        }

        var isNumber = value.Type == typeof(decimal) || (value.Type.IsPrimitive && value.Type != typeof(char));
        return isNumber ? Expression.Coalesce(nullable, Expression.Constant(value.Type.Default())) : value;
    }
}
