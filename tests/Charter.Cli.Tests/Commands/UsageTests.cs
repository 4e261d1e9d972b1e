using Charter.Cli.Tests.Support;

namespace Charter.Cli.Tests.Commands;

public class UsageTests
{
    [Theory]
    [InlineData("", "The commands are check, ")]
    [InlineData("chek a.charter", "chek")]
    [InlineData("check", "charter check --help")]
    [InlineData("check a.charter --jsn", "no option '--jsn'")]
    [InlineData("check a.charter --format xml", "xml")]
    [InlineData("import", "charter import --help")]
    [InlineData("import a.rb --froce", "--froce")]
    [InlineData("import a.rb --output", "--output")]
    [InlineData("import a.rb --output ./a.rb --force", "other than the input")]
    [InlineData("import a.rb --type posts", "--type takes")]
    [InlineData("import a.rb --type posts=A{}", "--type takes")]
    [InlineData("import a.rb --type posts=A --type posts=B", "twice")]
    [InlineData("import a.rb --user 1", "--user takes")]
    [InlineData("import a.rb --relations b.rb", "rights.yml")]
    public void Wrong_usage_exits_with_2_and_says_why(string line, string message)
    {
        var run = Workspace.Run(line.Split(' ', StringSplitOptions.RemoveEmptyEntries));

        Assert.Equal((2, ""), (run.ExitCode, run.Out));
        Assert.Contains(message, run.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--help", "charter [command]")]
    [InlineData("check --help", "charter check <FILE>...")]
    [InlineData("import -h", "--type <CONTEXT=TYPE>")]
    public void Help_exits_with_0(string line, string text)
    {
        var run = Workspace.Run(line.Split(' '));

        Assert.Equal((0, ""), (run.ExitCode, run.Error));
        Assert.Contains(text, run.Out, StringComparison.Ordinal);
    }
}
