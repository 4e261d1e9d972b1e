using System.Runtime.CompilerServices;

namespace Charter.Language.Conditions;

/// <summary>Writes the steps of a <see cref="Recursion"/> out.</summary>
internal static class Recursions
{
    // Labels make a tree that is kept for explanations deeper than the one that loading measured.
    private const int MostLevels = 2 * Limits.ExpandedDepth;

    private static readonly Extent Endless = new(int.MaxValue, int.MaxValue);

    public static Condition Unfold(Recursion recursion) => Step(recursion, FirstFreeIndex(recursion), Renumbered);

    public static Condition? Unroll(Recursion recursion, int mostNodes)
    {
        var extent = Measure(recursion, []);
        return extent.Size <= mostNodes && extent.Depth <= MostLevels
            ? AllSteps(recursion, FirstFreeIndex(recursion))
            : null;
    }

    /// <summary>The condition with each recursion unrolled that stays within the limit.</summary>
    public static Condition UnrollEach(Condition condition, int mostNodes = Limits.ConditionNodes) =>
        condition is Recursion recursion
            ? Unroll(recursion, mostNodes) ?? recursion
            : condition.Map(operand => UnrollEach(operand, mostNodes), value => value);

    /// <summary>
    /// The condition with each recursion unfolded that starts at the record, so that all which it reads of the record
    /// shows. Variables up to <paramref name="lastRecord"/> are records: pass 1 for a change.
    /// </summary>
    public static Condition UnfoldAtRecord(Condition condition, int lastRecord = 0)
    {
        if (condition is not Recursion recursion)
        {
            return condition.Map(operand => UnfoldAtRecord(operand, lastRecord), value => value);
        }

        // This ends, since a cycle that never leaves its row has a bound.
        return RowOf(recursion.Subject) is { Index: >= 0 } row && row.Index <= lastRecord
            ? UnfoldAtRecord(Unfold(recursion), lastRecord)
            : recursion;
    }

    /// <summary>The variable that a subject is, with or without a cast.</summary>
    public static Variable? RowOf(Value subject) =>
        subject is ConvertValue cast ? RowOf(cast.Operand) : subject as Variable;

    private static int FirstFreeIndex(Recursion recursion) =>
        recursion.Subject.Free.Select(variable => variable.Index + 1).Concat([recursion.Rows[0].Index]).Max();

    private static Condition AllSteps(Recursion recursion, int firstFree) => Step(recursion, firstFree, AllSteps);

    /// <summary>
    /// The first body over the subject. <paramref name="rest"/> gives what stands for each recursion in it.
    /// </summary>
    private static Condition Step(Recursion recursion, int firstFree, Func<Recursion, int, Condition> rest)
    {
        Condition Further(Test test, int next)
        {
            var following = test is RecursiveCall call ? recursion.After(call) : test;
            return following is Recursion further ? rest(further, next) : following;
        }

        var scope = new Dictionary<int, Value> { [recursion.Rows[0].Index] = recursion.Subject };
        return Rewrite(recursion.Bodies[recursion.Start], scope, firstFree, Further);
    }

    /// <summary>The same recursion, with its variables numbered from an index up.</summary>
    private static Recursion Renumbered(Recursion recursion, int index)
    {
        Condition Inner(Test test, int next) => test is Recursion inner ? Renumbered(inner, next) : test;

        var rows = recursion.Rows.Select(row => new Variable(index, row.Type)).ToList();
        var bodies = recursion.Bodies.Select(
            (body, goal) => Rewrite(body, new() { [recursion.Rows[goal].Index] = rows[goal] }, index + 1, Inner)
        );
        return new Recursion(
            rows,
            [.. bodies],
            recursion.Start,
            recursion.Subject,
            recursion.StepsTaken,
            recursion.HoldsPastBound,
            recursion.Origin
        );
    }

    /// <summary>Replaces the variables in scope, and gives those that the condition binds new indices.</summary>
    /// <param name="condition">A part of a body.</param>
    /// <param name="scope">What each variable stands for, by index.</param>
    /// <param name="next">The first index that is not in use.</param>
    /// <param name="recursive">
    /// Gives what stands for a call or an inner recursion, whose subject is replaced already.
    /// </param>
    private static Condition Rewrite(
        Condition condition,
        Dictionary<int, Value> scope,
        int next,
        Func<Test, int, Condition> recursive
    )
    {
        Value Resolve(Value value) =>
            value.Replace(part =>
                part is Variable variable && scope.TryGetValue(variable.Index, out var bound) ? bound : null
            );

        switch (condition)
        {
            case RecursiveCall or Recursion:
                return recursive((Test)condition.Map(body => body, Resolve), next);
            case Exists exists:
                var element = new Variable(next, exists.Variable.Type);
                var body = Rewrite(exists.Body, new(scope) { [exists.Variable.Index] = element }, next + 1, recursive);
                return Exists.Create(Resolve(exists.Source), element, body, exists.Origin);
            default:
                return condition.Map(operand => Rewrite(operand, scope, next, recursive), Resolve);
        }
    }

    /// <summary>How large a recursion is when it is written out.</summary>
    private static Extent Measure(Recursion recursion, Dictionary<(object Bodies, int Goal, int Steps), Extent> known)
    {
        var key = (recursion.Bodies, recursion.Start, recursion.StepsTaken);
        if (!known.TryGetValue(key, out var extent))
        {
            // A call that comes back here without a bounded step finds this.
            known[key] = Endless;
            extent = Measure(recursion.Bodies[recursion.Start], recursion, known);
            known[key] = extent;
        }

        return extent;
    }

    private static Extent Measure(
        Node node,
        Recursion around,
        Dictionary<(object Bodies, int Goal, int Steps), Extent> known
    )
    {
        switch (node)
        {
            case RecursiveCall call:
                return around.After(call) is Recursion further ? Measure(further, known) : new Extent(1, 0);
            case Recursion inner:
                return Measure(inner, known);
            case Value:
                return new Extent(node.Size, node.Depth);
        }

        try
        {
            RuntimeHelpers.EnsureSufficientExecutionStack();
        }
        catch (InsufficientExecutionStackException)
        {
            return Endless;
        }

        long size = 1;
        long depth = 0;
        foreach (var child in node.Children)
        {
            var extent = Measure(child, around, known);
            size = Math.Min(size + extent.Size, Endless.Size);
            depth = Math.Max(depth, extent.Depth + 1);
            if (size == Endless.Size)
            {
                break;
            }
        }

        return new Extent(size, depth);
    }

    private readonly record struct Extent(long Size, long Depth);
}
