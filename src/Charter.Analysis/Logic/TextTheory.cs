using Charter.Language;
using Charter.Language.Conditions;

namespace Charter.Analysis.Logic;

/// <summary>
/// What follows among the tests of one text against literals: what starts with "ab" starts with "a", and not with "b".
/// </summary>
internal sealed class TextTheory(Formulas formulas)
{
    // Each pair of tests is examined, so further ones on the same text stay unrelated.
    private const int MostTests = 64;

    private readonly Dictionary<Term, List<LiteralTest>> _tests = [];
    private readonly List<int> _axioms = [];

    public int Axioms => formulas.And(_axioms);

    /// <param name="text">The value that is tested.</param>
    /// <param name="test">Null stands for <c>==</c>.</param>
    /// <param name="literal">What it is tested against.</param>
    /// <param name="formula">Holds when the test does.</param>
    /// <param name="isText">False when the value may be a collection.</param>
    public void Add(Term text, TextOperator? test, string literal, int formula, bool isText)
    {
        var added = new LiteralTest(test, literal, formula, isText || test != TextOperator.Contains);
        var others = _tests.GetOrAdd(text, () => []);
        if (others.Count == MostTests || others.Contains(added))
        {
            return;
        }

        foreach (var other in others.Where(other => other.IsText || added.IsText))
        {
            Relate(added, other);
            Relate(other, added);
        }

        others.Add(added);
    }

    /// <summary>
    /// What <paramref name="second"/> comes to when <paramref name="first"/> holds, if that is certain.
    /// </summary>
    private static bool? Follows(LiteralTest first, LiteralTest second)
    {
        if (second.Operator is not { } test)
        {
            return null;
        }

        var matches = TextTest.Matches(test, first.Literal, second.Literal);
        if (first.Operator is null)
        {
            return matches;
        }

        if (test == TextOperator.Contains)
        {
            return matches ? true : null;
        }

        if (first.Operator != test)
        {
            return null;
        }

        return matches || !TextTest.Matches(test, second.Literal, first.Literal) ? matches : null;
    }

    private void Relate(LiteralTest first, LiteralTest second)
    {
        if (Follows(first, second) is { } holds)
        {
            _axioms.Add(
                formulas.Or(Formulas.Not(first.Formula), holds ? second.Formula : Formulas.Not(second.Formula))
            );
        }
    }

    private sealed record LiteralTest(TextOperator? Operator, string Literal, int Formula, bool IsText);
}
