using Charter.Checks;
using Charter.Language.Conditions;

namespace Charter.Explanations;

/// <summary>Reads a condition that kept its labels, and notes what each of them came to.</summary>
internal sealed class Tracer(Interpreter interpreter, int mostParts = 200)
{
    private int _parts;

    /// <summary>The rules of a lowered condition, over the variables that the interpreter has bound.</summary>
    public List<ExplanationStep> Rules(Condition condition) => Steps(condition, top: true);

    // A rule can stand more than once: for each member that a deny lists, and for the stored and the new row of a
    // change.
    private List<ExplanationStep> Steps(Condition condition, bool top = false) =>
        [.. Walk(condition, top).DistinctBy(step => (step.Location, step.Holds))];

    private IEnumerable<ExplanationStep> Walk(Condition condition, bool top)
    {
        switch (condition)
        {
            case Labelled label when top || _parts++ < mostParts:
                var holds = Try(() => interpreter.Holds(label.Body));
                return [new ExplanationStep(label, holds, Steps(label.Body))];
            case Negation negation:
                return Walk(negation.Operand, top);
            case Junction junction when !(junction.IsAnd && junction.Operands.Any(IsOtherType)):
                return [.. junction.Operands.SelectMany(operand => Walk(operand, top))];
            case Exists exists when _parts < mostParts && interpreter.IsAtHand(exists.Source):
                return StepsOfOneElement(exists);
            default:
                return [];
        }
    }

    /// <summary>One element speaks for the collection: one that passes, if there is any.</summary>
    private List<ExplanationStep> StepsOfOneElement(Exists exists)
    {
        if (Try(() => interpreter.Elements(exists.Source)) is not [var first, ..] elements)
        {
            return [];
        }

        return With(elements.FirstOrDefault(Passes, first), () => Steps(exists.Body));

        bool Passes(object? element) => Try(() => With(element, () => interpreter.Holds(exists.Body))) == true;

        T With<T>(object? element, Func<T> read) =>
            interpreter.Binding(exists.Variable.Index, element, exists.Source, read);
    }

    /// <summary>
    /// Whether this is a test of the record's type that it fails, so that the rules beside it do not apply.
    /// </summary>
    private bool IsOtherType(Condition condition) =>
        ((condition as Negation)?.Operand ?? condition) is Present { Value: ConvertValue }
        && interpreter.Holds(condition) == false;

    // The decision has been made already, without whatever throws here.
    private static T? Try<T>(Func<T?> read)
    {
        try
        {
            return read();
        }
        catch (RuleEvaluationException)
        {
            return default;
        }
    }
}
