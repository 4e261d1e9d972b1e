using System.Reflection;
using System.Text.RegularExpressions;
using Charter.Cli.Tests.Support;
using Charter.Import;

namespace Charter.Cli.Tests.Commands;

public class DocumentationTests
{
    [Fact]
    public void The_example_of_an_import_is_what_the_tool_writes()
    {
        var page = Page("from-the-gems.md");

        Assert.Equal(Fenced(page, "charter"), Imported.Rules(Fenced(page, "ruby")).Text);
    }

    [Fact]
    public void Every_code_of_an_import_is_listed() =>
        Assert.All(typeof(ImportCode).GetFields(BindingFlags.Public | BindingFlags.Static), code =>
            Assert.Contains($"| {code.GetRawConstantValue()} |", Page("tool.md"), StringComparison.Ordinal)
        );

    private static string Page(string name) => File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "docs", name));

    private static string Fenced(string page, string language) =>
        Regex.Match(page, $"```{language}\n(.*?)```", RegexOptions.Singleline).Groups[1].Value;
}
