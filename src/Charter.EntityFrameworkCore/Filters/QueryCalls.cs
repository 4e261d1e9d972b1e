using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>Builds calls of LINQ operators on rows whose type is known only at run time.</summary>
internal static class QueryCalls
{
    public static MethodCallExpression Where(Expression source, Func<Expression, Expression> test)
    {
        var row = Expression.Parameter(ClrType.Of(source.Type).DeclaredElement, "row");
        return Expression.Call(
            typeof(Queryable),
            nameof(Queryable.Where),
            [row.Type],
            source,
            Expression.Quote(Expression.Lambda(test(row), row))
        );
    }
}
