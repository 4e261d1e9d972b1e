using Charter.Cli.Tests.Support;
using NuGet.Configuration;

namespace Charter.Cli.Tests.Scaffolding;

public sealed class PackageFeedTests : IDisposable
{
    private const string Sources =
        """<packageSources><clear /><add key="R&amp;D" value="a" /><add key="other" value="b" /></packageSources>""";

    private readonly Workspace _workspace = new();

    public PackageFeedTests()
    {
        _workspace.Write("nuget.config", $"<configuration>{Sources}</configuration>");
        _workspace.Write("my feed/Charter.AspNetCore.1.0.0.nupkg", "");
        _workspace.Write("app/Site/Site.csproj", """<Project Sdk="Microsoft.NET.Sdk.Web" />""");
    }

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public void Charter_comes_from_the_folder_only_and_other_packages_keep_their_sources()
    {
        Assert.Contains("Wrote nuget.config.", Init().Out, StringComparison.Ordinal);

        Assert.Equal([_workspace.PathOf("my feed")], SourcesOf("Charter"));
        Assert.Equal([_workspace.PathOf("my feed")], SourcesOf("Charter.Language"));
        Assert.Equal([_workspace.PathOf("a"), _workspace.PathOf("b")], SourcesOf("Serilog"));
        Assert.DoesNotContain("merge", Init().Out, StringComparison.Ordinal);
    }

    [Fact]
    public void A_mapping_that_the_user_has_is_not_widened()
    {
        _workspace.Write(
            "nuget.config",
            $"""
            <configuration>{Sources}<packageSourceMapping>
              <packageSource key="other"><package pattern="*" /></packageSource>
            </packageSourceMapping></configuration>
            """
        );

        Init();

        Assert.Equal([_workspace.PathOf("my feed")], SourcesOf("Charter"));
        Assert.Equal([_workspace.PathOf("b")], SourcesOf("Serilog"));
    }

    [Theory]
    [InlineData("App.slnx", """<Project Path="Site/Site.csproj" />""", "../nuget.config")]
    [InlineData("App.sln", """Project("{}") = "Site", "Site\Site.csproj", "{}" """, "../nuget.config")]
    [InlineData("App.slnx", """<Project Path="Other/Site/Site.csproj" />""", "nuget.config")]
    public void The_file_goes_beside_the_projects_own_solution(string solution, string text, string expected)
    {
        _workspace.Write($"app/{solution}", text);

        Assert.Contains($"Wrote {expected}.", Init().Out, StringComparison.Ordinal);
        Assert.Equal([_workspace.PathOf("my feed")], SourcesOf("Charter"));
    }

    [Fact]
    public void An_existing_file_is_kept_and_the_lines_are_printed()
    {
        var file = _workspace.Write("app/Site/NuGet.Config", "<configuration />");

        var run = Init();

        Assert.Equal("<configuration />", File.ReadAllText(file));
        Assert.Contains("Into NuGet.Config, merge:", run.Out, StringComparison.Ordinal);
        Assert.Contains("""<package pattern="Charter.*" />""", run.Out, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("absent", "<configuration />", "Run 'dotnet pack'")]
    [InlineData("app", "<configuration />", "Run 'dotnet pack'")]
    [InlineData("my feed", "<configuration", "nuget.config")]
    public void Bad_input_is_explained_and_nothing_is_written(string folder, string config, string message)
    {
        _workspace.Write("nuget.config", config);

        var run = Init(folder);

        Assert.Equal(1, run.ExitCode);
        Assert.Contains(message, run.Error, StringComparison.Ordinal);
        Assert.Single(Directory.GetFiles(_workspace.PathOf("app/Site")));
    }

    private ToolRun Init(string folder = "my feed") =>
        Workspace.Run("init", _workspace.PathOf("app/Site"), "--packages", _workspace.PathOf(folder));

    private IEnumerable<string> SourcesOf(string package)
    {
        var settings = Settings.LoadDefaultSettings(_workspace.PathOf("app/Site"));
        var names = PackageSourceMapping.GetPackageSourceMapping(settings).GetConfiguredPackageSources(package);
        return SettingsUtility
            .GetEnabledSources(settings)
            .Where(source => names.Contains(source.Name))
            .Select(source => source.Source)
            .Order(StringComparer.Ordinal);
    }
}
