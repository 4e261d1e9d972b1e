using System.Globalization;
using System.Text;
using Charter.Language.Text;

namespace Charter.Language.Syntax;

/// <summary>How names match, and how they are written in a policy.</summary>
internal static class Names
{
    public const string Anyone = "anyone";
    public const string Guest = "guest";
    public const string Create = "create";
    public const string Read = "read";
    public const string Update = "update";
    public const string Delete = "delete";

    private static readonly HashSet<string> Keywords =
    [
        "allow",
        "deny",
        "on",
        "if",
        "then",
        "everything",
        "includes",
        "and",
        "or",
        "not",
        "in",
        "of",
    ];

    private static readonly HashSet<string> Reserved =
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
    ];

    public static StringComparer Roles => StringComparer.OrdinalIgnoreCase;

    /// <summary>Whether a word has a meaning in conditions, so that it cannot name anything there.</summary>
    public static bool IsReserved(string word) => Reserved.Contains(word);

    /// <summary>The form in which privileges and contexts match: without case, <c>_</c> and <c>-</c>.</summary>
    public static string Key(string name) => name.Replace("_", "").Replace("-", "").ToLowerInvariant();

    /// <summary>
    /// A role, privilege or context name as a policy must spell it: bare where that is safe, else quoted.
    /// </summary>
    public static string Quote(string name) =>
        name.Length > 0 && Lexer.StartsWord(name[0]) && name.All(Lexer.ContinuesWord) && !Keywords.Contains(name)
            ? name
            : QuoteString(name);

    public static string QuoteString(string value)
    {
        var text = new StringBuilder("\"");
        foreach (var c in value)
        {
            text.Append(
                c switch
                {
                    '"' or '\\' => "\\" + c,
                    '\n' => "\\n",
                    '\r' => "\\r",
                    '\t' => "\\t",
                    _ when char.IsControl(c) || SourceFile.IsLineBreak(c) => "\\u"
                        + ((int)c).ToString("X4", CultureInfo.InvariantCulture),
                    _ => c.ToString(),
                }
            );
        }

        return text.Append('"').ToString();
    }
}
