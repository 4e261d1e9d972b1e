using Charter.Language.Text;

namespace Charter;

/// <summary>An error or a warning about a policy, with its place in the source.</summary>
public sealed class PolicyDiagnostic
{
    private const int Margin = 100;

    private readonly int _caret;

    internal PolicyDiagnostic(string code, bool isError, Location location, string message, string? suggestion)
    {
        Code = code;
        IsError = isError;
        Location = location;
        Message = message;
        Suggestion = suggestion;

        var (start, end) = location.File.LineAround(location.Start);
        start = Math.Max(start, location.Start - Margin);
        end = Math.Max(start, Math.Min(end, location.Start + (2 * Margin)));
        SourceLine = new string([
            .. location.File.Text.Substring(start, end - start).Select(c => char.IsControl(c) ? ' ' : c),
        ]);
        _caret = location.Start - start;
    }

    /// <summary>The code, such as <c>CHR0203</c>.</summary>
    public string Code { get; }

    /// <summary>True for an error, which stops the policy from loading; false for a warning.</summary>
    public bool IsError { get; }

    /// <summary>What is wrong.</summary>
    public string Message { get; }

    /// <summary>What to do about it.</summary>
    public string? Suggestion { get; }

    /// <summary>The path of the file.</summary>
    public string File => Location.File.Path;

    /// <summary>The line, counted from 1.</summary>
    public int Line => Location.Line;

    /// <summary>The column, counted from 1.</summary>
    public int Column => Location.Column;

    /// <summary>The text of the line; of a very long line, the part around the column.</summary>
    public string SourceLine { get; }

    internal Location Location { get; }

    /// <summary>The first line of <see cref="ToString"/>, in the form that compilers print.</summary>
    internal string Headline =>
        $"{Location}: {(IsError ? "error" : "warning")} {Code}: {Message}"
        + (Suggestion is null ? "" : " " + Suggestion);

    /// <summary>The diagnostic as a compiler prints it, followed by the source line with the place marked.</summary>
    public override string ToString()
    {
        if (SourceLine.Trim().Length == 0)
        {
            return Headline;
        }

        var width = Math.Max(1, Math.Min(Location.Length, SourceLine.Length - _caret));
        return $"{Headline}\n    {SourceLine}\n    {new string(' ', _caret)}{new string('^', width)}";
    }
}
