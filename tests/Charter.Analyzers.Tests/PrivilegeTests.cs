using Charter.Analyzers.Tests.Support;
using Microsoft.CodeAnalysis;

namespace Charter.Analyzers.Tests;

public class PrivilegeTests
{
    private const string Text = "privilege export role a { allow increase_salary on Talk }";

    [Theory]
    [InlineData("access.Can(\"raed\", talk);")]
    [InlineData("access.DemandAsync(record: talk, privilege: \"raed\");")]
    [InlineData("access.CanSome<Talk>(\"raed\");")]
    [InlineData("access.CanAny([\"read\", name, \"raed\"], talk);")]
    [InlineData("access.CanAny(new[] { \"raed\" }, talk);")]
    [InlineData("new[] { talk }.AsQueryable().Permitted(access, \"raed\");")]
    [InlineData("[Guard(\"raed\")] static void Handle() { }")]
    [InlineData("var handle = [GuardEach<Talk>(\"raed\")] () => 1;")]
    [InlineData(
        "[Guard<Talk>(\"read\", Parent = typeof(Conference), ParentPrivilege = \"raed\")] static void Handle() { }"
    )]
    [InlineData("default(Microsoft.AspNetCore.Builder.RouteHandlerBuilder)!.Guard<Talk>(\"raed\");")]
    public async Task A_privilege_that_the_policy_never_mentions_is_a_warning(string statement)
    {
        var warning = Assert.Single(await Project.Running(statement).WithPolicy(Text).Analyze());

        Assert.Equal(
            "CHR0701: The policy never mentions the privilege \"raed\". Did you mean \"read\"?",
            Project.Describe(warning)
        );
        Assert.Equal(DiagnosticSeverity.Warning, warning.Severity);
        Assert.Equal(
            "\"raed\"",
            (await warning.Location.SourceTree!.GetTextAsync()).ToString(warning.Location.SourceSpan)
        );
    }

    [Theory]
    [InlineData("access.CanAny([\"IncreaseSalary\", \"export\", \"delete\", name], talk);")]
    [InlineData("static void Own(string privilege) { } Own(\"publish\");")]
    [InlineData("Policy.For<Account>(a => a.Roles).Allow<Talk>(\"publish\"); access.Can(\"publish\", talk);")]
    [InlineData(
        "Policy.For<Account>(a => a.Roles).Role(\"a\", r => r.AllowOn(name, \"Talk\")); access.Can(\"publish\", talk);"
    )]
    public async Task A_privilege_that_it_mentions_or_may_mention_is_not(string statements) =>
        Assert.Empty(await Project.Running(statements).WithPolicy(Text).Analyze());

    [Fact]
    public async Task The_guards_of_a_controller_and_its_actions_are_checked() =>
        Assert.Equal(
            ["CHR0701", "CHR0701"],
            (
                await new Project(
                    "[Guard(\"a\")] class Talks { [Guard<Talk>(\"export\", ParentPrivilege = \"b\")] void Show() { } }"
                )
                    .WithPolicy(Text)
                    .Analyze()
            ).Select(warning => warning.Id)
        );

    [Fact]
    public async Task A_project_without_policy_files_gets_no_warning() =>
        Assert.Empty(await Project.Running("access.Can(\"publish\", talk);").Analyze());

    [Fact]
    public async Task A_broken_policy_does_not_make_every_check_a_warning() =>
        Assert.Equal(
            "CHR0101",
            Assert
                .Single(
                    await Project
                        .Running("access.Can(\"publish\", talk);")
                        .WithPolicy("role a { alow publish on Talk }")
                        .Analyze()
                )
                .Id
        );
}
