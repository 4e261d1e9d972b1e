using System.Text;

namespace Charter.Language.Text;

/// <summary>A stretch of a source file.</summary>
internal readonly record struct Location(SourceFile File, int Start, int Length)
{
    private const int LongestExcerpt = 300;

    public int Line => File.PositionOf(Start).Line;

    public int Column => File.PositionOf(Start).Column;

    /// <summary>The source text on one line, without comments, and cut short when it is long.</summary>
    public string Excerpt
    {
        get
        {
            var text = new StringBuilder();
            var inString = false;
            var inComment = false;
            for (var i = Start; i < Start + Length; i++)
            {
                if (text.Length >= LongestExcerpt)
                {
                    return text.Append('…').ToString();
                }

                var c = File.Text[i];
                inComment = inComment ? !SourceFile.IsLineBreak(c) : c == '#' && !inString;
                if (inComment || (!inString && char.IsWhiteSpace(c)))
                {
                    text.Append(text.Length > 0 && text[text.Length - 1] != ' ' ? " " : "");
                    continue;
                }

                text.Append(c);
                inString ^= c == '"';
                if (inString && c == '\\' && i + 1 < Start + Length)
                {
                    text.Append(File.Text[++i]);
                }
            }

            return text.ToString();
        }
    }

    public static Location StartOf(string path) => new(new SourceFile(path, ""), 0, 0);

    /// <summary>A place outside any policy file, such as a line of C#, with the words that stand for it.</summary>
    public static Location Elsewhere(string path, int line, string text) =>
        new(new SourceFile(path, text, line), 0, text.Length);

    public Location Through(Location last) => this with { Length = last.Start + last.Length - Start };

    public override string ToString() => $"{File.Path}({Line},{Column})";
}
