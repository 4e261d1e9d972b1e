using Charter.Analysis.Logic;
using Charter.Language.Conditions;

namespace Charter.Analysis.Printing;

/// <summary>Drops the parts of a condition that make no difference where they stand.</summary>
internal static class Simplifier
{
    private const int WidestSimplified = 24;

    /// <summary>A condition that means the same wherever <paramref name="given"/> holds.</summary>
    public static Condition Simplify(Condition condition, Condition given, Reasoner reasoner) =>
        Simplify(condition, [given], reasoner);

    private static Condition Simplify(Condition condition, Condition[] given, Reasoner reasoner)
    {
        if (condition is Negation negation)
        {
            return Condition.Not(Simplify(negation.Operand, given, reasoner));
        }

        if (condition is Junction { Operands.Count: <= WidestSimplified } junction)
        {
            return Simplify(junction, given, reasoner);
        }

        if (condition is Truth || reasoner.Refutes([.. given, condition]))
        {
            return condition as Truth ?? Condition.False;
        }

        // A subtype's member implies the subtype, but its printed name does not say so.
        if (condition is not Present { Value: ConvertValue } && reasoner.Refutes([.. given, Condition.Not(condition)]))
        {
            return Condition.True;
        }

        // On its own the body takes its element to be there, which an element that is tested itself need not be.
        return
            condition is Exists exists
            && !exists.Body.Descendants().OfType<Test>().Any(test => test.Children.Contains(exists.Variable))
            ? Exists.Create(exists.Source, exists.Variable, Simplify(exists.Body, [], reasoner), exists.Origin)
            : condition;
    }

    private static Condition Simplify(Junction junction, Condition[] given, Reasoner reasoner)
    {
        if (reasoner.Refutes([.. given, junction.IsAnd ? junction : Condition.Not(junction)]))
        {
            return Condition.Of(!junction.IsAnd);
        }

        // Larger operands go first, so that `a or (a and b)` loses the second and not a part of it.
        var operands = junction.Operands.ToArray();
        var order = Enumerable.Range(0, operands.Length).Reverse().OrderByDescending(index => operands[index].Size);
        foreach (var index in order.ToList())
        {
            var others = operands
                .Where((_, other) => other != index)
                .Select(other => junction.IsAnd ? other : Condition.Not(other));
            operands[index] = Simplify(operands[index], [.. given, .. others], reasoner);
        }

        return Condition.Join(junction.IsAnd, operands);
    }
}
