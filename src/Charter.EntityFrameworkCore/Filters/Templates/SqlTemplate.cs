namespace Charter.EntityFrameworkCore.Filters;

/// <summary>
/// SQL of a shape that LINQ cannot give, such as a recursive query, around values and subqueries that EF Core
/// translates. Its text is Charter's own and the model's: no value of a user or a policy ever becomes part of it.
/// </summary>
internal sealed class SqlTemplate
{
    private Expression _written;

    public SqlTemplate(string text = "") => _written = Expression.Constant(text);

    /// <summary>
    /// The text, then the value, then more text. <see cref="SqlTemplateTranslator"/> translates the call.
    /// </summary>
    public static string Append<T>(string before, T value, string after) => throw SqlFunctions.NotTranslated();

    /// <summary>The whole as a value of some type, which is never null.</summary>
    public static T As<T>(string template) => throw SqlFunctions.NotTranslated();

    /// <summary>The subquery that takes this greatest value, with all of its rows in place of that.</summary>
    public static string AllRows(string? greatest) => throw SqlFunctions.NotTranslated();

    /// <summary>A subquery in brackets. Its select list is what <paramref name="columns"/> writes for a row.</summary>
    public static Expression Subquery(Expression rows, Func<Expression, SqlTemplate> columns)
    {
        // LINQ has no value for a set of rows, but EF Core makes a subquery of an aggregate.
        var selected = QueryCalls.Select(rows, row => columns(row).As(typeof(string)));
        var greatest = Expression.Call(typeof(Queryable), nameof(Queryable.Max), [typeof(string)], selected);
        return Expression.Call(typeof(SqlTemplate), nameof(AllRows), null, greatest);
    }

    public SqlTemplate Add(string text)
    {
        _written = _written
            is MethodCallExpression { Arguments: [var before, var value, ConstantExpression after] } call
            ? call.Update(null, [before, value, Expression.Constant(after.Value + text)])
            : Expression.Constant(((ConstantExpression)_written).Value + text);
        return this;
    }

    public SqlTemplate Add(Expression value, string after = "")
    {
        _written = Expression.Call(
            typeof(SqlTemplate),
            nameof(Append),
            [value.Type],
            _written,
            value,
            Expression.Constant(after)
        );
        return this;
    }

    /// <summary>Adds the values with commas between them, each followed by the text for its place.</summary>
    public SqlTemplate AddList(IEnumerable<Expression> values, Func<int, string>? after = null)
    {
        var all = values.ToList();
        foreach (var (index, value) in all.Index())
        {
            Add(value, after?.Invoke(index) + (index < all.Count - 1 ? ", " : ""));
        }

        return this;
    }

    public Expression As(Type type) => Expression.Call(typeof(SqlTemplate), nameof(As), [type], _written);
}
