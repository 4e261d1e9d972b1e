using System.Text.Json;
using Charter.Cli.Tests.Support;

namespace Charter.Cli.Tests.Commands;

public sealed class CheckCommandTests : IDisposable
{
    private const string Broken =
        "role member {\n  includes gest\n  allow read on Talk if Open && Listed\n}\nrole guest { }\n";

    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public void Several_files_make_one_policy()
    {
        var roles = _workspace.Write(
            "roles.charter",
            "role member { includes base allow read on Talk if speaker and Conference.Open }"
        );
        var rest = _workspace.Write("more/rest.charter", "role base { } resource Talk { relation speaker }");
        _workspace.Write("bin/rest.charter", "not a policy");

        Assert.Equal(new ToolRun(0, "No problems found.\n", ""), Workspace.Run("check", roles, rest, rest));
        Assert.Equal(0, Workspace.Run("check", _workspace.Folder).ExitCode);
        Assert.Equal(1, Workspace.Run("check", _workspace.PathOf("*.charter")).ExitCode);
    }

    [Fact]
    public void All_errors_are_printed_as_a_compiler_would()
    {
        var file = _workspace.Write("app.charter", Broken);
        var run = Workspace.Run("check", file);

        Assert.Equal(1, run.ExitCode);
        Assert.StartsWith($"{file}(2,12): error CHR0205: ", run.Out, StringComparison.Ordinal);
        Assert.Contains($"\n{file}(3,30): error CHR0102: ", run.Out, StringComparison.Ordinal);
        Assert.EndsWith("2 errors, 0 warnings.\n", run.Out, StringComparison.Ordinal);
        Assert.DoesNotContain('\e', run.Out);
    }

    [Fact]
    public void A_terminal_gets_colour_but_never_in_JSON()
    {
        var file = _workspace.Write("app.charter", Broken);

        Assert.Contains(
            "\e[1;31merror CHR0205\e[0m",
            Workspace.Run(colour: true, "check", file).Out,
            StringComparison.Ordinal
        );
        Assert.DoesNotContain('\e', Workspace.Run(colour: true, "check", file, "--format", "json").Out);
    }

    [Fact]
    public void JSON_holds_each_field()
    {
        var file = _workspace.Write("app.charter", Broken);
        var run = Workspace.Run("check", "--format", "json", file);

        using var json = JsonDocument.Parse(run.Out);
        var first = json.RootElement.GetProperty("diagnostics")[0];
        Assert.Equal((1, 2), (run.ExitCode, json.RootElement.GetProperty("errors").GetInt32()));
        Assert.Equal(
            [file, "2", "12", "error", "CHR0205", "Did you mean 'guest'?"],
            new[] { "file", "line", "column", "severity", "code", "suggestion" }.Select(name =>
                first.GetProperty(name).ToString()
            )
        );
    }

    [Fact]
    public void A_warning_fails_only_when_strict()
    {
        var file = _workspace.Write("app.charter", "resource Talk { deny update then Archived }");

        Assert.Equal(0, Workspace.Run("check", file).ExitCode);
        Assert.Equal(1, Workspace.Run("check", file, "--strict").ExitCode);
    }

    [Fact]
    public void A_missing_file_or_an_empty_folder_is_an_error()
    {
        Assert.All([_workspace.PathOf("none.charter"), _workspace.Folder, ""], path =>
        {
            var run = Workspace.Run("check", path);
            Assert.Equal(1, run.ExitCode);
            Assert.Contains("error CHR0001", run.Out, StringComparison.Ordinal);
        });
    }
}
