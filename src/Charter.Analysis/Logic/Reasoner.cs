using Charter.Language;
using Charter.Language.Conditions;

namespace Charter.Analysis.Logic;

internal enum Answer
{
    No,
    Yes,

    /// <summary>The budget ran out first.</summary>
    Unknown,
}

/// <summary>
/// Answers whether conditions in normal form can hold. What it does not know of values it leaves open, so "no" is a
/// proof. With <paramref name="isUsual"/> it considers only situations that nearly any types permit, so "yes" is the
/// answer to trust.
/// </summary>
internal sealed class Reasoner(Budget budget, bool isUsual = false)
{
    private const int StepsPerQuestion = 1_000_000;

    private readonly Formulas _formulas = new();
    private readonly Dictionary<Condition, int> _encoded = [];
    private Encoder? _encoder;

    /// <summary>The roles that the user has in the situation behind the last "yes".</summary>
    public IReadOnlyList<string> Roles { get; private set; } = [];

    /// <summary>Whether all the conditions can hold at once.</summary>
    public Answer CanHold(params IEnumerable<Condition> conditions)
    {
        var encoder = _encoder ??= new Encoder(_formulas, isUsual);
        var share = budget.Part(StepsPerQuestion);
        try
        {
            var formula = _formulas.And(
                _formulas.And(conditions.Select(condition => Encode(condition, encoder, share))),
                encoder.Axioms
            );
            var search = new Search(_formulas, encoder, isUsual, share);
            if (formula == Formulas.False || !search.Finds(formula))
            {
                return Answer.No;
            }

            Roles = search.Roles;
            return Answer.Yes;
        }
        catch (OverBudgetException) when (!budget.IsSpent)
        {
            return Answer.Unknown;
        }
    }

    /// <summary>Whether it is proved that the conditions cannot hold at once.</summary>
    public bool Refutes(params IEnumerable<Condition> conditions) => CanHold(conditions) == Answer.No;

    private int Encode(Condition condition, Encoder encoder, Budget share)
    {
        share.Spend();
        return condition is Negation negation
            ? Formulas.Not(Encode(negation.Operand, encoder, share))
            : _encoded.GetOrAdd(condition, () => encoder.Encode(condition, share));
    }
}
