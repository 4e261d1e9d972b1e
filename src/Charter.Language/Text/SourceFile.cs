namespace Charter.Language.Text;

/// <summary>The text of one policy file.</summary>
internal sealed class SourceFile(string path, string text, int firstLine = 1)
{
    private int[]? _lineStarts;

    public string Path { get; } = path;

    public string Text { get; } = text;

    private int[] LineStarts => _lineStarts ??= FindLineStarts(Text);

    public (int Line, int Column) PositionOf(int offset)
    {
        var index = LineIndex(offset);
        return (index + firstLine, offset - LineStarts[index] + 1);
    }

    /// <summary>
    /// Where the line around <paramref name="offset"/> starts, and where it ends without its line break.
    /// </summary>
    public (int Start, int End) LineAround(int offset)
    {
        var index = LineIndex(offset);
        var start = LineStarts[index];
        var end = index + 1 < LineStarts.Length ? LineStarts[index + 1] : Text.Length;
        while (end > start && IsLineBreak(Text[end - 1]))
        {
            end--;
        }

        return (start, end);
    }

    // Editors draw the Unicode separators as line ends, so a comment must not swallow the rule after one.
    public static bool IsLineBreak(char c) => c is '\n' or '\r' or '\u0085' or '\u2028' or '\u2029';

    private int LineIndex(int offset)
    {
        var index = Array.BinarySearch(LineStarts, offset);
        return index >= 0 ? index : ~index - 1;
    }

    private static int[] FindLineStarts(string text)
    {
        var starts = new List<int> { 0 };
        for (var i = 0; i < text.Length; i++)
        {
            if (IsLineBreak(text[i]) && !(text[i] == '\r' && i + 1 < text.Length && text[i + 1] == '\n'))
            {
                starts.Add(i + 1);
            }
        }

        return [.. starts];
    }
}
