using System.Text.RegularExpressions;
using Charter.Import.Output;

namespace Charter.Import;

/// <summary>A comment of the input, without its <c>#</c>.</summary>
internal sealed record Comment(int Start, int End, string Text);

/// <summary>Hands out the comments of a file in order, each once, to the statements that they stand by.</summary>
internal sealed partial class CommentQueue(InputText input, IEnumerable<Comment> comments)
{
    // How far to look for a blank line above a statement, or for a comment beside it.
    private const int SearchDistance = 500;

    private readonly Queue<Comment> _waiting = new(comments.Where(comment => !ForTheInterpreter.IsMatch(comment.Text)));

    [GeneratedRegex(
        @"\A(!/\S+( \S+)?| *((en)?coding|frozen_string_literal) *[:=] *[\w.-]+"
            + @"| *(-\*-|vim?:).{0,99}(coding|_literal) ?[:=].{0,99}) *\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex ForTheInterpreter { get; }

    /// <summary>
    /// The comments that are about the whole file: those before its first statement, and set off from it.
    /// </summary>
    public LineComments TakeOpening(int firstStatement)
    {
        var end = _waiting
            .Select(comment => comment.Start)
            .TakeWhile(start => start < firstStatement)
            .Append(firstStatement)
            .LastOrDefault(FollowsBlankLine);
        return new(Before(end));
    }

    /// <summary>The comments before a statement, inside it, and after it on its last line.</summary>
    public LineComments Take(int start, int end)
    {
        var above = Above(start);
        above.AddRange(Before(end));
        return new(above, After(end));
    }

    /// <summary>Like <see cref="Take"/>, for a statement that is quoted together with the comments inside it.</summary>
    public LineComments TakeAround(int start, int end)
    {
        var above = Above(start);
        _ = Before(end);
        return AllAbove(above, After(end));
    }

    /// <summary>The comments that are left in a block which ends here.</summary>
    public LineComments TakeRest(int end) => AllAbove(Before(end), After(end));

    private static LineComments AllAbove(List<string> lines, string? last) =>
        new(last is null ? lines : [.. lines, last]);

    private List<string> Above(int statement)
    {
        var lines = Before(statement);
        if (FollowsBlankLine(statement))
        {
            lines.Add("");
        }

        return lines;
    }

    private List<string> Before(int offset)
    {
        List<string> lines = [];
        while (_waiting.TryPeek(out var comment) && comment.Start < offset)
        {
            _waiting.Dequeue();
            if (FollowsBlankLine(comment.Start))
            {
                lines.Add("");
            }

            lines.AddRange(Lines.Commented(comment.Text));
        }

        return lines;
    }

    private string? After(int offset)
    {
        if (!_waiting.TryPeek(out var comment) || comment.Start - offset is < 0 or >= SearchDistance)
        {
            return null;
        }

        var isOnSameLine = !input.Text.AsSpan(offset, comment.Start - offset).Contains('\n');
        return isOnSameLine ? string.Join(' ', Lines.Commented(_waiting.Dequeue().Text)) : null;
    }

    private bool FollowsBlankLine(int offset)
    {
        var before = input.Text.AsSpan(0, offset)[Math.Max(0, offset - SearchDistance)..];
        return before[before.TrimEnd().Length..].Count('\n') > 1;
    }
}
