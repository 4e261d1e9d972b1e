using Charter.Language.Conditions;

namespace Charter;

/// <summary>
/// The app's code threw while a rule read it. The message names the rule; <see cref="Exception.InnerException"/> is
/// what was thrown.
/// </summary>
public sealed class RuleEvaluationException : InvalidOperationException
{
    internal RuleEvaluationException(Origin? origin, Exception inner)
        : base(
            $"Nothing was allowed, because {origin?.ToString() ?? "a rule"} threw {inner.GetType().Name}. "
                + "See the inner exception.",
            inner
        ) { }
}
