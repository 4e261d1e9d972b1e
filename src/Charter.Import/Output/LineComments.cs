namespace Charter.Import.Output;

/// <summary>
/// The comment lines above a line of the output, where an empty one is a blank line, and the comment beside it.
/// </summary>
internal sealed record LineComments(IReadOnlyList<string> Above, string? Beside = null)
{
    public static LineComments None { get; } = new([]);

    public bool HasComments => Beside is not null || Above.Any(line => line.Length > 0);

    /// <summary>All the comments as lines of their own.</summary>
    public IEnumerable<string> AsLines => Beside is null ? Above : Above.Append(Beside);

    public LineComments With(IEnumerable<string> lines) => new([.. Above, .. lines], Beside);

    /// <summary>The comments of two statements that end up on one line.</summary>
    public LineComments Then(LineComments next) =>
        next.Beside is null && !next.HasComments ? this : new([.. AsLines, .. next.Above], next.Beside);
}

/// <summary>A line of the output. Without text, it is only its comments.</summary>
internal sealed record PolicyLine(string Text, LineComments Comments);
