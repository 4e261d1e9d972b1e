using System.Text.RegularExpressions;

namespace Charter.Import.AnnotationSecurity;

/// <summary>Gives each relation a name that a policy accepts and that no other has.</summary>
internal sealed partial class RelationNames
{
    private static readonly HashSet<string> Keywords =
    [
        "user",
        "this",
        "now",
        "today",
        "true",
        "false",
        "null",
        "nil",
        "signed_in",
        "and",
        "or",
        "not",
        "in",
        "of",
        "if",
        "then",
        "allow",
        "deny",
        "can",
        "is",
        "up",
        "role",
        "resource",
        "relation",
        "context",
        "privilege",
        "default",
        "using",
        "input",
        "edition",
    ];

    private readonly Dictionary<(string Name, string Form), string> _names = [];
    private readonly HashSet<string> _taken = [];

    // What a lambda's variable may be called, and what could be a member.
    [GeneratedRegex(@"\A([a-z]\d*|[^a-z_].*|)\z")]
    private static partial Regex Reserved { get; }

    /// <summary>
    /// The name for a relation of the gem, or for one derived from it: a form has <c>*</c> for the name.
    /// </summary>
    public string For(string name, string form = "*")
    {
        if (!_names.TryGetValue((name, form), out var result))
        {
            var written = form.Replace("*", name, StringComparison.Ordinal);
            var wanted = string.Concat(written.Where(c => char.IsLetterOrDigit(c) || c == '_'));
            if (Keywords.Contains(wanted) || Reserved.IsMatch(wanted))
            {
                wanted = "is_" + wanted;
            }

            result = wanted;
            for (var number = _taken.Count; !_taken.Add(result); number++)
            {
                result = $"{wanted}_{number}";
            }

            _names[(name, form)] = result;
        }

        return result;
    }
}
