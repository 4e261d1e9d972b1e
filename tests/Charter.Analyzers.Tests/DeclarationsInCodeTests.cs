using Charter.Analyzers.Tests.Support;

namespace Charter.Analyzers.Tests;

/// <summary>
/// Inputs, contexts over a class and relations with a parameter keep their types when C# declares them.
/// </summary>
public class DeclarationsInCodeTests
{
    private const string Start = """
        Policy.For<Account>(a => a.Roles).AddFile("app.charter")
            .Input<Corrector>("asked").Input<int>("seats").Context<Talk>("Poster")
            .Relation<Talk, TalkStatus>("at", (talk, user, status) => talk.Status == status);
        """;

    [Theory]
    [InlineData("resource Poster { allow read if Room == asked.Room and Seats < seats and at(TalkStatus.Draft) }", "")]
    [InlineData("resource * { allow read if Title != null }", "")]
    [InlineData("resource Talk { allow read if asked.Rom == Room }", "CHR0203")]
    [InlineData("resource Poster { allow read if Published }", "CHR0203")]
    [InlineData("resource Talk { allow read if at(1) }", "CHR0304")]
    public async Task Files_are_checked_against_them(string policy, string codes)
    {
        var found = await Project.Running(Start).WithPolicy(policy).Analyze();

        Assert.Equal(codes, string.Join(' ', found.Select(diagnostic => diagnostic.Id)));
    }
}
