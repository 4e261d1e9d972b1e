using Charter.Language.Diagnostics;
using Charter.Language.Syntax;

namespace Charter.Reloads;

/// <summary>
/// The text of the policy's files at one moment. Comparing text sees a save by rename, a swapped link and a network
/// mount, all of which file notifications and time stamps can miss.
/// </summary>
internal sealed class FileSnapshot
{
    private const int EndingLength = 32;

    /// <summary>The text is null for a file that cannot be read.</summary>
    private readonly Dictionary<string, string?> _texts;

    private FileSnapshot(Dictionary<string, string?> texts) => _texts = texts;

    public static FileSnapshot Of(IEnumerable<string> paths) =>
        new(paths.Distinct().ToDictionary(path => path, path => SourceReader.Read(path, new DiagnosticBag())?.Text));

    public FileSnapshot Again() => Of(_texts.Keys);

    /// <summary>Whether the files that both have are the same.</summary>
    public bool AgreesWith(FileSnapshot other) => !Changes(other).Any();

    /// <summary>
    /// Whether a file is shorter than it was and has lost its ending, as it has while it is being rewritten.
    /// </summary>
    public bool IsCutShortOf(FileSnapshot earlier) =>
        Changes(earlier).Any(file => file is (_, { } now, { } before) && IsCutShort(now, before));

    public string? EmptiedSince(FileSnapshot earlier) =>
        Changes(earlier).Where(file => file.Now?.Trim() == "").Select(file => file.Path).FirstOrDefault();

    private static bool IsCutShort(string now, string before)
    {
        var ending = before[Math.Max(0, before.Length - EndingLength)..];
        return now.Length < before.Length
            && (before.StartsWith(now, StringComparison.Ordinal) || !now.EndsWith(ending, StringComparison.Ordinal));
    }

    private IEnumerable<(string Path, string? Now, string? Before)> Changes(FileSnapshot earlier) =>
        _texts
            .Where(file => earlier._texts.TryGetValue(file.Key, out var before) && before != file.Value)
            .Select(file => (file.Key, file.Value, earlier._texts[file.Key]));
}
