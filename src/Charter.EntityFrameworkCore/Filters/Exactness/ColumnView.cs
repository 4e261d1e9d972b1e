using Charter.EntityFrameworkCore.Mapping;
using Charter.Language.Conditions;
using Charter.Language.Types;
using Charter.Reflection;
using Microsoft.EntityFrameworkCore.Storage.ValueConversion;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>A column in another form than the one that it loads as, in which SQL can compare it exactly.</summary>
internal sealed class ColumnView(Value operand, StoredColumn column, Type type, Func<Expression, Expression> write)
    : Value(ClrType.Of(type), (column, write), operand)
{
    // DateTimeOffsetToBinaryConverter keeps the local time in steps of 1,000 ticks, above 11 bits of offset in minutes.
    private static readonly Expression<Func<long, long>> UtcTicksOfBinary = binary =>
        (binary / 2048 * 1000) - ((((binary + 1024) % 2048) - 1024) * TimeSpan.TicksPerMinute);

    public Value Operand { get; } = operand;

    public StoredColumn Column { get; } = column;

    /// <summary>Writes the view, given the column.</summary>
    public Func<Expression, Expression> Write { get; } = write;

    /// <summary>The column as the database holds it.</summary>
    public static ColumnView Unconverted(Value value, StoredColumn column, Type type) =>
        new(value, column, type, written => Unconverted(written, type));

    /// <summary>
    /// A <see cref="DateTimeOffset"/> that is stored with its offset, as something that orders instants, with the way
    /// to that form from a parameter. Null for any other column.
    /// </summary>
    public static (ColumnView View, Func<object, object> Form)? Instant(
        Value value,
        StoredColumn column,
        string provider
    )
    {
        if (column.ConverterType == typeof(DateTimeOffsetToBinaryConverter))
        {
            var ticks = new ColumnView(value, column, typeof(long), written =>
                UtcTicksOf(Unconverted(written, typeof(long)))
            );
            return (ticks, instant => ((DateTimeOffset)instant).UtcTicks);
        }

        var isText =
            column.Converter is null or { KeepsTicks: true }
            || column.ConverterType == typeof(DateTimeOffsetToStringConverter);
        if (column.ValueType == typeof(DateTimeOffset) && provider == Providers.Sqlite && isText)
        {
            var utc = new ColumnView(value, column, typeof(DateTime), written =>
                SqlFunctions.Call(nameof(SqlFunctions.SqliteUtc), null, Unconverted(written, typeof(string)))
            );
            return (utc, instant => ((DateTimeOffset)instant).UtcDateTime);
        }

        return null;
    }

    /// <summary>A time or a length of time as its ticks. Null where SQL cannot work those out.</summary>
    public static ColumnView? Ticks(Value value, StoredColumn column, string provider)
    {
        var instant = Instant(value, column, provider)?.View;
        if (instant?.Type.Kind == TypeKind.Number)
        {
            return instant;
        }

        if (column.Converter is { StoresTicks: true })
        {
            return Unconverted(value, column, typeof(long));
        }

        var function = provider switch
        {
            Providers.Sqlite => nameof(SqlFunctions.SqliteTicks),
            Providers.Npgsql => nameof(SqlFunctions.PostgresTicks),
            _ => null,
        };
        if (function is null || (instant is null && column.Converter is { KeepsTicks: false }))
        {
            return null;
        }

        var time = instant ?? Unconverted(value, column, column.StoredType);
        return new(value, column, typeof(long), written =>
            SqlFunctions.Call(function, [ClrType.TypeOf(time.Type)], time.Write(written))
        );
    }

    public override Value Map(Func<Value, Value> map) =>
        new ColumnView(map(Operand), Column, ClrType.TypeOf(Type), Write);

    private static Expression Unconverted(Expression column, Type type) =>
        SqlFunctions.Call(nameof(SqlFunctions.Unconverted), [column.Type, type], column);

    private static Expression UtcTicksOf(Expression binary) =>
        UtcTicksOfBinary.Body.Replace(node => node is ParameterExpression ? binary : null);
}
