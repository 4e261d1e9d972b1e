using Charter.Language.Conditions;

namespace Charter.Language.Expansion;

// How a cycle becomes one node. A cycle with a fault is written out step by step instead, as far as its bounds go.
internal sealed partial class Expander
{
    private CycleFinder? _cycles;
    private Expander? _outliner;

    /// <summary>
    /// True gives no <see cref="Recursion"/>. Each is unrolled, or else ends after one step in a
    /// <see cref="RestOfCycle"/>.
    /// </summary>
    public bool ForAnalysis { get; init; }

    private CycleFinder Cycles => _cycles ??= new CycleFinder(Outline);

    private Condition Outline(Delegation goal)
    {
        _outliner ??= new Expander(model, actor, ExpansionMode.Outline) { _cycles = Cycles };
        var before = _outliner.Work;
        var body = _outliner.BodyOf(goal, ExpansionContext.Start(1));
        Work += _outliner.Work - before;
        return Work > Limits.PolicyNodes && mode == ExpansionMode.Measure
            ? throw ExpansionException.PolicyTooLarge()
            : body;
    }

    /// <summary>The answer to a question about <see cref="Variable"/> 0.</summary>
    private Condition Whole(Delegation goal)
    {
        // As one recursion, it holds each rule once. Explanations and the analysis need the rules at the top.
        var context = ExpansionContext.Start(1);
        return mode == ExpansionMode.Decide && !ForAnalysis && Cycles.Through(goal) is { Fault: null } cycle
            ? Recursive(cycle, goal, goal.Subject, context)
            : BodyOf(goal, context);
    }

    private Condition Recursive(Cycle cycle, Delegation start, Value subject, ExpansionContext context)
    {
        var rows = cycle.Goals.Select(goal => new Variable(context.NextIndex, goal.Subject.Type)).ToList();
        var inside = context with { Cycle = cycle, NextIndex = context.NextIndex + 1 };
        var bodies = cycle
            .Goals.Select((goal, i) => BodyOf(goal.With(goal.Name, rows[i], bound: null), inside))
            .ToList();
        var place = cycle.PlaceOf(start);
        if (bodies[place] is Truth settled)
        {
            return settled;
        }

        var steps = cycle.Counted is { } counted ? context.Steps[counted] : 0;
        var origin = context.Origin ?? bodies.SelectMany(Recursion.CallsIn).FirstOrDefault()?.Origin;
        var recursion = new Recursion(rows, bodies, place, subject, steps, holdsPastBound: !context.IsPositive, origin);

        // What this user's rules make of the first body may need no further step.
        if (!bodies[place].HasCall)
        {
            return recursion.Unfolded();
        }

        return ForAnalysis ? WrittenOut(recursion, cycle) : recursion;
    }

    private Condition WrittenOut(Recursion recursion, Cycle cycle)
    {
        Condition Ended(Condition condition)
        {
            if (condition is not Recursion rest)
            {
                return condition.Map(Ended, value => value);
            }

            // The count keeps apart the rests that have different numbers of steps left.
            var goal = cycle.Goals[rest.Start];
            return new RestOfCycle(goal.With(goal.Name, rest.Subject, rest.StepsTaken > 0 ? rest.StepsTaken : null));
        }

        var result = recursion.Unrolled() ?? Ended(recursion.Unfolded());
        Work += result.Size;
        return result;
    }
}
