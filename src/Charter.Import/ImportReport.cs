using Charter.Language;
using Charter.Language.Diagnostics;
using Charter.Language.Text;

namespace Charter.Import;

/// <summary>What an import has to say: errors, warnings, and the parts that are left to write by hand.</summary>
internal sealed class ImportReport
{
    private const int MostHints = 200;

    // Kept apart from the bag, which drops warnings past a limit: each of these must be listed.
    private readonly OrderedDictionary<(Location, string), PolicyDiagnostic> _left = [];
    private int _hints;

    public DiagnosticBag Diagnostics { get; } = new();

    public IReadOnlyList<PolicyDiagnostic> LeftToWrite =>
        [.. _left.Values.OrderBy(part => part.File, StringComparer.Ordinal).ThenBy(part => part.Location.Start)];

    public void Error(string code, Location place, string message, string? suggestion = null) =>
        Diagnostics.Error(code, place, message, suggestion);

    public void Warn(string code, Location place, string message) => Diagnostics.Warning(code, place, message, null);

    /// <summary>
    /// "Did you mean…?" for a warning, or else the fallback. The search is slow, so only the first warnings get one.
    /// </summary>
    public string Hint(string name, IEnumerable<string> candidates, string fallback = "") =>
        ++_hints <= MostHints ? Diagnostics.Suggest(name, candidates, fallback) : fallback;

    public void Leave(Location place, string message)
    {
        _left.TryAdd((place, message), new(ImportCode.LeftToWrite, false, place, Lines.Printable(message), null));
        if (_left.Count > Limits.ConditionNodes)
        {
            throw new ImportException(
                Codes.TooLarge,
                place,
                "More than the limit of 100,000 parts cannot be followed. Check that this is a rule file."
            );
        }
    }
}
