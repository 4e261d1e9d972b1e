using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Charter.Cli.Review;

/// <summary>Keeps the names and strings of a policy from meaning anything to whatever shows them.</summary>
internal static partial class Escaping
{
    [GeneratedRegex("""("(?:[^"\\]|\\.)*")""")]
    private static partial Regex Quoted { get; }

    /// <summary>
    /// The text with the policy's <c>\u</c> escape for each character that is invisible or steers a terminal.
    /// </summary>
    public static string Plain(string text)
    {
        var plain = new StringBuilder();
        for (var at = 0; at < text.Length; at += char.IsSurrogatePair(text, at) ? 2 : 1)
        {
            var character = text.Substring(at, char.IsSurrogatePair(text, at) ? 2 : 1);
            var isHidden =
                char.GetUnicodeCategory(text, at)
                is UnicodeCategory.Control
                    or UnicodeCategory.Format
                    or UnicodeCategory.LineSeparator
                    or UnicodeCategory.ParagraphSeparator
                    or UnicodeCategory.Surrogate;
            plain.Append(isHidden ? string.Concat(character.Select(unit => $"\\u{(int)unit:X4}")) : character);
        }

        return plain.ToString();
    }

    /// <summary>
    /// Policy text as a Markdown code span. The two characters that could end the span or a table's cell occur only in
    /// strings, where they have an escape.
    /// </summary>
    public static string Code(string text)
    {
        var escaped = Plain(text)
            .Replace("`", "\\u0060", StringComparison.Ordinal)
            .Replace("|", "\\u007C", StringComparison.Ordinal);
        return $"`{escaped}`";
    }

    /// <summary>
    /// Words and names as Markdown. A quoted name becomes code, in which no link, mention or tag works.
    /// </summary>
    public static string Prose(string text)
    {
        static string Escape(string part, int index) =>
            index % 2 == 1 ? Code(part) : part.Replace("_", "\\_", StringComparison.Ordinal);

        return string.Concat(Quoted.Split(text).Select(Escape));
    }

    /// <summary>A CSV field. One that a spreadsheet would take for a formula gets an apostrophe in front.</summary>
    public static string Csv(string text)
    {
        var field = Plain(text);
        field = field.TrimStart() is ['=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠', ..]
            ? "'" + field
            : field;
        return field.AsSpan().ContainsAny(",;\"")
            ? $"\"{field.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : field;
    }

    /// <summary>A Mermaid label, with an entity code for all but letters, digits and blanks.</summary>
    public static string Mermaid(string text)
    {
        static string Escape(Rune rune) =>
            Rune.IsLetterOrDigit(rune) || rune.Value is ' ' or '(' or ')' or ',' ? rune.ToString() : $"#{rune.Value};";

        return $"\"{string.Concat(Plain(text).EnumerateRunes().Select(Escape))}\"";
    }
}
