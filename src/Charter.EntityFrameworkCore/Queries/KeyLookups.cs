using Charter.EntityFrameworkCore.Mapping;
using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Queries;

/// <summary>Recognises a query for one row, whose filter should start from that row. A miss costs only time.</summary>
internal static class KeyLookups
{
    /// <summary>
    /// Whether one of the query's own predicates fixes all the columns of a key or of a unique index.
    /// </summary>
    public static bool IsOne(Expression query, ModelMap map)
    {
        for (var step = query; step is MethodCallExpression { Arguments: [var source, ..] } call; step = source)
        {
            if (
                call.Method.Name == nameof(Queryable.Select)
                || call.Arguments
                    is not [_, UnaryExpression { Operand: LambdaExpression { Parameters: [var row] } predicate }]
            )
            {
                continue;
            }

            if (map.EntityOf(row.Type) is { } type && FixedBy(predicate.Body, row).ToHashSet() is { Count: > 0 } names)
            {
                var unique = type.GetKeys()
                    .Select(key => key.Properties)
                    .Concat(type.GetIndexes().Where(index => index.IsUnique).Select(index => index.Properties));
                if (unique.Any(columns => columns.All(column => names.Contains(column.Name))))
                {
                    return true;
                }
            }
        }

        return false;
    }

    private static IEnumerable<string> FixedBy(Expression test, ParameterExpression row) =>
        test switch
        {
            BinaryExpression { NodeType: ExpressionType.AndAlso } both => FixedBy(both.Left, row)
                .Concat(FixedBy(both.Right, row)),
            BinaryExpression { NodeType: ExpressionType.Equal } equal => Fixed(equal.Left, equal.Right, row),
            MethodCallExpression { Method.Name: nameof(Equals), Arguments: [var left, var right] } => Fixed(
                left,
                right,
                row
            ),
            MethodCallExpression { Method.Name: nameof(Equals), Object: { } left, Arguments: [var right] } => Fixed(
                left,
                right,
                row
            ),
            _ => [],
        };

    private static IEnumerable<string> Fixed(Expression left, Expression right, ParameterExpression row)
    {
        var name = Reads(right, row) ? (Reads(left, row) ? null : MemberOf(right, row)) : MemberOf(left, row);
        return name is null ? [] : [name];
    }

    private static string? MemberOf(Expression value, ParameterExpression row) =>
        value switch
        {
            UnaryExpression { NodeType: ExpressionType.Convert } cast => MemberOf(cast.Operand, row),
            MemberExpression member when member.Expression == row => member.Member.Name,
            MethodCallExpression
            {
                Method.Name: nameof(EF.Property),
                Arguments: [var owner, ConstantExpression { Value: string name }]
            } when QueryRewriter.Unboxed(owner) == row => name,
            _ => null,
        };

    private static bool Reads(Expression value, ParameterExpression row)
    {
        var reads = false;
        value.Replace(node =>
        {
            reads |= node == row;
            return null;
        });
        return reads;
    }
}
