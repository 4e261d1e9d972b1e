using Microsoft.EntityFrameworkCore.Query;
using Microsoft.EntityFrameworkCore.Query.SqlExpressions;
using Microsoft.EntityFrameworkCore.Storage;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>The SQL for the ticks of a stored time or length of time.</summary>
internal sealed class TicksTranslator(ISqlExpressionFactory sql, IRelationalTypeMappingSource mappings)
{
    /// <summary>The infinities load as the ends of the calendar.</summary>
    public SqlExpression OnPostgres(SqlExpression time, bool isDate)
    {
        // Unlike date_part, extract gives an exact number.
        var seconds = Function<decimal>("pg_catalog.extract", sql.Constant("epoch"), time);
        var ticks = sql.Multiply(seconds, Number<decimal>(TimeSpan.TicksPerSecond));
        var counted = isDate ? sql.Add(ticks, Number<decimal>(DateTime.UnixEpoch.Ticks)) : ticks;
        var raised = Function<decimal>("GREATEST", counted, Number<decimal>(isDate ? 0 : long.MinValue));
        return AsLong(
            Function<decimal>("LEAST", raised, Number<decimal>(isDate ? DateTime.MaxValue.Ticks : long.MaxValue))
        );
    }

    /// <summary>The text is "yyyy-MM-dd HH:mm:ss", and then any fraction.</summary>
    public SqlExpression OfSqliteDate(SqlExpression text)
    {
        var seconds = AsLong(Function<string>("strftime", sql.Constant("%s"), Piece(text, Number(1), 19)));
        var whole = sql.Add(Times(seconds, TimeSpan.TicksPerSecond), Number(DateTime.UnixEpoch.Ticks));
        return sql.Add(whole, Fraction(text, Number(21)));
    }

    /// <summary>The text is "[-][d.]hh:mm:ss[.fffffff]".</summary>
    public SqlExpression OfSqliteDuration(SqlExpression text)
    {
        var colon = Function<int>("instr", text, sql.Constant(":"));
        SqlExpression At(int offset) => sql.Add(colon, Number(offset));

        var daysText = Function<string>("substr", text, Number(1), Function<int>("max", At(-4), Number(0)));
        SqlExpression[] parts =
        [
            Times(Function<long>("abs", AsLong(daysText)), TimeSpan.TicksPerDay),
            Times(AsLong(Piece(text, At(-2), 2)), TimeSpan.TicksPerHour),
            Times(AsLong(Piece(text, At(1), 2)), TimeSpan.TicksPerMinute),
            Times(AsLong(Piece(text, At(4), 2)), TimeSpan.TicksPerSecond),
            Fraction(text, At(7)),
        ];
        var isNegative = sql.Equal(Piece(text, Number(1), 1), sql.Constant("-"));
        var sign = sql.Case([new CaseWhenClause(isNegative, Number(-1L))], Number(1L));
        return sql.Multiply(sign, parts.Aggregate((sum, part) => sql.Add(sum, part)));
    }

    private SqlExpression Fraction(SqlExpression text, SqlExpression start) =>
        AsLong(Piece(sql.Add(Piece(text, start, 7), sql.Constant("0000000")), Number(1), 7));

    private SqlExpression Piece(SqlExpression text, SqlExpression start, int length) =>
        Function<string>("substr", text, start, Number(length));

    private SqlExpression Times(SqlExpression count, long ticks) => sql.Multiply(count, Number(ticks));

    private SqlExpression AsLong(SqlExpression value) =>
        sql.Convert(value, typeof(long), mappings.FindMapping(typeof(long)));

    private SqlExpression Number<T>(T value)
        where T : struct => sql.Constant(value, mappings.FindMapping(typeof(T)));

    private SqlExpression Function<T>(string name, params SqlExpression[] arguments) =>
        sql.Function(
            name,
            arguments,
            nullable: true,
            new bool[arguments.Length],
            typeof(T),
            mappings.FindMapping(typeof(T))
        );
}
