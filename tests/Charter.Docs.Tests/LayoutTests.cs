using System.Text.RegularExpressions;
using Charter.Docs.Tests.Pages;

namespace Charter.Docs.Tests;

/// <summary>Holds the source to what the architecture page says of its folders.</summary>
public sealed partial class LayoutTests
{
    // A condition names the rule that it came from, for explanations and errors.
    private static readonly (string, string) Exception = ("Charter.Language.Conditions", "Charter.Language.Model");

    public static TheoryData<string> Projects =>
        [.. Directory.GetDirectories(Path.Combine(Manual.Root, "src")).Select(folder => Path.GetFileName(folder))];

    [Theory]
    [MemberData(nameof(Projects))]
    public void Folders_depend_on_one_another_in_one_direction(string project)
    {
        var files = Directory
            .GetDirectories(Path.Combine(Manual.Root, "src", project))
            .Where(folder => Path.GetFileName(folder) is not ("bin" or "obj"))
            .SelectMany(folder =>
                Directory
                    .GetFiles(folder, "*.cs", SearchOption.AllDirectories)
                    .Select(file => (Folder: Path.GetFileName(folder), Text: File.ReadAllText(file)))
            )
            .Select(file =>
                (
                    file.Folder,
                    Namespace: Namespace().Match(file.Text).Groups[1].Value,
                    Usings: Using().Matches(file.Text).Select(match => match.Groups[1].Value)
                )
            )
            .ToList();
        var folders = files.ToLookup(file => file.Namespace, file => file.Folder);
        var edges = files
            .SelectMany(file =>
                file.Usings.Where(used => (file.Namespace, used) != Exception)
                    .SelectMany(used => folders[used])
                    .Select(used => (From: file.Folder, To: used))
            )
            .Where(edge => edge.From != edge.To)
            .ToHashSet();

        // Only cycles are left once every folder that uses none, or that none uses, is taken away.
        while (
            edges.FirstOrDefault(edge =>
                !edges.Any(other => other.From == edge.To) || !edges.Any(other => other.To == edge.From)
            )
                is { From: not null } loose
        )
        {
            edges.Remove(loose);
        }

        Assert.True(
            edges.Count == 0,
            $"These form a cycle: {string.Join(", ", edges.Select(edge => $"{edge.From} uses {edge.To}"))}"
        );
    }

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Namespace();

    [GeneratedRegex(@"^using ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Using();
}
