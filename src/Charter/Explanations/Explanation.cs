using System.Text;
using Charter.Language.Conditions;
using Charter.Language.Text;

namespace Charter;

/// <summary>
/// A decision with the rules that were tried. It quotes the policy, and names the user's roles. It holds no value of
/// the record or of a claim.
/// </summary>
public sealed class Explanation
{
    private const int MostListed = 20;

    private bool _isOfRefusal;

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

    /// <summary>The roles of the policy that the user holds, with those that they include.</summary>
    public IReadOnlyList<string> Roles { get; private set; } = [];

    /// <summary>The claims that these rules read and that a <see cref="ClaimsUser"/> does not have.</summary>
    public IReadOnlyList<string> AbsentClaims { get; private set; } = [];

    /// <summary>The user's roles that the policy does not know, and that so grant nothing.</summary>
    internal IReadOnlyList<string> UnknownRoles { get; private set; } = [];

    internal string Because { get; init; }

    /// <summary>The decision and its rules as an indented tree. That of a refusal ends with the roles held.</summary>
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
        if (_isOfRefusal)
        {
            AppendList("Roles held", Roles);
            AppendList("Roles that the policy lacks", UnknownRoles);
        }

        AppendList("Absent claims", AbsentClaims);
        return text.ToString();

        void AppendList(string title, IReadOnlyList<string> names)
        {
            if (Listed(names) is { } list)
            {
                text.Append('\n').Append(title).Append(": ").Append(list).Append('.');
            }
        }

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

    /// <summary>Names on one line of bounded length. Null when there are none.</summary>
    internal static string? Listed(IReadOnlyList<string> names)
    {
        var list = string.Join(", ", names.Take(MostListed).Select(Printable));
        return names.Count switch
        {
            0 => null,
            > MostListed => $"{list} and {names.Count - MostListed} more",
            _ => list,
        };
    }

    /// <summary>Notes what the user brought to the decision.</summary>
    internal Explanation For(Access access, bool isOfRefusal)
    {
        _isOfRefusal = isOfRefusal;
        Roles =
        [
            .. access.Roles.Held.OrderBy(role => role.Name, StringComparer.OrdinalIgnoreCase).Select(role => role.Name),
        ];
        UnknownRoles = access.UnknownRoles();
        if (access.User is ClaimsUser user)
        {
            var read = Rules.SelectMany(rule => rule.Condition.Descendants());
            AbsentClaims = [.. read.Select(node => AbsentClaim(node, user)).OfType<string>().Distinct()];
        }

        return this;
    }

    private static string? AbsentClaim(Node node, ClaimsUser user) =>
        node switch
        {
            ClaimValue claim when user.Claims(claim.Name).Count == 0 => claim.Name,
            MemberValue { Target: UserValue, Member.Name: nameof(ClaimsUser.Id) } when user.Id is null => "sub",
            _ => null,
        };
}
