using Charter.EntityFrameworkCore.Filters;
using Charter.EntityFrameworkCore.Tracking;
using Charter.Filters;
using Charter.Reflection;
using Microsoft.EntityFrameworkCore.Query;

namespace Charter.EntityFrameworkCore.Checks;

/// <summary>
/// The parts of a query that find rows by a list of keys, with one parameter for each column of the key.
/// </summary>
internal static class KeyFilter
{
    private const string Prefix = "charter_keys";

    /// <summary>
    /// For a composite key this also finds rows that mix the parts of two keys. See <see cref="ExactGroups"/>.
    /// </summary>
    public static Expression Where(Expression rows, IKey key) =>
        QueryCalls.Where(rows, row =>
            key.Properties.Select(Expression (part, i) => IsListed(row, part, i)).ToList().Joined(isAnd: true)
        );

    public static void Fill(QueryContext context, IKey key, IEnumerable<RowKey> keys)
    {
        for (var part = 0; part < key.Properties.Count; part++)
        {
            var values = keys.Select(row => row.Values[part]).Distinct().ToArray();
            var typed = Array.CreateInstance(key.Properties[part].ClrType, values.Length);
            values.CopyTo(typed, 0);
            context.Parameters[Prefix + part] = typed;
        }
    }

    /// <summary>Splits keys into groups that differ in one part only, so that the filter finds no other row.</summary>
    public static IEnumerable<IEnumerable<RowKey>> ExactGroups(IKey key, List<RowKey> keys)
    {
        var parts = Enumerable.Range(0, key.Properties.Count);
        var varying = parts.MaxBy(part => keys.DistinctBy(row => row.Values[part]).Count());
        return keys.GroupBy(row => RowKey.Of([.. row.Values.Where((_, part) => part != varying)]));
    }

    /// <summary>A query for the values of a key, as an array for each row.</summary>
    public static Expression SelectKeys(Expression rows, IKey key)
    {
        var row = Expression.Parameter(ClrType.Of(rows.Type).DeclaredElement, "row");
        var parts = key.Properties.Select(part => ModelFilterWriter.Column(row, part).As(typeof(object)));
        var selector = Expression.Quote(Expression.Lambda(Expression.NewArrayInit(typeof(object), parts), row));
        return Expression.Call(
            typeof(Queryable),
            nameof(Queryable.Select),
            [row.Type, typeof(object[])],
            rows,
            selector
        );
    }

    /// <summary>Compares two columns of a key, also where their type has no equality operator.</summary>
    public static Expression AreEqual(Expression left, IProperty leftColumn, Expression right, IProperty rightColumn)
    {
        static Expression Boxed(Expression row, IProperty column) =>
            ModelFilterWriter.Column(row, column).As(column.ClrType.OrNull()).As(typeof(object));

        var equals = ((Func<object?, object?, bool>)Equals).Method;
        return Expression.Call(equals, Boxed(left, leftColumn), Boxed(right, rightColumn));
    }

    private static MethodCallExpression IsListed(Expression row, IProperty part, int index)
    {
        var values = ModelFilterWriter.Parameter(Prefix + index, part.ClrType.MakeArrayType());
        var column = ModelFilterWriter.Column(row, part);
        return Expression.Call(typeof(Enumerable), nameof(Enumerable.Contains), [part.ClrType], values, column);
    }
}
