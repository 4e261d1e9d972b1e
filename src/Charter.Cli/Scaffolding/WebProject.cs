namespace Charter.Cli.Scaffolding;

/// <summary>An ASP.NET Core project on disk. It is only read, never built.</summary>
internal sealed class WebProject
{
    private WebProject(string file)
    {
        Folder = Path.GetDirectoryName(file)!;
        FileName = Path.GetFileName(file);
        Classes = [.. Files("*.cs").SelectMany(SourceClass.In)];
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

    public IReadOnlyList<SourceClass> Classes { get; }

    /// <summary>The classes that derive from a <c>DbContext</c>.</summary>
    public IReadOnlyList<SourceClass> Databases { get; }

    /// <summary>Opens a project file, or the one project in a folder.</summary>
    public static WebProject Open(string path)
    {
        var found =
            Directory.Exists(path) ? Directory.GetFiles(path, "*.csproj")
            : File.Exists(path) ? [path]
            : [];
        if (found is not [var file])
        {
            throw new ScaffoldException(
                $"There is {(found.Length == 0 ? "no" : "more than one")} project at '{path}'. "
                    + "Name the .csproj file of your web app."
            );
        }

        var text = File.ReadAllText(file);
        return
            text.Contains("Microsoft.NET.Sdk.Web", StringComparison.OrdinalIgnoreCase)
            || text.Contains("Microsoft.AspNetCore.App", StringComparison.OrdinalIgnoreCase)
            ? new(Path.GetFullPath(file))
            : throw new ScaffoldException(
                $"'{file}' is not an ASP.NET Core project. Name the .csproj file of your web app."
            );
    }

    public IEnumerable<string> Files(string pattern) =>
        Directory
            .EnumerateFiles(Folder, pattern, new EnumerationOptions { RecurseSubdirectories = true })
            .Where(file =>
                !Relative(file).Split('/').Any(part => part is "bin" or "obj" or "node_modules" or "Migrations")
            )
            .Order(StringComparer.Ordinal);

    public string Relative(string file) => Path.GetRelativePath(Folder, file).Replace(Path.DirectorySeparatorChar, '/');
}
