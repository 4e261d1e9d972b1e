namespace Charter.Language.Conditions;

/// <summary>
/// A finite chain of steps proves the goal <see cref="Start"/> for <see cref="Subject"/>. There is one goal for each
/// privilege or relation, and type, of a cycle.
/// </summary>
/// <remarks>
/// The bodies are linear: no <see cref="RecursiveCall"/> stands under a negation, and at most one operand of any
/// <c>and</c> holds one. All calls with a bound go to one goal, so one counter serves them. A recursion inside a body
/// is closed.
/// </remarks>
internal sealed class Recursion(
    IReadOnlyList<Variable> rows,
    IReadOnlyList<Condition> bodies,
    int start,
    Value subject,
    int stepsTaken,
    bool holdsPastBound,
    Origin? origin = null
) : Test(origin, (start, stepsTaken, holdsPastBound, rows[start]), [subject, .. bodies], rows[0])
{
    /// <summary>The variable of each goal. All have one index.</summary>
    public IReadOnlyList<Variable> Rows { get; } = rows;

    /// <summary>The condition of each goal, over its row and the user alone.</summary>
    public IReadOnlyList<Condition> Bodies { get; } = bodies;

    public int Start { get; } = start;

    public Value Subject { get; } = subject;

    /// <summary>The bounded steps that were taken on the way here.</summary>
    public int StepsTaken { get; } = stepsTaken;

    /// <summary>What a call past its bound comes to. It is the answer that denies.</summary>
    public bool HoldsPastBound { get; } = holdsPastBound;

    /// <summary>The calls in one body, without those of a recursion inside it.</summary>
    public static IEnumerable<RecursiveCall> CallsIn(Condition body) =>
        body switch
        {
            RecursiveCall call => [call],
            Recursion => [],
            _ => body.Children.OfType<Condition>().SelectMany(CallsIn),
        };

    public override Condition Map(Func<Condition, Condition> conditions, Func<Value, Value> values) =>
        new Recursion(Rows, [.. Bodies.Select(conditions)], Start, values(Subject), StepsTaken, HoldsPastBound, Origin);

    /// <summary>One step written out, with a recursion in place of each call.</summary>
    public Condition Unfolded() => Step(Start, Subject, StepsTaken, FirstFreeIndex(), unrolls: false);

    /// <summary>All steps written out. Null when there is no bound, or the result would pass the limit.</summary>
    public Condition? Unrolled(int mostNodes = Limits.ConditionNodes)
    {
        var (size, depth) = Measure(Start, StepsTaken, []);
        return size <= mostNodes && depth <= Limits.ExpandedDepth
            ? Step(Start, Subject, StepsTaken, FirstFreeIndex(), unrolls: true)
            : null;
    }

    // Variables 0 and 1 are the record and its new values.
    private int FirstFreeIndex() => Subject.Free.Select(variable => variable.Index + 1).Concat([2]).Max();

    /// <summary>
    /// The size and depth of a goal when it is written out. Both are past every limit if that never ends.
    /// </summary>
    private (long Size, long Depth) Measure(int goal, int steps, Dictionary<(int, int), (long, long)> known)
    {
        if (known.TryGetValue((goal, steps), out var measured))
        {
            return measured;
        }

        // A call that comes back to this goal without a bounded step finds this.
        known[(goal, steps)] = (int.MaxValue, int.MaxValue);
        long size = Bodies[goal].Size;
        long below = 0;
        foreach (var call in CallsIn(Bodies[goal]).Where(call => !call.IsCut(steps)))
        {
            var inner = Measure(call.Goal, call.After(steps), known);
            size = Math.Min(size + inner.Size, int.MaxValue);
            below = Math.Max(below, inner.Depth);
        }

        known[(goal, steps)] = (size, Bodies[goal].Depth + below);
        return known[(goal, steps)];
    }

    /// <summary>
    /// A body over a subject. Its variables get new indices, so that none hides one of the subject's.
    /// </summary>
    private Condition Step(int goal, Value subject, int steps, int firstFree, bool unrolls)
    {
        return Rewrite(Bodies[goal], new() { [Rows[goal].Index] = subject }, firstFree);

        Condition Rewrite(Condition condition, Dictionary<int, Value> scope, int next)
        {
            Value Resolve(Value value) =>
                value.Replace(part =>
                    part is Variable variable && scope.TryGetValue(variable.Index, out var bound) ? bound : null
                );

            switch (condition)
            {
                case RecursiveCall call when call.IsCut(steps):
                    return Of(HoldsPastBound);
                case RecursiveCall call when unrolls:
                    return Step(call.Goal, Resolve(call.Subject), call.After(steps), next, unrolls);
                case RecursiveCall call:
                    return new Recursion(
                        Rows,
                        Bodies,
                        call.Goal,
                        Resolve(call.Subject),
                        call.After(steps),
                        HoldsPastBound,
                        call.Origin
                    );
                case Recursion inner:
                    return inner.Map(body => body, Resolve);
                case Exists exists:
                    var element = new Variable(next, exists.Variable.Type);
                    var body = Rewrite(exists.Body, new(scope) { [exists.Variable.Index] = element }, next + 1);
                    return Exists.Create(Resolve(exists.Source), element, body, exists.Origin);
                default:
                    return condition.Map(operand => Rewrite(operand, scope, next), Resolve);
            }
        }
    }
}

/// <summary>A goal of the nearest <see cref="Recursion"/> around it holds for the subject.</summary>
internal sealed class RecursiveCall(int goal, Value subject, int? bound, Origin? origin = null)
    : Test(origin, (goal, bound), [subject])
{
    public int Goal { get; } = goal;

    public Value Subject { get; } = subject;

    public int? Bound { get; } = bound;

    /// <summary>Whether the bound stops this call, after that many bounded steps.</summary>
    public bool IsCut(int steps) => steps >= Bound;

    /// <summary>The count of bounded steps once this call is made.</summary>
    public int After(int steps) => Bound is null ? steps : steps + 1;

    public override Condition Map(Func<Condition, Condition> conditions, Func<Value, Value> values) =>
        new RecursiveCall(Goal, values(Subject), Bound, Origin);
}
