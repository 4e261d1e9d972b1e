using Charter.Language.Conditions;

namespace Charter;

/// <summary>
/// A list needs a rule that cannot become SQL. The rule still works in single checks, and is never left out.
/// </summary>
public sealed class UntranslatableRuleException : InvalidOperationException
{
    internal UntranslatableRuleException(Origin? origin, string cause, string remedy, Exception? inner = null)
        : base($"A query cannot be filtered by {origin?.ToString() ?? "the policy"}: {cause} {remedy}", inner)
    {
        Origin = origin;
        Cause = cause;
        Remedy = remedy;
    }

    internal Origin? Origin { get; }

    internal string Cause { get; }

    internal string Remedy { get; }
}
