using System.Text;
using Charter.Language;
using Charter.Language.Binding;
using Charter.Language.Text;

namespace Charter.Import.Output;

/// <summary>The text of the policy, as it is put together.</summary>
/// <param name="origin">Where to point when the policy grows too large.</param>
internal sealed class PolicyWriter(Location origin)
{
    private readonly StringBuilder _text = new();
    private bool _atStart = true;
    private bool _gap;

    /// <summary>
    /// Writes the comments about the whole file, the edition, and the user's type if it is known.
    /// </summary>
    public void Open(LineComments opening, string? userType)
    {
        Add(new("", opening));
        Gap();
        Add(new($"edition {EditionBinder.Latest}", LineComments.None));
        Add(new(userType is null ? "" : "user " + userType, LineComments.None));
        Gap();
    }

    /// <summary>Asks for a blank line before whatever comes next.</summary>
    public void Gap() => _gap = true;

    public void Add(PolicyLine line, string indent = "")
    {
        // A comment inside a condition lines up with the test that it is about.
        var text = line.Text.TrimStart();
        indent += line.Text[..^text.Length];
        foreach (var comment in text.Length == 0 ? line.Comments.AsLines : line.Comments.Above)
        {
            Write(indent, comment);
        }

        var pieces = LineBreaker.Break(text, indent.Length);
        foreach (var (index, piece) in pieces.Index().Where(_ => text.Length > 0))
        {
            var beside = index == pieces.Count - 1 && line.Comments.Beside is { } comment ? "  " + comment : "";
            Write(index == 0 ? indent : indent + "  ", piece + beside);
        }
    }

    public void AddBlock(PolicyLine heading, IReadOnlyCollection<PolicyLine> lines)
    {
        var isEmpty = lines.All(line => line.Text.Length == 0 && !line.Comments.HasComments);
        Gap();
        Add(heading with { Text = heading.Text + (isEmpty ? " { }" : " {") });
        if (!isEmpty)
        {
            _atStart = true;
            foreach (var line in lines)
            {
                Add(line, "  ");
            }

            _gap = false;
            Write("", "}");
        }

        Gap();
    }

    public override string ToString() => _text.ToString();

    private void Write(string indent, string line)
    {
        if (line.Length == 0)
        {
            Gap();
            return;
        }

        _text.Append(_gap && !_atStart ? "\n" : "").Append(indent).Append(line).Append('\n');
        _gap = false;
        _atStart = false;
        if (_text.Length > Limits.FileBytes)
        {
            throw new ImportException(
                Language.Diagnostics.Codes.FileTooLarge,
                origin,
                "The policy would be larger than the limit of 8 MB. Import the file in parts."
            );
        }
    }
}
