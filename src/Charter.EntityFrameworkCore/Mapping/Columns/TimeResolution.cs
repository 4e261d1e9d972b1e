namespace Charter.EntityFrameworkCore.Mapping;

/// <summary>How a column that counts in steps of some ticks stores a date, a time or a length of time.</summary>
/// <param name="Step">The ticks between two values that the column can hold.</param>
/// <param name="Round">Gives the ticks that are stored for some ticks.</param>
internal sealed record TimeResolution(long Step, Func<long, long> Round)
{
    public static TimeResolution Days { get; } = Truncating(TimeSpan.TicksPerDay);

    public static bool Fits(Type type) =>
        type == typeof(DateTime)
        || type == typeof(DateTimeOffset)
        || type == typeof(TimeOnly)
        || type == typeof(TimeSpan);

    public static TimeResolution Truncating(long step) => new(step, ticks => ticks - (ticks % step));

    /// <summary>A column with some digits after the second.</summary>
    /// <param name="digits">The column's precision.</param>
    /// <param name="sentStep">The step to which the driver cuts a value first.</param>
    /// <param name="epoch">The ticks from which the database counts. Halves are rounded away from it.</param>
    public static TimeResolution Rounding(int digits, long sentStep = 1, long epoch = 0)
    {
        var step = (long)Math.Pow(10, 7 - digits);
        return new(step, ticks =>
        {
            var distance = Math.Abs(ticks - epoch);
            var sent = distance - (distance % sentStep);
            var rounded = (sent + (step / 2)) / step * step;
            return ticks < epoch ? epoch - rounded : epoch + rounded;
        });
    }

    public object Stored(object time) => IsNearEnd(time) ? time : WithTicks(time, Round(TicksOf(time)));

    /// <summary>The greatest value that the column can hold and that is not after this one.</summary>
    public object Floor(object time) => Nearest(time, above: false);

    /// <summary>The least value that the column can hold and that is not before this one.</summary>
    public object Ceiling(object time) => Nearest(time, above: true);

    private object Nearest(object time, bool above)
    {
        if (IsNearEnd(time))
        {
            return time;
        }

        var ticks = TicksOf(time);
        var excess = ((ticks % Step) + Step) % Step;
        return WithTicks(time, ticks - excess + (above && excess > 0 ? Step : 0));
    }

    public static long TicksOf(object time) =>
        time switch
        {
            DateTime date => date.Ticks,
            DateTimeOffset instant => instant.UtcTicks,
            TimeOnly ofDay => ofDay.Ticks,
            _ => ((TimeSpan)time).Ticks,
        };

    private static object WithTicks(object time, long ticks) =>
        time switch
        {
            DateTime date => new DateTime(ticks, date.Kind),
            DateTimeOffset => new DateTimeOffset(ticks, TimeSpan.Zero),
            TimeOnly => new TimeOnly(ticks),
            _ => new TimeSpan(ticks),
        };

    // The ends of a range stand for "always" and "never". They are stored as such, and have no step beyond them.
    private bool IsNearEnd(object time) =>
        time switch
        {
            TimeOnly ofDay => ofDay.Ticks > TimeSpan.TicksPerDay - Step,
            TimeSpan length => length.Ticks > long.MaxValue - Step || length.Ticks < long.MinValue + Step,
            _ => TicksOf(time) > DateTime.MaxValue.Ticks + 1 - Step,
        };
}
