using Charter.Language.Conditions;

namespace Charter.Analysis.Normalization;

/// <summary>
/// A relation or a <c>can</c> test: it is printed as it was written, and reasoned about by what it stands for.
/// </summary>
internal sealed class NamedCondition : Condition
{
    private NamedCondition(Condition written, Condition meaning)
        : base(written, [meaning])
    {
        Written = written;
        Meaning = meaning;
    }

    /// <summary>Speaks of the record as <see cref="Variable"/> 0, whichever variable the meaning uses.</summary>
    public Condition Written { get; }

    public Condition Meaning { get; }

    public static Condition Create(Condition written, Condition meaning) =>
        meaning is Truth ? meaning : new NamedCondition(written, meaning);

    public override Condition Map(Func<Condition, Condition> conditions, Func<Value, Value> values) =>
        Create(Written, conditions(Meaning));
}
