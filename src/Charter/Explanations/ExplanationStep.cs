using Charter.Language.Conditions;
using Charter.Language.Model;
using Charter.Language.Text;

namespace Charter;

/// <summary>A rule, or a part of its condition, and whether it held.</summary>
public sealed class ExplanationStep
{
    internal ExplanationStep(Labelled label, bool? holds, IReadOnlyList<ExplanationStep> steps)
    {
        Location = label.Location;
        Rule = label.Rule;
        Condition = label.Body;
        Holds = holds;
        Steps = steps;
    }

    /// <summary>The source text, on one line.</summary>
    public string Text => Location.Excerpt;

    /// <summary>The file that holds it.</summary>
    public string File => Location.File.Path;

    /// <summary>The line, counted from 1.</summary>
    public int Line => Location.Line;

    /// <summary>
    /// Whether it held. Null when that is open: there is no record, or the decision did not need a value that is out of
    /// reach.
    /// </summary>
    public bool? Holds { get; }

    /// <summary>The parts that it is made of.</summary>
    public IReadOnlyList<ExplanationStep> Steps { get; }

    internal Location Location { get; }

    internal Rule? Rule { get; }

    internal Condition Condition { get; }

    /// <summary>The step on one line.</summary>
    public override string ToString()
    {
        var outcome = Holds switch
        {
            true => "holds",
            false => "fails",
            null => "open",
        };
        var step = $"[{outcome}] {Explanation.Printable(Text)}";
        if (Rule is null)
        {
            return step;
        }

        var role = Rule.Role is null ? "" : $"role {Explanation.Printable(Rule.Role.Name)}, ";
        return $"{step}  ({role}{File}:{Line})";
    }
}
