using Charter.Language;
using Charter.Language.Diagnostics;
using Charter.Language.Text;

namespace Charter.Import;

/// <summary>Text to import, with <c>\n</c> for its line ends, and the errors that stop reading it.</summary>
internal sealed class InputText
{
    private readonly SourceFile _source;
    private readonly Location? _quotedAt;

    public InputText(SourceFile source)
    {
        // To Ruby a lone carriage return is a blank, and does not end a comment; only a file without any \n ends its
        // lines so.
        var lineEnd = source.Text.Contains('\n') ? "\r\n" : "\r";
        _source = new(source.Path, source.Text.Replace(lineEnd, "\n", StringComparison.Ordinal));
    }

    /// <summary>Text from inside a string of another file. All its errors point at that string.</summary>
    public InputText(string text, Location quotedAt)
    {
        _source = new(quotedAt.File.Path, text);
        _quotedAt = quotedAt;
    }

    public string Text => _source.Text;

    public Location PlaceOf(int offset) => _quotedAt ?? new(_source, Math.Min(offset, Text.Length), 1);

    public ImportException SyntaxError(int offset, string message) => new(ImportCode.Syntax, PlaceOf(offset), message);

    public ImportException LimitError(int offset, string message) => new(Codes.TooDeep, PlaceOf(offset), message);

    public ImportException ExpansionError(int offset) => ImportException.TooLarge(PlaceOf(offset));

    public void CheckNesting(int depth, int offset)
    {
        if (depth > Limits.Nesting)
        {
            throw LimitError(offset, $"This nests deeper than the limit of {Limits.Nesting} levels. Flatten it.");
        }
    }
}
