using Charter.Docs.Tests.Examples;
using Charter.Docs.Tests.Pages;

namespace Charter.Docs.Tests;

/// <summary>
/// Checks every page. A type or variable that a new example takes for granted goes into <c>Assumed</c>.
/// </summary>
public sealed class ManualTests
{
    [Fact]
    public async Task Every_example_compiles_or_loads() => AssertNone(await ExampleCheck.FaultsAsync(Manual.Pages));

    [Fact]
    public void Every_relative_link_resolves() => AssertNone([.. Manual.Pages.SelectMany(Links.Faults)]);

    [Theory]
    [InlineData("docs/getting-started.md")]
    [InlineData("src/Charter/README.md")]
    public void Pages_and_their_examples_are_found(string name)
    {
        var languages = Manual
            .Pages.Single(page => page.Name == name)
            .Examples.Select(example => example.Language)
            .ToList();

        Assert.Contains("csharp", languages);
        Assert.Contains("charter", languages);
    }

    // A reader copies these as a whole file, which without the line would be edition 1.
    [Theory]
    [InlineData("README.md")]
    [InlineData("docs/language.md")]
    [InlineData("src/Charter/README.md")]
    [InlineData("src/Charter.AspNetCore/README.md")]
    public void The_first_policy_that_a_reader_meets_names_its_edition(string name)
    {
        var examples = Manual.Pages.Single(page => page.Name == name).Examples;

        Assert.StartsWith(
            "edition 2",
            examples.First(example => example.Language == "charter").Text,
            StringComparison.Ordinal
        );
    }

    private static void AssertNone(List<string> faults) => Assert.True(faults.Count == 0, string.Join('\n', faults));
}
