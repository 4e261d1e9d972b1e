using Charter.Cli.Tests.Support;
using Charter.Language;
using Charter.Language.Diagnostics;

namespace Charter.Cli.Tests.Robustness;

public class LimitTests
{
    [Theory]
    [InlineData("rules.rb")]
    [InlineData("rights.yml")]
    public void A_file_over_the_size_limit_is_refused(string name)
    {
        using var workspace = new Workspace();
        var run = Workspace.Run("import", workspace.Write(name, new string('#', Limits.FileBytes + 1)));

        Assert.Equal(1, run.ExitCode);
        Assert.Contains("8 MB", run.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("[")]
    [InlineData("(")]
    [InlineData("{ a: ")]
    [InlineData("a do ")]
    [InlineData("a ")]
    [InlineData("!")]
    [InlineData("not ")]
    [InlineData("if a\n")]
    [InlineData("\"#{")]
    [InlineData("a = ")]
    [InlineData("a ? b : ")]
    [InlineData("a.")]
    [InlineData("A::")]
    [InlineData("1 + ")]
    [InlineData("a if ")]
    [InlineData("a or ")]
    [InlineData("def a\n")]
    [InlineData("-> { ")]
    public void Ruby_that_nests_without_end_is_refused(string opening) =>
        Assert.Equal(Codes.TooDeep, Imported.Rules(Repeat(opening, 20_000)).SingleError().Code);

    [Fact]
    public void Nesting_just_inside_the_limit_is_read() =>
        Assert.Contains(
            "Id == 1",
            Imported.Rule($"if_attribute {Repeat("blog: { ", 50)} id: 1 {Repeat("}", 50)}").Code,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("a = [1]\n", "a = [a]\n", Codes.TooDeep)]
    [InlineData("a = [1]\n", "a = [a, a]\n", Codes.TooLarge)]
    [InlineData("a = [1]\n", "a += a\n", Codes.TooLarge)]
    [InlineData("a = 'x'\n", "a = \"#{a}#{a}\"\n", Codes.TooLarge)]
    public void A_value_that_grows_without_end_is_refused(string first, string step, string code) =>
        Assert.Equal(code, Imported.Rules(first + Repeat(step, 100)).SingleError().Code);

    [Fact]
    public void Loops_that_multiply_are_refused() =>
        Assert.Equal(
            Codes.TooLarge,
            Imported.Role(Repeat("[1, 2, 3, 4].each { ", 30) + "has_omnipotence" + Repeat("}", 30)).SingleError().Code
        );

    [Theory]
    [InlineData("[")]
    [InlineData("{a: ")]
    [InlineData("- ")]
    public void YAML_that_nests_without_end_is_refused(string opening) =>
        Assert.Contains(
            Imported.Rights(Repeat(opening, 20_000)).SingleError().Code,
            new[] { Codes.TooDeep, Import.ImportCode.Syntax }
        );

    [Theory]
    [InlineData("[*a{0}, *a{0}, *a{0}]", Codes.TooLarge)]
    [InlineData("[*a{0}]", Codes.TooDeep)]
    public void Aliases_count_as_if_written_out(string value, string code)
    {
        var yaml =
            "a0: &a0 x\n"
            + string.Concat(
                Enumerable
                    .Range(0, 100)
                    .Select(n => $"a{n + 1}: &a{n + 1} {value.Replace("{0}", $"{n}", StringComparison.Ordinal)}\n")
            );

        Assert.Equal(code, Imported.Rights(yaml).SingleError().Code);
    }

    [Fact]
    public void An_alias_inside_its_own_anchor_is_refused() =>
        Assert.Contains(
            "anchor",
            Imported.Rights("post: &a\n  <<: *a").SingleError().Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void A_chain_of_rights_past_the_nesting_limit_is_refused() =>
        Assert.Equal(
            Codes.TooDeep,
            Imported
                .Rights("post:\n" + string.Concat(Enumerable.Range(0, 5_000).Select(n => $"  r{n}: if r{n + 1}\n")))
                .SingleError()
                .Code
        );

    private static string Repeat(string text, int count) => string.Concat(Enumerable.Repeat(text, count));
}
