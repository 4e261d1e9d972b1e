using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>Builds calls of LINQ operators on rows whose type is known only at run time.</summary>
internal static class QueryCalls
{
    public static MethodCallExpression Where(Expression source, Func<Expression, Expression> test)
    {
        var predicate = LambdaOver(source, test);
        return Expression.Call(
            typeof(Queryable),
            nameof(Queryable.Where),
            [predicate.Parameters[0].Type],
            source,
            Expression.Quote(predicate)
        );
    }

    public static MethodCallExpression Select(Expression source, Func<Expression, Expression> select)
    {
        var selector = LambdaOver(source, select);
        Type[] types = [selector.Parameters[0].Type, selector.ReturnType];
        return Expression.Call(typeof(Queryable), nameof(Queryable.Select), types, source, Expression.Quote(selector));
    }

    /// <summary>A lambda over one row of a query.</summary>
    public static LambdaExpression LambdaOver(Expression source, Func<Expression, Expression> body)
    {
        var row = Expression.Parameter(ClrType.Of(source.Type).DeclaredElement, "row");
        return Expression.Lambda(body(row), row);
    }
}
