using System.Xml.Linq;
using NuGet.Configuration;

namespace Charter.Cli.Scaffolding;

/// <summary>
/// A <c>nuget.config</c> that ties Charter's package names to one folder, so that no package of the same name from
/// elsewhere is taken.
/// </summary>
internal sealed record PackageFeed(string ConfigFile, XElement Config)
{
    private const string Key = "charter";
    private const string FileName = "nuget.config";

    /// <summary>Whether the file holds all the settings.</summary>
    public bool IsInPlace()
    {
        var present = XElement.Load(ConfigFile).Elements().Elements().ToList();
        return Config.Elements().Elements().All(setting => present.Any(other => XNode.DeepEquals(setting, other)));
    }

    public static PackageFeed For(WebProject project, string packages)
    {
        if (!Directory.Exists(packages) || Directory.GetFiles(packages, "Charter.AspNetCore.*.nupkg").Length == 0)
        {
            throw new ScaffoldException(
                $"There are no Charter packages in '{packages}'. "
                    + "Run 'dotnet pack' in a clone of Charter, and name its folder artifacts/packages."
            );
        }

        var root = AroundDatabases(project, SolutionFolder(project) ?? project.Folder);
        var folder = Path.GetRelativePath(root, packages).Replace(Path.DirectorySeparatorChar, '/');
        var source = new XElement("add", new XAttribute("key", Key), new XAttribute("value", folder));
        var others = UnmappedSources(root).Select(other => Mapping(other, "*"));
        var config = new XElement(
            "configuration",
            new XElement("packageSources", source),
            new XElement("packageSourceMapping", Mapping(Key, "Charter", "Charter.*"), others)
        );
        var existing = Directory
            .GetFiles(root, FileName, new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive })
            .FirstOrDefault();
        return new(existing ?? Path.Combine(root, FileName), config);
    }

    private static XElement Mapping(string source, params string[] patterns) =>
        new(
            "packageSource",
            new XAttribute("key", source),
            patterns.Select(pattern => new XElement("package", new XAttribute("pattern", pattern)))
        );

    // Once one source is mapped, NuGet uses only mapped ones. A mapping that the user has already must not be widened.
    private static List<string> UnmappedSources(string root)
    {
        try
        {
            var settings = Settings.LoadDefaultSettings(root, configFileName: null, new XPlatMachineWideSetting());
            var mappings = new PackageSourceMappingProvider(settings).GetPackageSourceMappingItems();
            if (mappings.Any(mapping => mapping.Key != Key))
            {
                return [];
            }

            var names = SettingsUtility.GetEnabledSources(settings).Select(source => source.Name);
            return [.. names.Where(name => name != Key)];
        }
        catch (NuGetConfigurationException error)
        {
            throw new ScaffoldException(error.Message);
        }
    }

    // The project of a DbContext gets a package of its own, which must not come from a public feed.
    private static string AroundDatabases(WebProject project, string folder)
    {
        bool IsOutside(SourceClass type) =>
            Path.GetRelativePath(folder, type.ProjectFolder).Split(Path.DirectorySeparatorChar)[0] == "..";

        while (project.Databases.Any(IsOutside) && Path.GetDirectoryName(folder) is { } parent)
        {
            folder = parent;
        }

        return folder;
    }

    // The solution's other projects get the packages through their references, and must find them too.
    private static string? SolutionFolder(WebProject project)
    {
        for (var folder = project.Folder; folder is not null; folder = Path.GetDirectoryName(folder))
        {
            var path = Path.GetRelativePath(folder, Path.Combine(project.Folder, project.FileName)).Replace('\\', '/');
            var solutions = Directory
                .EnumerateFiles(folder, "*.sln*", new EnumerationOptions())
                .Where(file => Path.GetExtension(file) is ".sln" or ".slnx")
                .Select(file => File.ReadAllText(file).Replace('\\', '/'));
            if (solutions.Any(solution => solution.Contains($"\"{path}\"", StringComparison.Ordinal)))
            {
                return folder;
            }
        }

        return null;
    }
}
