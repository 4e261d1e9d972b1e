using System.Collections;
using System.Text;
using Microsoft.Extensions.Logging;

namespace Charter.Auditing;

/// <summary>
/// The log entry for one decision. What the decision lacks, such as a key, is left out of the sentence.
/// </summary>
internal sealed class DecisionLine : IReadOnlyList<KeyValuePair<string, object?>>
{
    private const string NoUser = "(none)";

    private static readonly EventId Refused = new(200, "Refused");
    private static readonly EventId Decided = new(201, "Decided");
    private static readonly EventId RefusedMember = new(203, "RefusedMember");

    private readonly List<KeyValuePair<string, object?>> _values = [];
    private readonly StringBuilder _template = new();
    private readonly StringBuilder _text = new();

    private DecisionLine(string? user) => Add("User ", "UserId", user ?? NoUser);

    public int Count => _values.Count;

    public KeyValuePair<string, object?> this[int index] => _values[index];

    public static void LogRefusal(ILogger logger, string? user, Refusal refusal, string? key, string? endpoint)
    {
        var line = new DecisionLine(user);
        line.Add(" was refused ", "Privilege", Explanation.Printable(refusal.Privilege));
        if (refusal.Member is not null)
        {
            line.Add(" on ", "Member", refusal.Member);
        }

        line.Add(refusal.Member is null ? " on " : " of ", "Resource", refusal.Resource);
        line.Finish(refusal.Explanation, key, endpoint);
        logger.Log(LogLevel.Warning, refusal.Member is null ? Refused : RefusedMember, line, null, Format);
    }

    public static void LogDecision(
        ILogger logger,
        string? user,
        Explanation decision,
        string resource,
        string? key,
        string? endpoint
    )
    {
        var line = new DecisionLine(user);
        line.Add(" is ", "Result", decision.Allowed ? "allowed" : "refused");
        line.Add(" ", "Privilege", Explanation.Printable(decision.Privilege));
        line.Add(" on ", "Resource", Explanation.Printable(resource));
        line.Finish(decision, key, endpoint);
        logger.Log(LogLevel.Information, Decided, line, null, Format);
    }

    public IEnumerator<KeyValuePair<string, object?>> GetEnumerator() => _values.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public override string ToString() => _text.ToString();

    private static string Format(DecisionLine line, Exception? error) => line.ToString();

    private void Finish(Explanation explanation, string? key, string? endpoint)
    {
        Add(" ", "Key", key);
        Add(" at ", "Endpoint", endpoint);
        Add(": ", "Rule", explanation.DecidingRule?.ToString() ?? explanation.Because);
        Add(". Roles held: ", "Roles", Explanation.Listed(explanation.Roles));
        Add(". Roles that the policy lacks: ", "UnknownRoles", Explanation.Listed(explanation.UnknownRoles));
        Add(". Absent claims: ", "AbsentClaims", Explanation.Listed(explanation.AbsentClaims));
        _values.Add(new("{OriginalFormat}", _template.ToString()));
    }

    private void Add(string lead, string name, string? value)
    {
        _values.Add(new(name, value));
        if (value is not null)
        {
            _template.Append(lead).Append('{').Append(name).Append('}');
            _text.Append(lead).Append(value);
        }
    }
}
