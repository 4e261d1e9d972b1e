using System.Globalization;

namespace Charter.EntityFrameworkCore.Mapping;

/// <summary>
/// Values on which the usual converters show what they lose: case, spaces, digits, kinds and offsets.
/// </summary>
internal static class SampleValues
{
    private static readonly Guid Identifier = new("6f9619ff-8b86-d011-b42d-00c04fc964ff");

    private static readonly object[] Texts =
    [
        "",
        "ops",
        "OPS",
        "Ops",
        "ops ",
        " ops",
        "öps",
        "o-p_s.",
        "7",
        "007",
        "12",
        "ann@example.com",
        "Ann@Example.com",
        "https://example.com/a",
        Identifier.ToString(),
        Identifier.ToString().ToUpperInvariant(),
        new string('x', 300) + "a",
        new string('x', 300) + "b",
    ];

    private static readonly decimal[] Numbers =
    [
        -1234.5m,
        -10m,
        -2m,
        -1m,
        -0.25m,
        0m,
        0.004m,
        0.1m,
        1m / 3,
        1m,
        2m,
        5m,
        5.0m,
        5.00m,
        9m,
        10m,
        10.005m,
        100m,
        127m,
        1000m,
        70_000m,
        123_456_789m,
        10_000_000_001m,
    ];

    private static readonly DateTime[] Times =
    [
        new(1969, 7, 20, 20, 17, 40),
        new(1999, 12, 31, 23, 59, 59),
        new(2024, 2, 29),
        new(2024, 2, 29, 0, 30, 0),
        new(2024, 2, 29, 9, 0, 0),
        new DateTime(2024, 2, 29, 9, 0, 0).AddTicks(1_234_567),
        new(2024, 2, 29, 22, 0, 0),
        new(2024, 10, 1),
        new(2031, 1, 2, 3, 4, 5),
    ];

    /// <summary>
    /// None for a type of the app's own. Its samples are made from those of the type that it is stored as.
    /// </summary>
    public static IEnumerable<object> Of(Type type) =>
        type switch
        {
            { IsEnum: true } => Enum.GetValues(type).Cast<object>(),
            _ when type == typeof(string) => Texts,
            _ when type == typeof(bool) => [false, true],
            _ when type == typeof(char) => ['a', 'A', '7'],
            _ when type == typeof(Guid) => [Guid.Empty, Identifier],
            _ when type == typeof(byte[]) => [Identifier.ToByteArray(), new byte[16]],
            _ when type == typeof(DateTime) => Times.SelectMany(InEachKind),
            _ when type == typeof(DateTimeOffset) => Times.SelectMany(AtEachOffset),
            _ when type == typeof(DateOnly) => Times.Select(object (time) => DateOnly.FromDateTime(time)),
            _ when type == typeof(TimeOnly) => Times.Select(object (time) => TimeOnly.FromDateTime(time)),
            _ when type == typeof(TimeSpan) => Times.Select(object (time) => time - Times[2]),
            _ when Type.GetTypeCode(type) is >= TypeCode.SByte and <= TypeCode.Decimal => NumbersOf(type),
            _ => [],
        };

    private static object[] InEachKind(DateTime time) => [time, DateTime.SpecifyKind(time, DateTimeKind.Utc)];

    private static object[] AtEachOffset(DateTime time)
    {
        var instant = new DateTimeOffset(time, TimeSpan.Zero);
        return [instant, instant.ToOffset(TimeSpan.FromHours(2)), instant.ToOffset(TimeSpan.FromHours(-11))];
    }

    private static IEnumerable<object> NumbersOf(Type type) =>
        Numbers
            .Select(number =>
                ConverterTraits.Try(value => Convert.ChangeType(value, type, CultureInfo.InvariantCulture), number)
            )
            .OfType<object>();
}
