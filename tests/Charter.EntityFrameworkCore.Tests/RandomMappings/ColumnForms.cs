using System.Globalization;
using System.Linq.Expressions;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Microsoft.EntityFrameworkCore.Storage.ValueConversion;

namespace Charter.EntityFrameworkCore.Tests.RandomMappings;

/// <summary>One way to store a member.</summary>
/// <param name="Name">What a failure calls it.</param>
/// <param name="Map">Configures the property.</param>
/// <param name="Only">The provider that it is for, if not both.</param>
internal sealed record ColumnForm(string Name, Action<PropertyBuilder> Map, Provider? Only = null);

/// <summary>The ways in which apps store each type: those that keep a value, and those that lose some of it.</summary>
internal static class ColumnForms
{
    public const string IgnoreCase = "ignore_case";

    private static readonly ColumnForm Plain = new("plain", _ => { });

    private static readonly ColumnForm[] Collations =
    [
        new("NOCASE", column => column.UseCollation("NOCASE"), Provider.Sqlite),
        new("RTRIM", column => column.UseCollation("RTRIM"), Provider.Sqlite),
        new("collated", column => column.UseCollation(IgnoreCase), Provider.Postgres),
        Typed("citext", Provider.Postgres),
    ];

    public static IReadOnlyList<ColumnForm> Of(Type type) =>
        type switch
        {
            _ when type == typeof(string) =>
            [
                Plain,
                .. Collations,
                Typed("char(8)"),
                Typed("varchar(5)"),
                Converted<string, string>("lower case", text => text.ToLowerInvariant(), text => text),
                Converted<string, string>("trimmed and prefixed", text => "x" + text.Trim(), text => text.Substring(1)),
                Converted<string, string>("upper case on loading", text => text, text => text.ToUpperInvariant()),
                Converted<string, string>(
                    "encrypted",
                    text => Guid.NewGuid().ToString("N") + text,
                    text => text.Substring(32)
                ),
            ],
            _ when type == typeof(decimal) =>
            [
                Plain,
                new("numeric(10,2)", column => column.HasPrecision(10, 2)),
                new("double", column => column.HasConversion<double>()),
                Converted<decimal, long>("cents", sum => (long)Math.Round(sum * 100), cents => cents / 100m),
                Converted<decimal, long>("cents cut off", sum => (long)(sum * 100), cents => cents / 100m),
                Converted<decimal, decimal>("rounded", sum => Math.Round(sum, 1), sum => sum),
            ],
            _ when type == typeof(float) => [Plain, new("double", column => column.HasConversion<double>())],
            _ when type == typeof(double) => [Plain, Plain, new("float", column => column.HasConversion<float>())],
            _ when type == typeof(DateTime) =>
            [
                Plain,
                Typed("timestamp(0) with time zone", Provider.Postgres),
                Typed("timestamp(3) with time zone", Provider.Postgres),
                Converted<DateTime, DateTime>(
                    "UTC",
                    time => time.ToUniversalTime(),
                    time => DateTime.SpecifyKind(time, DateTimeKind.Utc)
                ),
                Converted<DateTime, long>("ticks", time => time.Ticks, ticks => new DateTime(ticks, DateTimeKind.Utc)),
                Converted<DateTime, long>(
                    "Unix seconds",
                    time => new DateTimeOffset(time).ToUnixTimeSeconds(),
                    seconds => DateTimeOffset.FromUnixTimeSeconds(seconds).UtcDateTime
                ),
                Converted<DateTime, DateOnly>(
                    "day",
                    time => DateOnly.FromDateTime(time),
                    day => day.ToDateTime(TimeOnly.MinValue, DateTimeKind.Utc)
                ),
            ],
            _ when type == typeof(DateTimeOffset) =>
            [
                Plain with
                {
                    Only = Provider.Sqlite,
                },
                new("binary", column => column.HasConversion(new DateTimeOffsetToBinaryConverter())),
                new("text", column => column.HasConversion(new DateTimeOffsetToStringConverter()), Provider.Sqlite),
                Converted<DateTimeOffset, DateTimeOffset>(
                    "UTC",
                    instant => instant.ToUniversalTime(),
                    instant => instant
                ),
                Converted<DateTimeOffset, long>(
                    "Unix milliseconds",
                    instant => instant.ToUnixTimeMilliseconds(),
                    count => DateTimeOffset.FromUnixTimeMilliseconds(count)
                ),
            ],
            _ when type == typeof(TimeSpan) =>
            [
                Plain,
                new("ticks", column => column.HasConversion<long>()),
                Converted<TimeSpan, int>(
                    "minutes",
                    span => (int)span.TotalMinutes,
                    minutes => TimeSpan.FromMinutes(minutes)
                ),
            ],
            _ when type == typeof(Handling) =>
            [
                Plain,
                new("names", column => column.HasConversion<string>()),
                new("padded names", column => column.HasConversion<string>().HasColumnType("char(10)")),
                Converted<Handling, bool>(
                    "special or not",
                    handling => handling != Handling.Plain,
                    special => special ? Handling.Urgent : Handling.Plain
                ),
            ],
            _ when type == typeof(Sku) =>
            [
                .. Collations.Prepend(Plain).Select(form => form with { Map = column => form.Map(AsText(column)) }),
            ],
            _ =>
            [
                Plain,
                Plain,
                Converted<int, string>(
                    "text",
                    number => number.ToString(CultureInfo.InvariantCulture),
                    text => int.Parse(text, CultureInfo.InvariantCulture)
                ),
            ],
        };

    private static PropertyBuilder AsText(PropertyBuilder column) =>
        column.HasConversion(new ValueConverter<Sku, string>(code => code.Value, text => new Sku(text)));

    private static ColumnForm Typed(string type, Provider? only = null) =>
        new(type, column => column.HasColumnType(type), only);

    private static ColumnForm Converted<TModel, TStored>(
        string name,
        Expression<Func<TModel, TStored>> store,
        Expression<Func<TStored, TModel>> load
    ) => new(name, column => column.HasConversion(new ValueConverter<TModel, TStored>(store, load)));
}
