using Charter.EntityFrameworkCore.Mapping;
using Charter.Filters;
using Charter.Language.Conditions;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>Writes <c>starts with</c>, <c>ends with</c> and <c>contains</c>: exact, and with no wildcards.</summary>
internal static class TextMatches
{
    /// <param name="test">The kind of test.</param>
    /// <param name="text">The text, which is not null.</param>
    /// <param name="part">What it must have, which is not null.</param>
    /// <param name="map">The model.</param>
    /// <param name="isLax">Whether a side has a collation or a type that would decide the match.</param>
    public static Expression Write(TextOperator test, Expression text, Expression part, ModelMap map, bool isLax) =>
        map.Provider switch
        {
            Providers.Sqlite => OnSqlite(test, text, part),
            Providers.Npgsql when isLax => OnPostgres(test, Binary(text, map), Binary(part, map)),
            Providers.Npgsql => OnPostgres(test, text, part),
            Providers.SqlServer => OnSqlServer(test, text, part, map.Text),
            _ => PortableText.Write(test, text, part),
        };

    // instr knows no collation.
    private static Expression OnSqlite(TextOperator test, Expression text, Expression part) =>
        test switch
        {
            TextOperator.StartsWith => Expression.Equal(
                SqlFunctions.Named<int>("instr", text, part),
                Expression.Constant(1)
            ),
            TextOperator.EndsWith => SqlFunctions.Call(nameof(SqlFunctions.SqliteEndsWith), null, text, part),
            _ => IsPositive(SqlFunctions.Named<int>("instr", text, part)),
        };

    private static Expression OnPostgres(TextOperator test, Expression text, Expression part) =>
        test switch
        {
            TextOperator.StartsWith => SqlFunctions.Named<bool>("starts_with", text, part),
            TextOperator.EndsWith => Expression.Equal(SqlFunctions.Named<string>("right", text, Length(part)), part),
            _ => IsPositive(SqlFunctions.Named<int>("strpos", text, part)),
        };

    // LEN and = ignore spaces at the end, and CHARINDEX finds no empty text.
    private static BinaryExpression OnSqlServer(
        TextOperator test,
        Expression text,
        Expression part,
        TextComparison comparison
    )
    {
        var length = Expression.Subtract(Length(comparison.Ended(part)), Expression.Constant(1));
        if (test == TextOperator.Contains)
        {
            var found = IsPositive(SqlFunctions.Named<long>("CHARINDEX", part, comparison.Collated(text)));
            return Expression.OrElse(found, Expression.Equal(length, Expression.Constant(0)));
        }

        var piece = SqlFunctions.Named<string>(test == TextOperator.StartsWith ? "LEFT" : "RIGHT", text, length);
        return Expression.Equal(comparison.Exact(piece), comparison.Ended(part));
    }

    // rtrim with nothing to trim makes plain text of citext.
    private static Expression Binary(Expression text, ModelMap map) =>
        map.Text.Collated(SqlFunctions.Named<string>("rtrim", text, Expression.Constant("")));

    private static MemberExpression Length(Expression text) => Expression.Property(text, nameof(string.Length));

    private static BinaryExpression IsPositive(Expression number) =>
        Expression.GreaterThan(number, Expression.Convert(Expression.Constant(0), number.Type));
}
