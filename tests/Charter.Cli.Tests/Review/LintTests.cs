using Charter.Language;
using Charter.Language.Diagnostics;
using Charter.Language.Text;

namespace Charter.Cli.Tests.Review;

public sealed class LintTests
{
    [Theory]
    [InlineData("role a {\nallow read on T if A and not A }", "CHR0602")]
    [InlineData("role a {\ndeny read on T if N < 1 and N > 2 }", "CHR0602")]
    [InlineData("role a {\nallow read on T, U if S == State.Open and S == State.Closed }", "CHR0602")]
    [InlineData("role a {\nallow read on T if not signed_in }", "CHR0602")]
    [InlineData("role a {\nallow update on T if A then B and not B }", "CHR0602")]
    [InlineData("resource T { relation x = Team.Open\nallow read if x and Team == null }", "CHR0602")]
    [InlineData("resource T {\nallow read if Tags.any(t => t.A) and Tags.all(t => not t.A) }", "CHR0602")]
    [InlineData("role a {\nallow read on T if A and B } resource T { deny read if A }", "CHR0603")]
    [InlineData("role b { deny everything } role a { includes b\nallow read on T }", "CHR0603")]
    [InlineData("role a { deny read on T if A deny read on T if not A\nallow read on T }", "CHR0603")]
    [InlineData("role a { deny update(A) on T\nallow update(A) on T }", "CHR0603")]
    [InlineData("role a { allow read on T\nallow read on T }", "CHR0604")]
    [InlineData("role a {\nallow read on T if N > 5 allow read on T if N > 1 }", "CHR0604")]
    [InlineData(
        "privilege manage includes read role b { allow manage on T } role a { includes b\nallow read on T }",
        "CHR0604"
    )]
    [InlineData("role anyone { allow update on * } role a {\nallow update(A) on T if B }", "CHR0604")]
    [InlineData("resource T { deny read if A } role a {\ndeny read on T if A and B }", "CHR0604")]
    public void A_rule_without_effect_is_reported_at_its_line(string policy, string code) =>
        Assert.Equal(
            [(code, 2, false)],
            Policies.Lint(policy).Select(warning => (warning.Code, warning.Line, warning.IsError))
        );

    [Theory]
    [InlineData(Policies.Conferences)]
    [InlineData("role guest { allow read on T if not signed_in }")]
    [InlineData("role a { allow read on T if user.Claims.t == \"x\" and user.Claims.t == \"y\" }")]
    [InlineData("role a { allow read on T if OwnerId == Team.LeadId and OwnerId == Team.FounderId }")]
    [InlineData("role a { allow read on T if N > 2 and N < 3 }")]
    [InlineData("role a { allow update on T deny update on T if false then A }")]
    [InlineData("role a { allow read on T } role b { deny read on T } role c { allow read on T if A }")]
    [InlineData("privilege manage includes read, delete role a { allow manage on T deny delete on T }")]
    [InlineData("privilege manage includes read, delete role a { deny read on T deny manage on T if A }")]
    [InlineData("role a { allow update on T if A then B allow update on T if A then C }")]
    [InlineData("role a { allow update(A) on T allow update(A, B) on T if C }")]
    [InlineData("role anyone { allow read on T if A } resource T { allow read if A or B }")]
    [InlineData("role a { allow read on T, U deny read on U if A allow read on T, V }")]
    public void A_rule_that_has_an_effect_is_left_alone(string policy) => Assert.Empty(Policies.Lint(policy));

    [Fact]
    public void An_allow_that_signing_out_would_pass_is_found_without_types()
    {
        var bag = new DiagnosticBag();
        var policy =
            "role anyone { allow approve on Claim if not author } resource Claim { relation author = By == user }";

        PolicyCompiler.Compile([new SourceFile("app.charter", policy)], types: null, bag);

        Assert.Equal("CHR0606", Assert.Single(bag.ToList()).Code);
    }

    [Fact]
    public void A_warning_names_the_privilege_and_only_the_rule_that_matters()
    {
        var warning = Assert.Single(
            Policies.Lint("resource T {\nallow read, delete if A\ndeny delete if B\ndeny delete if A }")
        );

        Assert.Equal(
            "This rule never allows 'delete': wherever it holds, so does 'deny delete if A' at app.charter(4,1).",
            warning.Message
        );
    }
}
