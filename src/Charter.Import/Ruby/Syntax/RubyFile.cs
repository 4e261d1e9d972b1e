namespace Charter.Import.Ruby;

/// <summary>A Ruby file that has been read, never run.</summary>
internal sealed class RubyFile
{
    private readonly List<(int Start, int End)> _heredocs;

    public RubyFile(InputText input)
    {
        var lexer = new RubyLexer(input);
        Input = input;
        Statements = new RubyParser(input, lexer.Read()).ReadProgram();
        Comments = new(input, lexer.Comments);
        _heredocs = lexer.Heredocs;
    }

    public InputText Input { get; }

    public IReadOnlyList<RubyNode> Statements { get; }

    public CommentQueue Comments { get; }

    /// <summary>The Ruby as it was written, without its indentation.</summary>
    public List<string> Quote(int start, int end)
    {
        // The body of a here-document follows the statement that opens it.
        var index = ~_heredocs.BinarySearch((end, -1)) - 1;
        var last = index >= 0 && _heredocs[index].Start >= start ? Math.Max(end, _heredocs[index].End) : end;
        var lines = Input.Text[start..last].Split('\n');
        return [lines[0], .. Lines.Dedent(lines[1..], atMost: Input.PlaceOf(start).Column - 1)];
    }

    public List<string> Quote(RubyNode node) => Quote(node.Start, node.End);
}
