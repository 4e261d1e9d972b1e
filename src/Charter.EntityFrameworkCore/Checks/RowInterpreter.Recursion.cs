using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Charter.Language.Conditions;

namespace Charter.EntityFrameworkCore.Checks;

// A recursion is followed in memory up to the first stored row. One recursive query answers the rest.
internal sealed partial class RowInterpreter
{
    // Facts are kept for each condition object, so each of these is made once.
    private static readonly ConditionalWeakTable<Recursion, Condition> FirstSteps = [];
    private static readonly ConditionalWeakTable<Recursion, ConcurrentDictionary<(int, int), Recursion>> Rests = [];

    public override object Identity(object row) => row is InMemoryRow { Instance: { } instance } ? instance : row;

    public override bool TryAnswer(Recursion recursion, int goal, object row, int steps, out bool? answer)
    {
        answer = null;
        if (_suppressRequests && row == Unknown)
        {
            return true;
        }

        var rest = RestOf(recursion, goal, steps);
        if (row is not StoredRow stored || Acting.LacksInputOf(rest) || RowCondition.For(rest, Map) is not { } single)
        {
            return false;
        }

        var fact = single.FactFor(this, facts.Cache);
        if (stored.TryGet(fact, out var known))
        {
            answer = known as bool?;
            return answer is not null;
        }

        // While looking only at what is at hand, the walk goes on through the tracked rows.
        if (_suppressRequests)
        {
            return false;
        }

        answer = Over(stored, () => Ask(rest, stored, fact));
        return true;
    }

    /// <summary>The recursion from one goal on, over <see cref="Variable"/> 0.</summary>
    private static Recursion RestOf(Recursion recursion, int goal, int steps)
    {
        var subject = new Variable(0, recursion.Rows[goal].Type);
        return Rests
            .GetOrCreateValue(recursion)
            .GetOrAdd((goal, steps), _ => new Recursion(
                recursion.Rows,
                recursion.Bodies,
                goal,
                subject,
                steps,
                recursion.HoldsPastBound,
                recursion.Origin
            ));
    }

    /// <summary>
    /// The record's own values count as they are in memory, so a recursion's first step from it is written out.
    /// </summary>
    private bool? InParts(Condition condition) =>
        condition is Recursion recursion
        && Recursions.RowOf(recursion.Subject) is { Index: 0 or 1 } record
        && Read(record) is InMemoryRow
            ? Holds(FirstSteps.GetOrAdd(recursion, Recursions.Unfold))
            : base.Holds(condition);
}
