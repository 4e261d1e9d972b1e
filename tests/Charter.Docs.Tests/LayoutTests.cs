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
            .SelectMany(FilesIn)
            .ToList();
        var folders = files.ToLookup(file => file.Namespace, file => file.Folder);
        var uses =
            from file in files
            from name in file.Usings
            where (file.Namespace, name) != Exception
            from used in folders[name]
            where used != file.Folder
            select (From: file.Folder, To: used);
        var edges = uses.ToHashSet();

        // Only cycles are left once every folder that uses none, or that none uses, is taken away.
        bool IsLoose((string From, string To) edge) =>
            !edges.Any(other => other.From == edge.To) || !edges.Any(other => other.To == edge.From);

        while (edges.Any(IsLoose))
        {
            edges.Remove(edges.First(IsLoose));
        }

        Assert.True(
            edges.Count == 0,
            $"These form a cycle: {string.Join(", ", edges.Select(edge => $"{edge.From} uses {edge.To}"))}"
        );
    }

    private static IEnumerable<(string Folder, string Namespace, IEnumerable<string> Usings)> FilesIn(string folder)
    {
        foreach (var text in Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories).Select(File.ReadAllText))
        {
            var usings = Using().Matches(text).Select(match => match.Groups[1].Value);
            yield return (Path.GetFileName(folder), Namespace().Match(text).Groups[1].Value, usings);
        }
    }

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Namespace();

    [GeneratedRegex(@"^using ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Using();
}
