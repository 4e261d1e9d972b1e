using Charter.Analyzers.Tests.Support;

namespace Charter.Analyzers.Tests;

public class EditionTests
{
    private const string Start = "var b = Policy.For<Account>(a => a.Roles).AddFile(\"app.charter\");";

    [Theory]
    [InlineData("edition 2", "b.Edition(2);", 0)]
    [InlineData("role a { }", "b.Edition(2);", 0)]
    [InlineData("edition 1", "b.Edition(2);", 1)]
    [InlineData("edition 1", "b.Edition(name.Length);", 0)]
    [InlineData("edition 1", "b.Edition(2); Policy.For<Account>(a => a.Roles).Edition(1);", 0)]
    public async Task A_file_must_agree_with_the_edition_in_code(string policy, string code, int errors)
    {
        var found = await Project.Running(Start + code).WithPolicy(policy).Analyze();

        Assert.Equal(Enumerable.Repeat("CHR0105", errors), found.Select(diagnostic => diagnostic.Id));
    }

    [Fact]
    public async Task The_edition_in_code_brings_its_warnings()
    {
        var project = Project.Running(Start + "b.Edition(2);");

        var found = await project.WithPolicy("role anyone { allow read on Talk if Owner != user }").Analyze();

        Assert.Equal("CHR0606", Assert.Single(found).Id);
    }
}
