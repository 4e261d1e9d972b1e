using Charter.Analysis.Logic;
using Charter.Analysis.Normalization;
using Charter.Language.Conditions;

namespace Charter.Analysis.Diff;

/// <summary>Finds a short list of tests that can hold together and that suffice for a condition.</summary>
internal static class Example
{
    private const int LongestShortened = 60;

    /// <summary>A situation in which the goal holds. The goal must be able to.</summary>
    public static Condition Of(Condition goal, Condition given, Reasoner reasoner)
    {
        List<Condition> chosen = [given, goal];
        List<Condition> tests = [];
        void Choose(Condition condition, bool holds)
        {
            Condition Signed(Condition operand) => holds ? operand : Condition.Not(operand);
            bool Fits(Condition operand) => reasoner.CanHold([.. chosen, Signed(operand)]) == Answer.Yes;
            if (condition is Negation negation)
            {
                Choose(negation.Operand, !holds);
            }
            else if (condition is Junction all && all.IsAnd == holds)
            {
                foreach (var operand in all.Operands)
                {
                    Choose(operand, holds);
                }
            }
            else if (
                condition is Junction any
                && any.Operands.OrderBy(each => each.Size).FirstOrDefault(Fits) is { } one
            )
            {
                chosen.Add(Signed(one));
                Choose(one, holds);
            }
            else if (condition is not Truth && !tests.Contains(Signed(condition)))
            {
                tests.Add(Signed(condition));
            }
        }

        Choose(goal, holds: true);
        if (tests.Count > LongestShortened)
        {
            return Condition.And(tests);
        }

        // `Level == null` says more plainly what `not (Level < 3) and not (Level >= 3)` comes to.
        var failing = tests
            .OfType<Negation>()
            .Select(test => test.Operand)
            .OfType<Comparison>()
            .SelectMany(test => test.Children)
            .OfType<MemberValue>()
            .Distinct()
            .ToList();
        var missing = failing.FindAll(value => reasoner.Refutes([given, new Present(value), .. tests]));
        tests.InsertRange(0, missing.Select(value => Condition.Not(new Present(value))));
        for (var index = tests.Count - 1; index >= 0; index--)
        {
            if (reasoner.Refutes([given, Condition.Not(goal), .. tests.Where((_, other) => other != index)]))
            {
                tests.RemoveAt(index);
            }
        }

        return Condition.And(tests);
    }

    /// <summary>
    /// The two conditions with each name written out that means one thing in one and another in the other.
    /// </summary>
    public static (Condition Before, Condition After) WithoutChangedNames(Condition before, Condition after)
    {
        static ILookup<Condition, Condition> Meanings(Condition condition) =>
            condition.Descendants().OfType<NamedCondition>().ToLookup(named => named.Written, named => named.Meaning);

        var (old, now) = (Meanings(before), Meanings(after));
        var changed = new HashSet<Condition>(
            old.Where(name => now.Contains(name.Key) && !name.Intersect(now[name.Key]).Any()).Select(name => name.Key)
        );
        Condition Unfold(Condition condition) =>
            condition switch
            {
                NamedCondition named => changed.Contains(named.Written) ? named.Meaning : named,
                _ => condition.Map(Unfold, value => value),
            };
        return (Unfold(before), Unfold(after));
    }
}
