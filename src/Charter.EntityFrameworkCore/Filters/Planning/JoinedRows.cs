using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>
/// Builds a query of inner joins. Each joined row has a placeholder, so that tests can be written over the rows before
/// it is known how the query's lambdas reach them.
/// </summary>
internal sealed class JoinedRows
{
    private Expression _query;

    /// <summary>For each placeholder, the way to its row from an element of the query.</summary>
    private Dictionary<Expression, Func<Expression, Expression>> _paths;

    public JoinedRows(Expression rows)
    {
        _query = rows;
        First = PlaceholderFor(rows);
        _paths = new() { [First] = element => element };
    }

    public ParameterExpression First { get; }

    /// <summary>Joins more rows, and gives their placeholder.</summary>
    /// <param name="rows">The rows.</param>
    /// <param name="outerKey">A value of the rows so far.</param>
    /// <param name="innerKey">Gives the value of a joined row that must equal it.</param>
    public ParameterExpression Join(Expression rows, Expression outerKey, Func<Expression, Expression> innerKey)
    {
        var keyType = outerKey.Type.OrNull();
        var outer = QueryCalls.LambdaOver(_query, element => Over(element, outerKey).As(keyType));
        var inner = QueryCalls.LambdaOver(rows, row => innerKey(row).As(keyType));
        var (left, right) = (outer.Parameters[0], inner.Parameters[0]);
        var pair = typeof(Pair<,>).MakeGenericType(left.Type, right.Type);
        var (ofLeft, ofRight) = (pair.GetProperty(nameof(Pair<,>.Left))!, pair.GetProperty(nameof(Pair<,>.Right))!);
        var result = Expression.Lambda(
            Expression.New(pair.GetConstructors()[0], [left, right], ofLeft, ofRight),
            left,
            right
        );
        _query = Expression.Call(
            typeof(Queryable),
            nameof(Queryable.Join),
            [left.Type, right.Type, keyType, pair],
            _query,
            rows,
            Expression.Quote(outer),
            Expression.Quote(inner),
            Expression.Quote(result)
        );

        var placeholder = PlaceholderFor(rows);
        _paths = _paths.ToDictionary(
            path => path.Key,
            Func<Expression, Expression> (path) => element => path.Value(Expression.Property(element, ofLeft))
        );
        _paths[placeholder] = element => Expression.Property(element, ofRight);
        return placeholder;
    }

    /// <summary>A subquery in brackets, of the rows that pass a test, with columns named c0, c1 and so on.</summary>
    public Expression Select(Expression test, IEnumerable<Expression> columns)
    {
        var passing = test is ConstantExpression { Value: true }
            ? _query
            : QueryCalls.Where(_query, element => Over(element, test));
        return SqlTemplate.Subquery(passing, element =>
            new SqlTemplate().AddList(columns.Select(column => Over(element, column)), index => $" AS c{index}")
        );
    }

    private static ParameterExpression PlaceholderFor(Expression rows) =>
        Expression.Parameter(ClrType.Of(rows.Type).DeclaredElement);

    private Expression Over(Expression element, Expression written) =>
        written.Replace(node =>
            node is ParameterExpression && _paths.TryGetValue(node, out var path) ? path(element) : null
        );

    private sealed class Pair<TLeft, TRight>(TLeft left, TRight right)
    {
        public TLeft Left { get; } = left;

        public TRight Right { get; } = right;
    }
}
