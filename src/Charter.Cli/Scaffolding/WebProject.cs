using System.Text.RegularExpressions;

namespace Charter.Cli.Scaffolding;

/// <summary>An ASP.NET Core project on disk. It is only read, never built.</summary>
internal sealed partial class WebProject
{
    private WebProject(string file)
    {
        Folder = Path.GetDirectoryName(file)!;
        FileName = Path.GetFileName(file);

        // A file belongs to the innermost project around it.
        var folders = WithReferences(file).Select(project => Path.GetDirectoryName(project)!).ToList();
        var sources = folders
            .OrderByDescending(folder => folder.Length)
            .SelectMany(folder => FilesIn(folder, "*.cs").Select(source => (File: source, Folder: folder)))
            .DistinctBy(source => source.File)
            .OrderBy(source => folders.IndexOf(source.Folder));
        Classes = [.. sources.SelectMany(source => SourceClass.In(source.File, source.Folder))];
        Databases =
        [
            .. Classes.Where(type =>
                type.Bases.Contains("DbContext", StringComparison.Ordinal)
                && !type.Bases.Contains("Factory", StringComparison.Ordinal)
            ),
        ];
    }

    public string Folder { get; }

    public string FileName { get; }

    /// <summary>Its own classes, and then those of the projects that it refers to.</summary>
    public IReadOnlyList<SourceClass> Classes { get; }

    /// <summary>The classes that derive from a <c>DbContext</c>.</summary>
    public IReadOnlyList<SourceClass> Databases { get; }

    [GeneratedRegex("""<!--[\s\S]*?-->|<ProjectReference\b[^>]*?\bInclude\s*=\s*["'](?<path>[^"']+)""")]
    private static partial Regex Reference { get; }

    /// <summary>Opens a project file, or the one project in a folder.</summary>
    public static WebProject Open(string path)
    {
        var found = Directory.Exists(path)
            ? Directory.GetFiles(path, "*.csproj")
            : new[] { path }.Where(File.Exists).ToArray();
        if (found is not [var file])
        {
            var count = found.Length == 0 ? "no" : "more than one";
            throw new ScaffoldException(
                $"There is {count} project at '{path}'. Name the .csproj file of your web app."
            );
        }

        var text = File.ReadAllText(file);
        string[] marks = ["Microsoft.NET.Sdk.Web", "Microsoft.AspNetCore.App"];
        if (!marks.Any(mark => text.Contains(mark, StringComparison.OrdinalIgnoreCase)))
        {
            throw new ScaffoldException(
                $"'{file}' is not an ASP.NET Core project. Name the .csproj file of your web app."
            );
        }

        return new(Path.GetFullPath(file));
    }

    public IEnumerable<string> Files(string pattern) => FilesIn(Folder, pattern);

    public string Relative(string file) => Path.GetRelativePath(Folder, file).Replace(Path.DirectorySeparatorChar, '/');

    private static IEnumerable<string> FilesIn(string folder, string pattern)
    {
        bool IsGenerated(string file) =>
            Path.GetRelativePath(folder, file)
                .Split(Path.DirectorySeparatorChar)
                .Any(part => part is "bin" or "obj" or "node_modules" or "Migrations");

        return Directory
            .EnumerateFiles(folder, pattern, new EnumerationOptions { RecurseSubdirectories = true })
            .Where(file => !IsGenerated(file))
            .Order(StringComparer.Ordinal);
    }

    private static List<string> WithReferences(string project)
    {
        List<string> projects = [project];
        for (var index = 0; index < projects.Count; index++)
        {
            var folder = Path.GetDirectoryName(projects[index])!;
            var referred = Reference
                .Matches(File.ReadAllText(projects[index]))
                .Select(match => Path.GetFullPath(match.Groups["path"].Value.Replace('\\', '/'), folder))
                .Where(File.Exists)
                .Except(projects)
                .ToList();
            projects.AddRange(referred);
        }

        return projects;
    }
}
