using Charter.Language.Conditions;
using Charter.Language.Types;

namespace Charter.Lowering;

/// <summary>
/// Rewrites a condition so that each comparison is between two plain values of one run-time type. The check, the filter
/// and the interpreter all read the result, so none of them decides what comparing entities, enums or numbers means.
/// </summary>
internal sealed class Lowerer(Schema schema)
{
    /// <param name="condition">An expanded condition.</param>
    /// <param name="isPositive">True where the condition holding helps to allow, false where it helps to deny.</param>
    public Condition Lower(Condition condition, bool isPositive = true) =>
        condition switch
        {
            Negation negation => Condition.Not(Lower(negation.Operand, !isPositive)),
            Junction { IsAnd: false } any => Condition.Or(
                MergeEqualities(any.Operands.Select(operand => Lower(operand, isPositive)))
            ),
            Exists exists => For(isPositive).Lower(exists, Lower(exists.Body, isPositive)),
            Recursion recursion when !schema.KeepsRecursion => Lower(Unrolled(recursion), isPositive),
            Recursion recursion => For(isPositive)
                .Lower((Test)recursion.Map(body => Lower(body, isPositive), subject => subject)),
            Test test => For(isPositive).Lower(test),
            Delegation delegation => throw new ArgumentException(
                $"{delegation.Subject.Type} has no relation '{delegation.Name}'."
            ),
            _ => condition.Map(operand => Lower(operand, isPositive), value => value),
        };

    private static Condition Unrolled(Recursion recursion) =>
        recursion.Unrolled()
        ?? throw new UntranslatableRuleException(
            recursion.Origin,
            "its recursion has no bound, or too many ways to go, to be written out step by step.",
            "Give it a small bound with 'up to'."
        );

    private TestLowerer For(bool isPositive) => new(isPositive ? schema : schema.ForDenying, isPositive);

    /// <summary>Makes one set of <c>x == 1 or x == 2 or …</c>.</summary>
    public static IEnumerable<Condition> MergeEqualities(IEnumerable<Condition> operands)
    {
        foreach (var group in operands.GroupBy(operand => TestedAgainstConstants(operand) ?? (Node)operand))
        {
            if (group.Key is not Value value || group.Count() == 1)
            {
                yield return group.First();
                continue;
            }

            var options = group.SelectMany(test => (test as OneOf)?.Options ?? [(Constant)((Comparison)test).Right]);
            yield return new OneOf(value, [.. options.Distinct()], ((Test)group.First()).Origin);
        }
    }

    private static Value? TestedAgainstConstants(Condition test) =>
        test switch
        {
            Comparison { Right.Type.Kind: TypeKind.Object or TypeKind.Struct } => null,
            Comparison { Comparator: Comparator.Equal, Right: Constant } equality => equality.Left,
            OneOf oneOf => oneOf.Value,
            _ => null,
        };
}
