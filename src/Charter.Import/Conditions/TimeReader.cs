using System.Globalization;
using Charter.Import.Ruby;

namespace Charter.Import.Conditions;

/// <summary>Reads the ways in which Ruby and Rails tell a time, and add lengths of time to it.</summary>
/// <param name="attribute">Gives the operand for a path from the user or the record.</param>
/// <param name="known">Gives the value of literals and of the file's variables.</param>
internal sealed class TimeReader(Func<RubyNode, Operand?> attribute, Func<RubyNode, RubyValue> known)
{
    private const int Day = TimeLength.Day;

    private static readonly Operand Now = new("now", Nilness.Never, Clause.True, false);
    private static readonly Operand Today = Now with { Text = "today" };

    /// <summary>The operand, or null if this is no time or a policy cannot spell it.</summary>
    public Operand? Read(RubyNode node)
    {
        if (MomentOf(node) is not { } moment)
        {
            return node is CallNode call ? Literal(call) : WithStoredLength(node);
        }

        var start = moment.Start;
        if (moment.Seconds == 0)
        {
            return start;
        }

        if (TimeLength.Spell(Math.Abs(moment.Seconds)) is not { } length)
        {
            return null;
        }

        var text = $"{start.Text} {(moment.Seconds < 0 ? '-' : '+')} {length}";
        return new(text, Nilness.Never, start.Exists, start.TestsRecord) { Exists = start.Exists };
    }

    private static Moment? Present(RubyNode owner, string method) =>
        (owner, method) switch
        {
            (ConstantNode { Path: "Time" }, "now" or "current") => new(Now, NumberUnit: 1),
            (ConstantNode { Path: "DateTime" }, "now" or "current") => new(Now, NumberUnit: Day),
            (ConstantNode { Path: "Date" }, "today" or "current") => new(Today, NumberUnit: Day),
            (ConstantNode { Path: "Date" }, "tomorrow") => new(Today, NumberUnit: Day, Seconds: Day),
            (ConstantNode { Path: "Date" }, "yesterday") => new(Today, NumberUnit: Day, Seconds: -Day),
            (CallNode { Receiver: ConstantNode { Path: "Time" }, Name: "zone", IsPlain: true }, _) => Present(
                new ConstantNode(0, 0, method == "now" ? "Time" : "Date"),
                method
            ),
            _ => null,
        };

    private static Moment? Shift(Moment? time, decimal? seconds)
    {
        if (time is null || seconds is not { } length)
        {
            return null;
        }

        // A Date plus part of a day is a Time, but a DateTime stays one.
        var becomesTime = time.Start == Today && length % Day != 0;
        return time with { Seconds = time.Seconds + length, NumberUnit = becomesTime ? null : time.NumberUnit };
    }

    /// <summary>The midnight before a moment, where that is a whole number of days from today.</summary>
    private static Moment? DayOf(Moment? moment, int? numberUnit)
    {
        var isWholeDays =
            moment is not null && (moment.Start == Now || moment.Start == Today) && moment.Seconds % Day == 0;
        return isWholeDays ? new(Today, numberUnit, moment!.Seconds) : null;
    }

    private Moment? MomentOf(RubyNode node) =>
        node switch
        {
            SequenceNode { Children: [var only] } => MomentOf(only),
            OperatorNode { Name: "+" or "-", Children: [var left, var right] } sum => Sum(left, sum.Name, right),
            CallNode { Receiver: { } owner, IsPlain: true } call => Present(owner, call.Name)
                ?? Derive(owner, call.Name),
            CallNode { Receiver: { } owner, Arguments: [var argument], Block: null } call => Derive(
                owner,
                call.Name,
                argument
            ),
            _ => null,
        };

    private Moment? StartOf(RubyNode node)
    {
        if (MomentOf(node) is { } moment)
        {
            return moment;
        }

        return attribute(node) is { Nilness: Nilness.OfRecord or Nilness.OfUser } start ? new(start, null) : null;
    }

    private Moment? Sum(RubyNode left, string sign, RubyNode right)
    {
        if (StartOf(left) is not { } time)
        {
            return null;
        }

        var length = LengthOf(right) ?? (WholeNumber(right) * time.NumberUnit);
        return Shift(time, sign == "-" ? -length : length);
    }

    private Moment? Derive(RubyNode owner, string method) =>
        method switch
        {
            "ago" or "until" => Shift(new(Now, NumberUnit: 1), -LengthOf(owner)),
            "from_now" or "since" => Shift(new(Now, NumberUnit: 1), LengthOf(owner)),
            "tomorrow" or "next_day" => Shift(StartOf(owner), Day),
            "yesterday" or "prev_day" => Shift(StartOf(owner), -Day),
            "to_date" => DayOf(MomentOf(owner), Day),
            "beginning_of_day" or "at_beginning_of_day" or "midnight" or "at_midnight" => DayOf(MomentOf(owner), null),
            "utc" or "getutc" or "in_time_zone" or "to_time" or "to_datetime" => MomentOf(owner) is { } same
                ? same with
                {
                    NumberUnit = null,
                }
                : null,
            _ => null,
        };

    private Moment? Derive(RubyNode owner, string method, RubyNode argument)
    {
        int? sign = method switch
        {
            "since" or "after" or "from_now" => 1,
            "ago" or "before" or "until" => -1,
            _ => null,
        };
        if (sign is null)
        {
            return null;
        }

        // Both `2.days.since(time)` and `time.since(2.days)` exist. The second gives a Time even for a Date.
        if (LengthOf(owner) is { } length)
        {
            return Shift(StartOf(argument), sign * length);
        }

        var shifted = method is "since" or "ago" ? Shift(StartOf(owner), sign * LengthOf(argument)) : null;
        return shifted is null ? null : shifted with { NumberUnit = null };
    }

    /// <summary>A time plus an attribute or a constant, which in C# must be a <c>TimeSpan</c>.</summary>
    private Operand? WithStoredLength(RubyNode node)
    {
        if (node is not OperatorNode { Name: "+" or "-", Children: [var left, var right] } sum || NamesTime(right))
        {
            return null;
        }

        var start = NamesTime(left) ? attribute(left) : null;
        if (MomentOf(left) is { Seconds: 0 } present)
        {
            start = present.Start;
        }

        var length =
            known(right) is ConstantValue constant && constant.Source == constant.Path ? Operand.Of(constant) : null;
        if (attribute(right) is { Nilness: Nilness.OfRecord or Nilness.OfUser } stored)
        {
            length = stored;
        }

        if (start is null || length is null)
        {
            return null;
        }

        var exists = Clause.And(start.Exists, length.Exists);
        var testsRecord = start.TestsRecord || length.TestsRecord;
        return new($"{start.Text} {sum.Name} {length.Text}", Nilness.Never, exists, testsRecord) { Exists = exists };
    }

    private static bool NamesTime(RubyNode node) =>
        node is CallNode call && call.Name.Split('_')[^1] is "at" or "on" or "date" or "time" or "deadline";

    private decimal? LengthOf(RubyNode node) => TimeLength.Seconds(node, known);

    private decimal? WholeNumber(RubyNode node) =>
        known(node) is NumberValue { Value: var number } && decimal.IsInteger(number) ? number : null;

    /// <summary>A date or a time in UTC that is written out. A policy takes it as a string.</summary>
    private Operand? Literal(CallNode call)
    {
        var maker = call is { Receiver: ConstantNode type, Block: null } ? $"{type.Path}.{call.Name}" : "";
        if (maker is not ("Date.new" or "Date.civil" or "Date.parse" or "Time.utc" or "Time.gm"))
        {
            return null;
        }

        var parts = call.Arguments.Select(argument => known(argument)).ToList();
        var written =
            parts is [StringValue text] && maker == "Date.parse"
                ? text.Text
                : string.Join('-', parts.Select(Evaluator.Inspect));
        var isDate = maker.StartsWith("Date", StringComparison.Ordinal);
        string[] forms = isDate ? ["yyyy-M-d"] : ["yyyy-M-d", "yyyy-M-d-H", "yyyy-M-d-H-m", "yyyy-M-d-H-m-s"];
        if (!DateTime.TryParseExact(written, forms, CultureInfo.InvariantCulture, DateTimeStyles.None, out var time))
        {
            return null;
        }

        return Operand.Of(new StringValue(time.ToString(isDate ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture)));
    }

    /// <summary>A time, as a start and a distance from it.</summary>
    /// <param name="Start">The present, or an attribute.</param>
    /// <param name="NumberUnit">
    /// The seconds that a bare number stands for: one for a Time, a day for a Date. Null if the class is not sure.
    /// </param>
    /// <param name="Seconds">The distance.</param>
    private sealed record Moment(Operand Start, int? NumberUnit, decimal Seconds = 0);
}
