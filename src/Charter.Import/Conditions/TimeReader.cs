using System.Globalization;
using Charter.Import.Ruby;

namespace Charter.Import.Conditions;

/// <summary>Reads the ways in which Ruby and Rails tell the time.</summary>
internal static class TimeReader
{
    public static bool IsTime(RubyNode node, Func<RubyNode, RubyValue> known) =>
        Read(node, _ => null, known) is not null;

    public static Operand? Read(RubyNode node, Func<RubyNode, Operand?> value, Func<RubyNode, RubyValue> known)
    {
        if (Present(node) is { } present)
        {
            return Time(present);
        }

        switch (node)
        {
            case CallNode
            {
                Name: "yesterday" or "tomorrow",
                IsPlain: true,
                Receiver: ConstantNode { Path: "Date" }
            } day:
                return Time(day.Name == "tomorrow" ? "today + 1 day" : "today - 1 day");
            case CallNode { Name: "ago" or "from_now" or "since", IsPlain: true, Receiver: { } length } shift
                when Length(length, known) is { } text:
                return Time($"now {(shift.Name == "ago" ? '-' : '+')} {text}");
            case OperatorNode { Name: "+" or "-", Children: [var left, var right] } shift:
                // A bare number is days to a Date, and something else to other classes.
                var start = Present(left);
                var amount = Length(right, known) ?? (start == "today" ? Length(known(right), "day") : null);
                var from =
                    amount is null ? null
                    : start is not null ? Time(start)
                    : value(left);
                return from is null or { IsFixed: true } or { Nilness: Nilness.Always } || from.Text.Contains(' ')
                    ? null
                    : new($"{from.Text} {shift.Name} {amount}", Nilness.Never, from.Exists, from.TestsRecord)
                    {
                        Exists = from.Exists,
                    };
            default:
                return null;
        }
    }

    private static Operand Time(string text) => new(text, Nilness.Never, Clause.True, false);

    private static string? Present(RubyNode node) =>
        node is not CallNode { IsPlain: true, Receiver: { } owner } call
            ? null
            : (owner, call.Name) switch
            {
                (ConstantNode { Path: "Time" or "DateTime" }, "now" or "current") => "now",
                (ConstantNode { Path: "Date" }, "today" or "current") => "today",
                (CallNode { Receiver: ConstantNode { Path: "Time" }, Name: "zone", IsPlain: true }, "now" or "today") =>
                    call.Name,
                (_, "utc" or "getutc" or "in_time_zone" or "to_datetime" or "to_time") when Present(owner) == "now" =>
                    "now",
                (_, "to_date") when Present(owner) is not null => "today",
                _ => null,
            };

    private static string? Length(RubyNode node, Func<RubyNode, RubyValue> known) =>
        node is CallNode { IsPlain: true, Receiver: { } count } call
            ? Length(known(count), call.Name.TrimEnd('s'))
            : null;

    // Months and years have no fixed length, so a policy cannot add them.
    private static string? Length(RubyValue count, string unit) =>
        (count, unit) switch
        {
            (NumberValue weeks, "week") => Length(new NumberValue(weeks.Value * 7), "day"),
            (NumberValue { Value: >= 0 and <= 300_000 and var number }, "second" or "minute" or "hour" or "day")
                when decimal.IsInteger(number) => string.Create(
                CultureInfo.InvariantCulture,
                $"{number:0} {unit}{(number == 1 ? "" : "s")}"
            ),
            _ => null,
        };
}
