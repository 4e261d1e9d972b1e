using System.Runtime.CompilerServices;
using Charter.Language.Conditions;

namespace Charter.Checks;

/// <summary>
/// Searches breadth first for a chain that proves a <see cref="Recursion"/>. It visits each row once for each goal and
/// count of steps, so a cycle in the data ends, and a long chain needs no stack.
/// </summary>
internal sealed class RecursionWalk(Interpreter interpreter, Recursion recursion)
{
    // A property that makes a new object each time that it is read would lead on for ever.
    private const int MostVisits = 2_000_000;

    private readonly Queue<(Visit Visit, object Row)> _pending = [];
    private readonly HashSet<Visit> _seen = [];

    /// <summary>The answer, or null when it depends on something that is out of reach.</summary>
    public bool? Run()
    {
        Add(recursion.Start, recursion.Subject, recursion.StepsTaken, isCertain: true);
        bool? answer = false;
        while (answer != true && _pending.TryDequeue(out var next))
        {
            answer |= Open(next.Visit, next.Row);
        }

        return answer;
    }

    /// <summary>
    /// What a chain that has come this far proves, if the rest of it comes to <paramref name="holds"/>.
    /// </summary>
    private static bool? Proves(bool isCertain, bool? holds) => isCertain || holds == false ? holds : null;

    private bool? Open(Visit visit, object row)
    {
        if (interpreter.TryAnswer(recursion, visit.Goal, row, visit.Steps, out var answer))
        {
            return Proves(visit.IsCertain, answer);
        }

        var body = recursion.Bodies[visit.Goal];
        return interpreter.Binding(recursion.Rows[visit.Goal].Index, row, null, () =>
            Walk(body, visit.Steps, visit.IsCertain)
        );
    }

    /// <summary>Whether a part of a body ends a chain here. The rows that it leads on to are queued.</summary>
    /// <param name="condition">The part.</param>
    /// <param name="steps">The bounded steps taken so far.</param>
    /// <param name="isCertain">False when a test on the way here was out of reach.</param>
    private bool? Walk(Condition condition, int steps, bool isCertain)
    {
        switch (condition)
        {
            case { HasCall: false }:
                return Proves(isCertain, interpreter.Holds(condition));
            case RecursiveCall call when call.IsCut(steps):
                return Proves(isCertain, recursion.HoldsPastBound);
            case RecursiveCall call:
                Add(call.Goal, call.Subject, call.After(steps), isCertain);
                return false;
            case Labelled label:
                return Walk(label.Body, steps, isCertain);
            case Junction { IsAnd: true } all:
                return All(all, steps, isCertain);
            case Junction any:
                return Any(any.Operands, operand => Walk(operand, steps, isCertain));
            default:
                return Some((Exists)condition, steps, isCertain);
        }
    }

    private static bool? Any<T>(IReadOnlyList<T> items, Func<T, bool?> holds)
    {
        bool? answer = false;
        for (var i = 0; i < items.Count && answer != true; i++)
        {
            answer |= holds(items[i]);
        }

        return answer;
    }

    private bool? All(Junction all, int steps, bool isCertain)
    {
        var fails = Any(all.Operands, operand => operand.HasCall ? false : !interpreter.Holds(operand));
        return fails == true
            ? false
            : Walk(all.Operands.Single(operand => operand.HasCall), steps, isCertain && fails == false);
    }

    private bool? Some(Exists exists, int steps, bool isCertain)
    {
        // Elements that are out of reach count as one of which nothing is known.
        var elements = interpreter.Elements(exists.Source);
        var isKnown = isCertain && elements is not null;
        return Any(elements ?? [Interpreter.Unknown], element =>
            interpreter.Binding(exists.Variable.Index, element, exists.Source, () => Walk(exists.Body, steps, isKnown))
        );
    }

    private void Add(int goal, Value subject, int steps, bool isCertain)
    {
        if (interpreter.Read(subject) is not { } row)
        {
            return;
        }

        var visit = new Visit(goal, interpreter.Identity(row), steps, isCertain);
        if (!_seen.Contains(visit with { IsCertain = true }) && _seen.Add(visit))
        {
            _pending.Enqueue((visit, row));
        }

        if (_seen.Count > MostVisits)
        {
            throw new RuleEvaluationException(
                recursion.Origin,
                new InvalidOperationException(
                    $"The recursion has passed {MostVisits} objects. "
                        + "Does a property on its way make a new one each time?"
                )
            );
        }
    }

    private readonly record struct Visit(int Goal, object Identity, int Steps, bool IsCertain)
    {
        public bool Equals(Visit other) =>
            ReferenceEquals(Identity, other.Identity)
            && (Goal, Steps, IsCertain) == (other.Goal, other.Steps, other.IsCertain);

        public override int GetHashCode() =>
            HashCode.Combine(Goal, RuntimeHelpers.GetHashCode(Identity), Steps, IsCertain);
    }
}
