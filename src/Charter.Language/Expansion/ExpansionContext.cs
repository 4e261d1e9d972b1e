using Charter.Language.Conditions;
using Charter.Language.Model;
using Charter.Language.Text;

namespace Charter.Language.Expansion;

/// <summary>How the expander came to a condition.</summary>
/// <param name="NextIndex">The first variable index that is not in use.</param>
/// <param name="IsPositive">True where the condition holding helps to allow, false where it helps to deny.</param>
/// <param name="Steps">The bounded steps of recursion taken so far.</param>
internal readonly record struct ExpansionContext(int NextIndex, bool IsPositive, StepCounts Steps)
{
    /// <summary>What each variable of the condition stands for, by index.</summary>
    public Value[] Scope { get; init; } = [];

    public Rule? Rule { get; init; }

    public Location? At { get; init; }

    /// <summary>The cycle whose bodies are being written, if any.</summary>
    public Cycle? Cycle { get; init; }

    public Origin? Origin => (At ?? Rule?.Location) is { } at ? new Origin(at, Rule) : null;

    public static ExpansionContext Start(int subjects) => new(subjects, true, StepCounts.None);

    public ExpansionContext Negated() => this with { IsPositive = !IsPositive };

    public ExpansionContext Binding(Variable written, Value expanded)
    {
        var scope = new Value[Math.Max(Scope.Length, written.Index + 1)];
        Scope.CopyTo(scope, 0);
        scope[written.Index] = expanded;
        return this with { Scope = scope, NextIndex = NextIndex + 1 };
    }
}
