using Charter.Language.Conditions;
using Charter.Lowering;

namespace Charter.Checks;

/// <summary>What text tests and sums of time come to, for the compiled check and the interpreter alike.</summary>
internal static class Operations
{
    public static bool Matches(TextOperator test, string text, string part) =>
        test switch
        {
            TextOperator.StartsWith => text.StartsWith(part, StringComparison.Ordinal),
            TextOperator.EndsWith => text.EndsWith(part, StringComparison.Ordinal),
            _ => text.Contains(part, StringComparison.Ordinal),
        };

    public static object Add(object date, TimeSpan duration, bool isSubtracted)
    {
        // TimeSpan.MaxValue often stands for "for ever", and would overflow the sum.
        var ticks = Math.Clamp(duration.Ticks, -DateTime.MaxValue.Ticks, DateTime.MaxValue.Ticks);
        return Scalars.Shift(date, TimeSpan.FromTicks(isSubtracted ? -ticks : ticks));
    }
}
