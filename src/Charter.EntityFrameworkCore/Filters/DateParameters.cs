using Charter.Language.Conditions;
using Microsoft.EntityFrameworkCore.Storage;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>Gives a <see cref="DateTime"/> the form in which SQL compares it with a column as memory would.</summary>
internal static class DateParameters
{
    private static readonly DateTime LastDay = DateTime.MaxValue.Date;

    // Npgsql insists on the kind that fits the column. In memory, comparisons ignore it.
    private static readonly Func<object, object> AsUtc = time => DateTime.SpecifyKind((DateTime)time, DateTimeKind.Utc);
    private static readonly Func<object, object> AsUnspecified = time =>
        DateTime.SpecifyKind((DateTime)time, DateTimeKind.Unspecified);

    // A parameter for a date column loses its time of day, so it is rounded to the side that keeps the answer.
    private static readonly Func<object, object> DayBefore = time => Rounded(time, day => day);
    private static readonly Func<object, object> DayAfter = time => Rounded(time, day => day.AddDays(1));

    // No date equals a time within a day. The very last day is in use for "never", the one before it is not.
    private static readonly Func<object, object> NoDay = time => Rounded(time, _ => LastDay.AddDays(-1));

    /// <param name="column">The column.</param>
    /// <param name="value">The side of the test that reads it.</param>
    /// <param name="test">Null for a test against a set.</param>
    public static Func<object, object>? For(IProperty column, Value value, Comparison? test)
    {
        var mapping = column.IsPrimitiveCollection
            ? column.GetElementType()!.GetTypeMapping()
            : column.GetTypeMapping();
        var type = (mapping as RelationalTypeMapping)?.StoreType.ToLowerInvariant() ?? "";
        if (type == "date")
        {
            return test is null or { Comparator: Comparator.Equal } ? NoDay
                : (test.Comparator == Comparator.Less) == ReferenceEquals(test.Left, value) ? DayAfter
                : DayBefore;
        }

        // A precision stands in the middle of the name: timestamp(3) with time zone.
        return !type.StartsWith("timestamp", StringComparison.Ordinal) ? null
            : type.StartsWith("timestamptz", StringComparison.Ordinal)
            || type.EndsWith("with time zone", StringComparison.Ordinal)
                ? AsUtc
            : AsUnspecified;
    }

    private static DateTime Rounded(object value, Func<DateTime, DateTime> round) =>
        (DateTime)AsUnspecified(value) is var time && (time == time.Date || time > LastDay) ? time : round(time.Date);
}
