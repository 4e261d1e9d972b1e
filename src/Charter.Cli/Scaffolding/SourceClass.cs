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
    string ProjectFolder,
    string Text
)
{
    public string FullName => Namespace is null ? Name : $"{Namespace}.{Name}";

    [GeneratedRegex(
        @"(?<modifiers>(?:\b(?:public|internal|sealed|abstract|partial)\s+){0,4})"
            + @"\b(?:class|record)\s+(?!class\b)(?<name>\w+)(?:\s*\([^)]{0,1000}\))?(?:\s*:(?<bases>[^{;]{0,1000}))?"
    )]
    private static partial Regex Declaration { get; }

    [GeneratedRegex(@"^[ \t]*namespace\s+([\w.]+)", RegexOptions.Multiline)]
    private static partial Regex NamespaceLine { get; }

    [GeneratedRegex(@"//.*|/\*[\s\S]*?\*/")]
    private static partial Regex Comment { get; }

    public static IEnumerable<SourceClass> In(string file, string projectFolder)
    {
        var text = Comment.Replace(System.IO.File.ReadAllText(file), "");
        var declarations = Declaration.Matches(text);
        var namespaces = NamespaceLine.Matches(text);
        foreach (var (index, match) in declarations.Index())
        {
            var end = index + 1 < declarations.Count ? declarations[index + 1].Index : text.Length;
            yield return new(
                match.Groups["name"].Value,
                namespaces.LastOrDefault(line => line.Index < match.Index)?.Groups[1].Value,
                match.Groups["modifiers"].Value.Contains("public", StringComparison.Ordinal),
                match.Groups["bases"].Value,
                file,
                projectFolder,
                text[match.Index..end]
            );
        }
    }
}
