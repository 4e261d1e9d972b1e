using System.Reflection;

namespace Charter.Docs.Tests.Pages;

/// <summary>The README, every page under <c>docs</c>, and the README of each package and sample.</summary>
internal static class Manual
{
    public static string Root { get; } =
        typeof(Manual)
            .Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(data => data.Key == "RepositoryRoot")
            .Value!;

    public static IReadOnlyList<Page> Pages { get; } =
    [
        .. Directory
            .GetFiles(Root, "README.md")
            .Concat(Directory.GetFiles(Path.Combine(Root, "docs"), "*.md", SearchOption.AllDirectories))
            .Concat(
                Directory
                    .GetDirectories(Root)
                    .SelectMany(Directory.GetDirectories)
                    .Where(folder => Path.GetFileName(Path.GetDirectoryName(folder)) is "src" or "samples")
                    .SelectMany(folder => Directory.GetFiles(folder, "README.md"))
            )
            .Order(StringComparer.Ordinal)
            .Select(Read),
    ];

    public static Page Read(string file) =>
        new(Path.GetRelativePath(Root, file).Replace(Path.DirectorySeparatorChar, '/'), File.ReadAllText(file));
}
