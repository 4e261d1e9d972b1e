using System.Text;
using Charter.Language.Text;

namespace Charter;

/// <summary>
/// A decision with the rules that were tried. It quotes the policy, and holds nothing of the record or the user.
/// </summary>
public sealed class Explanation
{
    internal Explanation(
        string privilege,
        string resource,
        bool allowed,
        IReadOnlyList<ExplanationStep> rules,
        string? note = null
    )
    {
        Privilege = privilege;
        Resource = resource;
        Allowed = allowed;
        Rules = rules;
        var deny = rules.FirstOrDefault(rule => rule is { Rule.IsDeny: true, Holds: true });
        var allows = rules.Where(rule => rule.Rule is { IsDeny: false }).ToList();
        if (allowed)
        {
            DecidingRule = allows.Find(rule => rule.Holds == true) ?? allows.Find(rule => rule.Holds is null);
        }
        else if (deny is not null)
        {
            DecidingRule = deny;
            Reason = RefusalReason.Denied;
        }
        else
        {
            DecidingRule = allows.Find(rule => rule.Holds != true);
            Reason = allows.Count > 0 || note is not null ? RefusalReason.ConditionFailed : RefusalReason.NoRule;
        }

        Because = note
            ?? Reason switch
            {
                null => DecidingRule is null ? "the access is unrestricted" : "an allow rule holds",
                RefusalReason.Denied => "a deny rule holds",
                RefusalReason.NoRule => "no rule applies",
                _ => "a condition failed",
            };
    }

    /// <summary>The privilege that was asked for.</summary>
    public string Privilege { get; }

    /// <summary>The name of the type or context.</summary>
    public string Resource { get; }

    /// <summary>The decision.</summary>
    public bool Allowed { get; }

    /// <summary>Why it was refused; null when it was allowed.</summary>
    public RefusalReason? Reason { get; }

    /// <summary>Every rule that applies to the user's roles, the privilege and the record's type.</summary>
    public IReadOnlyList<ExplanationStep> Rules { get; }

    /// <summary>The allow that held, the deny that held, or else the first allow that failed.</summary>
    public ExplanationStep? DecidingRule { get; }

    internal string Because { get; }

    /// <summary>The decision and its rules as an indented tree.</summary>
    public override string ToString()
    {
        var text = new StringBuilder()
            .Append(Allowed ? "Allowed: " : "Refused: ")
            .Append(Printable(Privilege))
            .Append(" on ")
            .Append(Resource)
            .Append(", because ")
            .Append(Because)
            .Append('.');
        Append(Rules, 1);
        return text.ToString();

        void Append(IEnumerable<ExplanationStep> steps, int depth)
        {
            foreach (var step in steps)
            {
                text.Append('\n').Append(' ', depth * 2).Append(step);
                Append(step.Steps, depth + 1);
            }
        }
    }

    /// <summary>A name that may come from a request, made safe for one line of a log.</summary>
    internal static string Printable(string name) =>
        new([.. name.Take(200).Select(c => char.IsControl(c) || SourceFile.IsLineBreak(c) ? ' ' : c)]);
}
