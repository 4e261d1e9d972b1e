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
    /// <summary>The variable of each goal. All have one index, which is above those in use around it.</summary>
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
            { HasCall: false } => [],
            _ => body.Children.OfType<Condition>().SelectMany(CallsIn),
        };

    public override Condition Map(Func<Condition, Condition> conditions, Func<Value, Value> values) =>
        new Recursion(Rows, [.. Bodies.Select(conditions)], Start, values(Subject), StepsTaken, HoldsPastBound, Origin);

    /// <summary>One step written out, with a recursion in place of each call.</summary>
    public Condition Unfolded() => Recursions.Unfold(this);

    /// <summary>
    /// All steps written out, also those of recursions inside. Null when there is no bound, or the result would pass
    /// the limit.
    /// </summary>
    public Condition? Unrolled(int mostNodes = Limits.ConditionNodes) => Recursions.Unroll(this, mostNodes);

    /// <summary>What one of its calls comes to: this recursion from there on, or the constant past the bound.</summary>
    public Condition After(RecursiveCall call) =>
        call.IsCut(StepsTaken)
            ? Of(HoldsPastBound)
            : new Recursion(Rows, Bodies, call.Goal, call.Subject, call.After(StepsTaken), HoldsPastBound, call.Origin);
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

/// <summary>Where the analysis stops following a recursion: the test that would come next, not written out.</summary>
internal sealed class RestOfCycle(Delegation next) : Condition(null, [next])
{
    public Delegation Next { get; } = next;

    public override Condition Map(Func<Condition, Condition> conditions, Func<Value, Value> values) =>
        new RestOfCycle((Delegation)Next.Map(conditions, values));
}
