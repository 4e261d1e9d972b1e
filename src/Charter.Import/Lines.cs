using Charter.Language.Text;

namespace Charter.Import;

/// <summary>Small operations on lines of text.</summary>
internal static class Lines
{
    public static IEnumerable<string> Dedent(IReadOnlyCollection<string> lines, int atMost = int.MaxValue)
    {
        var indent = lines
            .Where(line => !string.IsNullOrWhiteSpace(line))
            .Select(line => line.Length - line.TrimStart().Length)
            .Append(atMost)
            .Min();
        return lines.Select(line => line[Math.Min(indent, line.Length)..]);
    }

    public static string Shorten(string text) =>
        text.Length <= 60 ? text : text[..(char.IsHighSurrogate(text[56]) ? 56 : 57)] + "...";

    /// <summary>The text with blanks for all that could end a line or steer a terminal.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(c => c != '\t' && (char.IsControl(c) || SourceFile.IsLineBreak(c)) ? ' ' : c));

    /// <summary>The text as comment lines of a policy. Nothing in it can end the comment.</summary>
    public static IEnumerable<string> Commented(string text) =>
        text.Split('\n').Select(line => ("#" + Printable(line)).TrimEnd());

    /// <summary>The comment that stands where something is left to write.</summary>
    public static IEnumerable<string> ToDo(Location place, string what, IEnumerable<string> ruby) =>
        ruby.Select(line => "   " + line)
            .Prepend($" TODO {Path.GetFileName(place.File.Path)}:{place.Line}, {what}:")
            .SelectMany(Commented);
}
