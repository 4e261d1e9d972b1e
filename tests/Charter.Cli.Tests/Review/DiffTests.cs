using Charter.Analysis.Diff;

namespace Charter.Cli.Tests.Review;

public sealed class DiffTests
{
    [Theory]
    [InlineData("A and (B or C)", "not (not A or not C) or B and A")]
    [InlineData("A or A and B", "A == true")]
    [InlineData("A == false", "A != null and not A")]
    [InlineData("N in [1, 2.0]", "2 == N or N == 1.00")]
    [InlineData("N >= 1 and N > 5", "5 < N")]
    [InlineData("N != null and not (N < 3)", "N >= 3")]
    [InlineData("now < Due - 2 days", "Due > now + 48 hours")]
    [InlineData("Due < today", "Due < today and Due < now")]
    [InlineData("Due >= \"2030-01-01\"", "Due == \"2030-01-01\" or Due > \"2030-01-01T00:00:00Z\"")]
    [InlineData("S == \"a\" and S != \"b\"", "S == \"a\"")]
    [InlineData("signed_in and Owner == user", "user == Owner")]
    [InlineData("Team != null and Team.Open", "Team.any(t => t.Open)")]
    [InlineData("user in Team.People", "Team.any(t => t.People.any(p => user == p))")]
    [InlineData("Tags.all(t => t.A and t.B)", "not Tags.any(u => not u.B) and Tags.all(v => v.A)")]
    [InlineData("Tags.any(t => t.A and Open)", "Open and Tags.any() and Tags.any(t => t.A)")]
    [InlineData("can read Parent up to 3 or A", "A or can read Parent up to 3")]
    public void A_reworded_condition_is_no_change(string old, string @new) => AssertSame(Reading(old), Reading(@new));

    [Theory]
    [InlineData("role a { allow read, update on T }", "role A { title \"A\" allow Update on T allow READ on T }")]
    [InlineData(
        "role a { allow read on T } role b { allow read on T }",
        "role a { allow read on T } role b { includes a }"
    )]
    [InlineData(
        "privilege read includes show role a { allow read on T }",
        "privilege read includes show role a { allow read, show on T }"
    )]
    [InlineData(
        "role a { allow read on T if Owner == user }",
        "role a { allow read on T if mine } resource T { relation mine = Owner == user }"
    )]
    [InlineData(
        "role a { allow read on T if x of U } resource U { relation x = A }",
        "role a { allow read on T if y of U } resource U { relation y = A }"
    )]
    [InlineData(
        "role a { allow read on T if x of U } resource U { relation x = A }",
        "role a { allow read on T if U.A } resource U { }"
    )]
    [InlineData("role a { allow update(A, B) on T }", "role a { allow update(B) on T allow update(A) on T }")]
    [InlineData("role a { allow update on T if A }", "role a { allow update on T if A then A }")]
    [InlineData("resource T { allow read if A }", "role anyone { allow read on T if signed_in and A }")]
    [InlineData("resource T { allow read if A deny read if B }", "resource T { allow read if A and not B }")]
    [InlineData(
        "context sales_report role a { allow read on sales_report }",
        "context SalesReport role a { allow read on SalesReport }"
    )]
    [InlineData(
        "role a { allow read on T }",
        "user Account privilege unused role a { allow read on T } role idle { } resource U { }"
    )]
    public void A_rearranged_policy_is_no_change(string old, string @new) => AssertSame(old, @new);

    [Theory]
    [InlineData("A", "A or B", "+ a may now read T when B and not A")]
    [InlineData("N < 5", "N <= 5", "+ a may now read T when N <= 5 and not (N < 5)")]
    [InlineData("N >= 3", "not (N < 3)", "+ a may now read T when N == null")]
    [InlineData("not A", "A == false", "- a may no longer read T when A == null")]
    [InlineData(
        "Tags.all(t => t.A)",
        "Tags.any() and Tags.all(t => t.A)",
        "- a may no longer read T when not Tags.any()"
    )]
    [InlineData("S == State.Open", "S in [State.Open, State.Held]", "+ a may now read T when S == State.Held")]
    [InlineData(
        "user.Claims.t == \"x\" and user.Claims.t == \"y\"",
        "false",
        "- a may no longer read T when user.Claims.t == \"x\" and user.Claims.t == \"y\""
    )]
    public void A_changed_condition_comes_with_an_example(string old, string @new, string line) =>
        Assert.Equal([line], Policies.Diff(Reading(old), Reading(@new)).Lines());

    [Theory]
    [InlineData("N > 2", "N >= 3")]
    [InlineData("Owner == user", "OwnerId == user.Id")]
    [InlineData("S == \"in_review\"", "S == State.InReview")]
    [InlineData("S == \"ops\"", "S == \"OPS\"")]
    [InlineData("S <= Level.Low", "S <= Level.High")]
    [InlineData("can read Next up to 2", "can read Next up to 3")]
    [InlineData("can read Next up to 2 or not can read Next up to 2", "true")]
    public void What_only_the_types_could_settle_may_differ(string old, string @new)
    {
        var diff = Policies.Diff(Reading(old), Reading(@new));

        Assert.NotEmpty(diff.Findings);
        Assert.All(diff.Findings, finding => Assert.NotNull(finding.Doubt));
    }

    [Theory]
    [InlineData("role a { }", "role a { allow everything }", "+ a may now do everything with every resource")]
    [InlineData(
        "role a { allow read on T } role b { }",
        "role a { allow read on T } role b { includes a }",
        "+ b may now read T"
    )]
    [InlineData(
        "role a { allow read on T }",
        "privilege read includes show role a { allow read on T }",
        "+ a may now show T"
    )]
    [InlineData(
        "role a { allow read on T }",
        "default role a role a { allow read on T }",
        "+ a visitor, a user without roles may now read T"
    )]
    [InlineData("role guest { allow read on T, U }", "role guest { }", "- guest may no longer read T, U")]
    [InlineData("role a { allow update(A) on T }", "role a { allow update(A, B) on T }", "+ a may now update(B) T")]
    [InlineData("role a { allow update(A) on T }", "role a { allow update on T }", "+ a may now update(all but A) T")]
    [InlineData(
        "role a { allow update on T if A }",
        "role a { allow update on T if A then true }",
        "+ a may now update T when A and then (not A)"
    )]
    [InlineData(
        "role a { allow read on T } role b { deny read on T if A }",
        "role a { allow read on T } role b { }",
        "+ a user who is a and b may now read T when A"
    )]
    [InlineData(
        "role a { } resource T { allow read if A }",
        "role a { } resource T { allow read }",
        "+ any signed-in user may now read T when not A"
    )]
    public void A_changed_policy_names_who_gains_or_loses(string old, string @new, string line) =>
        Assert.Equal([line], Policies.Diff(old, @new).Lines());

    [Fact]
    public void An_example_keeps_the_names_of_relations_that_did_not_change() =>
        Assert.Contains(
            "+ member, organizer may now update(Title) Talk when speaker and Conference.Archived",
            Edited("deny update, delete if", "deny delete if").Lines()
        );

    [Fact]
    public void A_change_is_followed_through_can()
    {
        var diff = Edited("if Published", "if Published and Approved");

        Assert.Contains(
            "- anyone (except organizer, admin) may no longer read Talk when Conference.Published "
                + "and not Conference.Approved",
            diff.Lines()
        );
        Assert.Contains("the resource that their name suggests: Conference.", diff.Text(), StringComparison.Ordinal);
        Assert.False(diff.MayWiden);
    }

    [Fact]
    public void A_loss_behind_a_negated_can_may_widen_wherever_it_leads()
    {
        const string Rules = "role a { allow delete on T if not can read Holder } role a { allow read on U ";

        Assert.Equal(
            ["- a may no longer read U when not A", "? a might gain the right to delete T"],
            Policies.Diff(Rules + "}", Rules + "if A }").Lines()
        );
    }

    [Theory]
    [InlineData("role a { allow read on Payment deny read on Wire }", "role a { allow read on Payment }")]
    [InlineData(
        "role a { allow read on Payment } privilege read on Wire includes show",
        "role a { allow read on Payment } privilege show resource Wire { }"
    )]
    [InlineData(
        "resource Payment { relation x = A allow read if x } resource Wire { relation x = B }",
        "resource Payment { relation x = A allow read if x } resource Wire { relation x = C }"
    )]
    [InlineData(
        "resource Payment { relation x = A allow read if x } resource Wire { relation x = B }",
        "resource Payment { allow read if A }"
    )]
    public void A_change_that_shows_only_on_a_subtype_may_differ(string old, string @new)
    {
        var diff = Policies.Diff(old, @new);

        Assert.NotEmpty(diff.Findings);
        Assert.All(diff.Findings, finding => Assert.Equal(Doubt.Inheritance, finding.Doubt));
        Assert.True(Policies.Diff(old, @new, mayInherit: false).IsSame);
    }

    [Fact]
    public void A_rule_on_every_resource_that_names_a_constant_reaches_unnamed_types()
    {
        const string Named = "role a { allow read on T } ";

        var diff = Policies.Diff(Named, Named + "role a { allow read on * if user.Level == Level.High }");

        Assert.Contains(diff.Findings, finding => finding is { IsGain: true, Topic.Resource: null, Doubt: null });
    }

    [Fact]
    public void Splitting_a_rule_on_every_resource_changes_it_only_if_the_constant_is_a_member()
    {
        var diff = Policies.Diff(
            "resource T { } role a { allow read on * if user.Level == Level.High or user.Staff }",
            "resource T { } role a { allow read on * if user.Level == Level.High allow read on * if user.Staff }"
        );

        Assert.Equal(Doubt.Values, Assert.Single(diff.Findings).Doubt);
    }

    [Fact]
    public void Two_paths_that_both_look_like_constants_mean_the_same_either_way_round() =>
        Assert.True(
            Policies
                .Diff(
                    "role a { allow read on T if Mentor.Stage >= Phase.Draft }",
                    "role a { allow read on T if Mentor.Stage > Phase.Draft or Mentor.Stage == Phase.Draft }"
                )
                .IsSame
        );

    [Fact]
    public void Many_hierarchies_of_single_resources_neither_hide_a_change_nor_invent_one()
    {
        var scopes = string.Concat(Enumerable.Range(0, 6).Select(index => $"privilege p on S{index} includes q\n"));

        AssertSame(
            scopes + "role a { allow p on T if A or B }",
            scopes + "role a { allow p on T if B allow p on T if A }"
        );
        Assert.Contains(
            Policies.Diff(scopes + "role a { allow q on T }", scopes + "role a { allow q on T deny p on U }").Findings,
            finding => finding.Topic.Privilege == "q"
        );
    }

    [Theory]
    [InlineData("using A role a { allow read on T }", "using B role a { allow read on T }")]
    [InlineData("user A role a { allow read on T }", "user B role a { allow read on T }")]
    [InlineData("resource T { relation x allow read if x }", "resource T { relation x = A allow read if x }")]
    [InlineData(
        "resource T { relation x allow read if x } resource U { }",
        "resource T { allow read if x } resource U { relation x }"
    )]
    public void A_change_to_what_names_stand_for_may_widen(string old, string @new) =>
        Assert.True(Policies.Diff(old, @new).MayWiden);

    [Fact]
    public void Out_of_budget_anything_may_differ()
    {
        var diff = PolicyDiff.Of(
            Policies.Bind(Policies.Conferences),
            Policies.Bind(Policies.Conferences + " "),
            steps: 100
        );

        Assert.True(diff.MayWiden);
        Assert.Contains(
            "Anything else may differ, since the comparison ran past its limit",
            diff.Text(),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_change_of_edition_is_a_change_and_only_the_way_back_widens()
    {
        const string First = "role a { allow read on T }";

        var forward = Policies.Diff(First, "edition 2 " + First);
        var back = Policies.Diff("edition 2 " + First, First);

        Assert.Equal((false, false), (forward.IsSame, forward.MayWiden));
        Assert.Equal([Doubt.LaterEdition], forward.Doubts);
        Assert.Equal((false, true), (back.IsSame, back.MayWiden));
        Assert.Equal([Doubt.EarlierEdition], back.Doubts);
        Assert.True(Policies.Diff(First, "edition 1 " + First).IsSame);
    }

    [Fact]
    public void A_path_into_a_claim_may_have_several_values() =>
        Assert.False(Policies.Diff(Reading("user.Claims.a.b == 1 and user.Claims.a.b == 2"), Reading("false")).IsSame);

    private static string Reading(string condition) => $"role a {{ allow read on T if {condition} }}";

    private static PolicyDiff Edited(string from, string to) =>
        Policies.Diff(Policies.Conferences, Policies.Conferences.Replace(from, to, StringComparison.Ordinal));

    private static void AssertSame(string old, string @new) =>
        Assert.Equal("No change in meaning.\n", Policies.Diff(old, @new).Text());
}
