using Charter.Language.Text;

namespace Charter.Language.Diagnostics;

/// <summary>Collects diagnostics, each once, up to a limit.</summary>
internal sealed class DiagnosticBag
{
    private readonly List<PolicyDiagnostic> _items = [];
    private readonly HashSet<(string, Location, string)> _seen = [];
    private int _searches;

    public bool HasErrors { get; private set; }

    /// <summary>True once further diagnostics are dropped, so that whoever looks for them can stop.</summary>
    public bool IsFull => _items.Count > Limits.Diagnostics;

    /// <summary>True for a bag whose contents nobody will read, so that suggestions need not be searched for.</summary>
    public bool IsTrial { get; init; }

    public void Error(string code, Location location, string message, string? suggestion) =>
        Add(code, true, location, message, suggestion);

    public void Warning(string code, Location location, string message, string? suggestion)
    {
        // Warnings must never crowd out an error.
        if (_items.Count < Limits.Diagnostics / 2)
        {
            Add(code, false, location, message, suggestion);
        }
    }

    /// <summary>"Did you mean…?" with the nearest candidate, or else the fallback.</summary>
    public string Suggest(string name, IEnumerable<string> candidates, string fallback) =>
        !IsTrial && !IsFull && _searches++ < 2 * Limits.Diagnostics && Spelling.Nearest(name, candidates) is { } nearest
            ? $"Did you mean '{nearest}'?"
            : fallback;

    /// <summary>The diagnostics by file, and within a file by position.</summary>
    public IReadOnlyList<PolicyDiagnostic> ToList() =>
        [
            .. _items
                .OrderBy(d => d.Code == Codes.TooManyErrors)
                .ThenBy(d => d.File, StringComparer.Ordinal)
                .ThenBy(d => d.Line)
                .ThenBy(d => d.Column),
        ];

    private void Add(string code, bool isError, Location location, string message, string? suggestion)
    {
        HasErrors |= isError;
        if (IsFull || !_seen.Add((code, location, message)))
        {
            return;
        }

        _items.Add(
            _items.Count < Limits.Diagnostics
                ? new PolicyDiagnostic(
                    code,
                    isError,
                    location,
                    Printable(message),
                    suggestion is null ? null : Printable(suggestion)
                )
                : new PolicyDiagnostic(
                    Codes.TooManyErrors,
                    true,
                    location,
                    "There are more than 1,000 errors; the rest are not shown.",
                    "Check that this is a policy file."
                )
        );
    }

    // Messages quote names from the source, which may be huge or hold line breaks and terminal escapes.
    private static string Printable(string text) =>
        new string([.. text.Take(1000).Select(c => char.IsControl(c) || SourceFile.IsLineBreak(c) ? ' ' : c)])
        + (text.Length > 1000 ? "…" : "");
}
