using Charter.Docs.Tests.Examples;
using Charter.Docs.Tests.Pages;

namespace Charter.Docs.Tests;

/// <summary>The checks find what is wrong with a page, and say where.</summary>
public sealed class FaultTests
{
    [Theory]
    [InlineData("```csharp\n\naccess.May(\"read\", talk);\n```", @"\(3,\d+\): error CS1061")]
    [InlineData("```csharp\nclass A { }\n}\n```", "error CS")]
    [InlineData("- item\n\n  ```csharp\n  int count = talk.Title;\n  ```", @"\(4,\d+\): error CS0029")]
    [InlineData("```csharp\nPolicy.For<Account>(user => user.Roles).AddText(\"role {\").Build();\n```", "CHR0101")]
    [InlineData("```charter\nrole a {\n  allow read on Talk if Publised }\n```", @"\(3\): CHR0203")]
    [InlineData("```charter\nedition 1\n```", "CHR0105")]
    [InlineData("```csharp\nPolicy.For<Account>(user => user.Roles).Build();\n```", "in edition 1")]
    [InlineData("```cs\nint a;\n```", "marked 'cs'")]
    [InlineData("Text\n\n    int a;", "marked ''")]
    public async Task A_wrong_example_is_reported(string text, string pattern)
    {
        var faults = await ExampleCheck.FaultsAsync([new Page("docs/page.md", text)]);

        Assert.Matches(pattern, string.Join('\n', faults));
    }

    [Theory]
    [InlineData("docs/page.md", "language.md#values", 0)]
    [InlineData("docs/page.md", "#the-title", 0)]
    [InlineData("docs/page.md", "absent.md", 1)]
    [InlineData("docs/page.md", "language.md#absent", 1)]
    [InlineData("docs/page.md", "#absent", 1)]
    [InlineData("src/Charter/README.md", "../../docs/language.md", 1)]
    public void A_link_that_leads_nowhere_is_reported(string name, string link, int faults) =>
        Assert.Equal(
            faults,
            Links.Faults(new Page(name, $"# The `title`\n\n| a |\n|---|\n| [text]({link}) |")).Count()
        );
}
