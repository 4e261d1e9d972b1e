using Charter.Lowering;

namespace Charter.Checks;

/// <summary>What a sum of time comes to, for the compiled check and the interpreter alike.</summary>
internal static class DateSums
{
    public static object Add(object date, TimeSpan duration, bool isSubtracted)
    {
        // TimeSpan.MaxValue often stands for "for ever", and would overflow the sum.
        var ticks = Math.Clamp(duration.Ticks, -DateTime.MaxValue.Ticks, DateTime.MaxValue.Ticks);
        return Scalars.Shift(date, TimeSpan.FromTicks(isSubtracted ? -ticks : ticks));
    }
}
