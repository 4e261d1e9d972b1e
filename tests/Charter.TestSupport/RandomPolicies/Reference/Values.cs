using System.Globalization;
using Charter.TestSupport.RandomPolicies.Model;

namespace Charter.TestSupport.RandomPolicies.Reference;

/// <summary>How values compare. Null is the missing value.</summary>
internal static class Values
{
    public static bool AreEqual(object? left, object? right) =>
        (left, right) switch
        {
            (null, _) or (_, null) => false,
            (IEntity a, IEntity b) => Schema.Family(a.GetType()) == Schema.Family(b.GetType()) && a.Id == b.Id,
            _ => Plain(left).Equals(Plain(right)),
        };

    /// <summary>The sign of the difference, or null when a side is missing.</summary>
    public static int? Order(object? left, object? right) =>
        left is null || right is null ? null : Plain(left).CompareTo(Plain(right));

    public static bool Match(object? text, string test, object? part)
    {
        if (text is not string whole || part is not string wanted || wanted.Length > whole.Length)
        {
            return false;
        }

        var last = whole.Length - wanted.Length;
        IEnumerable<int> places = test switch
        {
            "starts with" => [0],
            "ends with" => [last],
            _ => Enumerable.Range(0, last + 1),
        };
        return places.Any(start => whole.Substring(start, wanted.Length) == wanted);
    }

    public static DateTime? Shift(object? time, int amount, string unit) =>
        time is null
            ? null
            : (DateTime)Plain(time)
                + (
                    amount
                    * unit switch
                    {
                        "second" => TimeSpan.FromSeconds(1),
                        "minute" => TimeSpan.FromMinutes(1),
                        "hour" => TimeSpan.FromHours(1),
                        "day" => TimeSpan.FromDays(1),
                        _ => throw new ArgumentOutOfRangeException(nameof(unit)),
                    }
                );

    private static IComparable Plain(object value) =>
        value switch
        {
            int or long or Enum => Convert.ToDecimal(value, CultureInfo.InvariantCulture),
            DateOnly day => day.ToDateTime(TimeOnly.MinValue, DateTimeKind.Utc),
            _ => (IComparable)value,
        };
}
