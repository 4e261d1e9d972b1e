using Charter.Language.Conditions;
using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>
/// A point in time plus or minus a length of time, both in ticks. It stops at the ends of the calendar.
/// </summary>
internal sealed class TickSum(Value time, Value length, bool isSubtracted)
    : Value(ClrType.Of(typeof(long)), isSubtracted, time, length)
{
    private static readonly long Last = DateTime.MaxValue.Ticks;

    public Value Time { get; } = time;

    public Value Length { get; } = length;

    public Expression Write(Expression time, Expression length)
    {
        // TimeSpan.MaxValue often stands for "for ever", and would overflow the sum.
        var bounded = Clamped(length, -Last, Last);
        return Clamped(isSubtracted ? Expression.Subtract(time, bounded) : Expression.Add(time, bounded), 0, Last);
    }

    public override Value Map(Func<Value, Value> map) => new TickSum(map(Time), map(Length), isSubtracted);

    private static MethodCallExpression Clamped(Expression ticks, long least, long most)
    {
        var raised = Expression.Call(((Func<long, long, long>)Math.Max).Method, ticks, Expression.Constant(least));
        return Expression.Call(((Func<long, long, long>)Math.Min).Method, raised, Expression.Constant(most));
    }
}
