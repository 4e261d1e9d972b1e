using Charter.Reflection;
using Microsoft.EntityFrameworkCore.Query;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>
/// The rows of one type without the app's query filters, inside a query that keeps them for all else. EF Core can only
/// ignore filters for a whole query. So the root is marked, and once EF Core has put the filters around it, all that
/// stands under the mark is replaced by the bare root.
/// </summary>
internal static class UnfilteredRows
{
    /// <summary>
    /// EF Core shares no join across <c>Distinct</c>, so all that the filters join stays on this side of it.
    /// </summary>
    public static Expression Of(IEntityType type)
    {
        var mark = Expression.Call(((Func<bool>)Mark).Method);
        var marked = QueryCalls.Where(new EntityQueryRootExpression(type), _ => mark);
        return Expression.Call(typeof(Queryable), nameof(Queryable.Distinct), [type.ClrType], marked);
    }

    public static bool AreIn(Expression query)
    {
        var found = false;
        query.Replace(node =>
        {
            found |= IsMark(node);
            return found ? node : null;
        });
        return found;
    }

    /// <summary>The query with what <paramref name="unfiltered"/> makes of the bare root for each marked one.</summary>
    public static Expression Unmark(Expression query, Func<Expression, Expression> unfiltered) =>
        query.Replace(node => IsMarked(node) ? unfiltered(RootOf(node)) : null);

    private static bool Mark() => throw SqlFunctions.NotTranslated();

    private static bool IsMark(Expression node) =>
        node is MethodCallExpression call && call.Method.DeclaringType == typeof(UnfilteredRows);

    private static bool IsMarked(Expression node)
    {
        if (
            node
            is not MethodCallExpression
            {
                Method.Name: nameof(Queryable.Distinct),
                Arguments: [MethodCallExpression below]
            }
        )
        {
            return false;
        }

        // After a join, EF Core selects the entity again.
        var filtered = below.Method.Name == nameof(Queryable.Select) ? below.Arguments[0] : below;
        return filtered is MethodCallExpression { Arguments: [_, UnaryExpression { Operand: LambdaExpression test }] }
            && IsMark(test.Body);
    }

    private static Expression RootOf(Expression query) =>
        query is MethodCallExpression call ? RootOf(call.Arguments[0]) : query;
}
