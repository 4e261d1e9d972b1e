using Charter.Analysis.Diff;
using Charter.Analysis.Matrix;

namespace Charter.Cli.Tests.Review;

/// <summary>Inputs, parameters, contexts over a class, text tests, sums and <c>is</c>, read without types.</summary>
public sealed class ConstructTests
{
    private const string Declarations = """
        input payment: Payment
        resource Org { relation holds(right: Right) = Grants.any(g => g.ClerkId == user.Id and g.Right == right) }
        resource T { relation over(n: int) = Level > n }
        """;

    [Theory]
    [InlineData("payment.Amount <= Limit", "payment.Amount <= Limit")]
    [InlineData("holds(Right.Pay) of Org", "holds(Right.Pay) of Org")]
    [InlineData("over(3)", "over(3)")]
    [InlineData("not Path starts with user.Home", "not Path starts with user.Home")]
    [InlineData("Path starts with \"ab\" or Path starts with \"a\"", "Path starts with \"a\"")]
    [InlineData("now < GrantedAt + Lifetime", "now < GrantedAt + Lifetime")]
    [InlineData("user is Auditor a and a.Clearance >= Level", "user is Auditor and Level <= user.Clearance")]
    public void The_matrix_prints_them(string condition, string text)
    {
        var model = Policies.Bind(Reading(condition));

        var matrix = AccessMatrix.Of(model, [model.Roles.Find("a")!], [.. model.ResourcesByKey["t"]]);

        Assert.Equal(text, matrix.Rows.Single(row => row.Privilege == "read").Cells[0].Text);
    }

    [Theory]
    [InlineData("over(3)", "Level > 3")]
    [InlineData("over(3) or over(5)", "over(3)")]
    [InlineData("Path == \"ab\" or Path ends with \"b\"", "Path ends with \"b\"")]
    [InlineData("Path starts with \"a\" and Path starts with \"b\"", "false")]
    [InlineData("user is Auditor a and a.Free", "user is Auditor b and b.Free and signed_in")]
    public void A_rewording_is_no_change(string old, string @new) =>
        Assert.True(Policies.Diff(Reading(old), Reading(@new)).IsSame);

    [Theory]
    [InlineData("over(5)", "over(3)")]
    [InlineData("payment.Amount < Limit", "payment.Amount <= Limit")]
    [InlineData("Path starts with \"ab\"", "Path starts with \"a\"")]
    [InlineData("user is Auditor", "signed_in")]
    [InlineData("now < GrantedAt + Lifetime", "now <= GrantedAt + Lifetime")]
    public void A_wider_condition_is_a_gain_and_no_loss(string old, string @new)
    {
        var diff = Policies.Diff(Reading(old), Reading(@new));

        Assert.Contains(diff.Findings, finding => finding is { IsGain: true, Doubt: null });
        Assert.All(diff.Findings, finding => Assert.True(finding.IsGain));
    }

    [Theory]
    [InlineData("holds(Right.Pay) of Org", "holds(Right.View) of Org")]
    [InlineData("Path starts with \"a\"", "Path starts with \"A\"")]
    [InlineData("Tags contains \"ab\"", "Tags contains \"ab\" and Tags contains \"a\"")]
    [InlineData("user is Auditor", "user is Admin")]
    [InlineData("now < GrantedAt + Lifetime", "now < GrantedAt - Lifetime")]
    public void Another_argument_type_or_text_is_a_change(string old, string @new) =>
        Assert.False(Policies.Diff(Reading(old), Reading(@new)).IsSame);

    [Fact]
    public void An_input_goes_by_its_type_and_not_by_its_name()
    {
        static string With(string name, string type) =>
            $"input {name}: {type} role a {{ allow read on T if {name}.Strong }}";

        Assert.True(Policies.Diff(With("x", "Login"), With("y", "Login")).IsSame);
        Assert.True(Policies.Diff(With("x", "Login"), With("x", "Device")).MayWiden);
    }

    [Fact]
    public void A_context_has_its_own_rules_and_its_class_counts()
    {
        const string Rule = " role a { allow update on Banner if Open }";

        var gained = Policies.Diff("context Banner on Club role a { }", "context Banner on Club" + Rule);
        var moved = Policies.Diff("context Banner on Club" + Rule, "context Banner on Team" + Rule);

        Assert.Equal(["+ a may now update Banner when Open"], gained.Lines());
        Assert.Equal([Doubt.Names], moved.Doubts);
    }

    [Fact]
    public void Recursion_without_a_bound_is_compared_by_its_rules()
    {
        static string With(string test) => $"resource Group {{ relation member = {test} allow read if member }}";

        var wider = Policies.Diff(With("Open or member of Parent"), With("Open or Shared or member of Parent"));
        var unbounded = Policies.Diff(With("Open or member of Parent up to 2"), With("Open or member of Parent"));

        Assert.True(Policies.Diff(With("Open or member of Parent"), With("member of Parent or Open")).IsSame);
        Assert.Contains(wider.Findings, finding => finding is { IsGain: true, Doubt: null });
        Assert.All(wider.Findings, finding => Assert.True(finding.IsGain));
        Assert.True(unbounded.MayWiden);
        Assert.DoesNotContain(unbounded.Findings, finding => finding is { IsGain: false, Doubt: null });
    }

    private static string Reading(string condition) => $"{Declarations} role a {{ allow read on T if {condition} }}";
}
