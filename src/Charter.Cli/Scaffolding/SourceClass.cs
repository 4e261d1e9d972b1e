using System.Text.RegularExpressions;

namespace Charter.Cli.Scaffolding;

/// <summary>
/// A class of the project, as far as a look at its text tells. <paramref name="Text"/> runs up to the next class.
/// </summary>
internal sealed partial record SourceClass(
    string Name,
    string? Namespace,
    bool IsPublic,
    string Bases,
    string File,
    string Text
)
{
    /// <summary>The C# type of its <c>Id</c>, or null if that is inherited or absent.</summary>
    public string? KeyType =>
        Key.Match(Text) is { Success: true } key ? key.Groups[1].Value
        : IdentityUser.Match(Bases) is { Success: true } user
            ? (user.Groups[1].Success ? user.Groups[1].Value : "string")
        : null;

    [GeneratedRegex(
        @"(?<modifiers>(?:\b(?:public|internal|sealed|abstract|partial)\s+){0,4})"
            + @"\b(?:class|record)\s+(?!class\b)(?<name>\w+)(?:\s*\([^)]{0,1000}\))?(?:\s*:(?<bases>[^{;]{0,1000}))?"
    )]
    private static partial Regex Declaration { get; }

    [GeneratedRegex(@"^[ \t]*namespace\s+([\w.]+)", RegexOptions.Multiline)]
    private static partial Regex NamespaceLine { get; }

    [GeneratedRegex(@"//.*|/\*[\s\S]*?\*/")]
    private static partial Regex Comment { get; }

    [GeneratedRegex(@"\b(\w+)\??\s+Id\s*[{,)]")]
    private static partial Regex Key { get; }

    [GeneratedRegex(@"\bIdentityUser\b(?:<(\w+)>)?")]
    private static partial Regex IdentityUser { get; }

    public static IEnumerable<SourceClass> In(string file)
    {
        var text = Comment.Replace(System.IO.File.ReadAllText(file), "");
        var declarations = Declaration.Matches(text);
        var namespaces = NamespaceLine.Matches(text);
        return declarations.Select(
            (match, index) =>
                new SourceClass(
                    match.Groups["name"].Value,
                    namespaces.LastOrDefault(line => line.Index < match.Index)?.Groups[1].Value,
                    match.Groups["modifiers"].Value.Contains("public", StringComparison.Ordinal),
                    match.Groups["bases"].Value,
                    file,
                    text[match.Index..(index + 1 < declarations.Count ? declarations[index + 1].Index : text.Length)]
                )
        );
    }
}
