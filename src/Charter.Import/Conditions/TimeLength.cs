using System.Globalization;
using Charter.Import.Ruby;

namespace Charter.Import.Conditions;

/// <summary>Lengths of time, such as <c>2.hours + 30.minutes</c>. Months and years have no fixed length.</summary>
internal static class TimeLength
{
    public const int Day = 86_400;

    // Within the 1,000 years that a policy can add.
    private const decimal Longest = 300_000m * Day;

    // The units of a policy, longest first.
    private static readonly (string Name, int Seconds)[] Units =
    [
        ("day", Day),
        ("hour", 3_600),
        ("minute", 60),
        ("second", 1),
    ];

    /// <summary>The seconds that the Ruby stands for, or null if it is no fixed length.</summary>
    public static decimal? Seconds(RubyNode node, Func<RubyNode, RubyValue> known)
    {
        decimal? Length(RubyNode part) => Seconds(part, known);
        decimal? Number(RubyNode part) => (known(part) as NumberValue)?.Value;

        var seconds = node switch
        {
            SequenceNode { Children: [var only] } => Length(only),
            OperatorNode { Name: "+", Children: [var left, var right] } => Length(left) + Length(right),
            OperatorNode { Name: "-", Children: [var left, var right] } => Length(left) - Length(right),
            OperatorNode { Name: "*", Children: [var left, var right] } => (Length(left) * Number(right))
                ?? (Number(left) * Length(right)),
            CallNode { IsPlain: true, Receiver: { } count } call when UnitOf(call.Name) is { } unit => Number(count)
                * unit,
            _ => null,
        };
        return seconds is >= -Longest and <= Longest ? seconds : null;
    }

    /// <summary>The length in the longest unit that divides it, or null if a policy cannot spell it.</summary>
    public static string? Spell(decimal seconds)
    {
        if (seconds > Longest || !decimal.IsInteger(seconds))
        {
            return null;
        }

        var unit = Units.First(unit => seconds % unit.Seconds == 0);
        var count = seconds / unit.Seconds;
        return string.Create(CultureInfo.InvariantCulture, $"{count:0} {unit.Name}{(count == 1 ? "" : "s")}");
    }

    private static int? UnitOf(string method) =>
        method switch
        {
            "second" or "seconds" => 1,
            "minute" or "minutes" => 60,
            "hour" or "hours" => 3_600,
            "day" or "days" => Day,
            "week" or "weeks" => 7 * Day,
            "fortnight" or "fortnights" => 14 * Day,
            _ => null,
        };
}
