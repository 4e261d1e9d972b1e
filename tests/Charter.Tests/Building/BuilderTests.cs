using Charter.Tests.Conferences;
using Charter.TestSupport.Databases;
using static Charter.Tests.Conferences.Policies;

namespace Charter.Tests.Building;

[Collection(nameof(StoredWorld))]
public class BuilderTests(StoredWorld stored)
{
    private const string ReadIfRelated =
        "resource Talk { relation related } role anyone { allow read on Talk if related }";

    private readonly World _world = new();

    [DatabaseTheory]
    public void Every_kind_of_relation_works_in_checks_and_lists(Provider provider)
    {
        (Func<PolicyBuilder<Account>, PolicyBuilder<Account>> Add, string Expected)[] cases =
        [
            (b => b.Relation<Talk>("related", (t, u) => t.Id == 1), "1|1|"),
            (
                b => b.Relation<Talk>("related", (t, u) => t.Id == 1 || t.OwnerId == u.Id, anonymous: true),
                "1 3|1 2 5|1"
            ),
            (b => b.Relation<Talk>("related", (t, u) => t.Owner == u, requires: u => u.IsStaff), "1 3||"),
            (b => b.Relation<IOwned>("related", (owned, u) => owned.OwnerId == u.Id), "1 3|2 5|"),
            (b => b.UserRelation("related", u => u.IsSenior()), "1 2 3 4 5 6||"),
            (b => b.UserRelation("related", u => u == null, anonymous: true), "||1 2 3 4 5 6"),
            (
                b =>
                    b.RelationAs<Talk, Lecturer>(
                        "related",
                        u => u.Lecturer,
                        (t, lecturer) => t.ConferenceId != lecturer.ConferenceId
                    ),
                "1 2 4 6||"
            ),
            (
                b =>
                    b.RelationAsAny<Talk, Corrector>(
                        "related",
                        u => u.Correctors,
                        (t, c) => t.ConferenceId == c.ConferenceId && t.Room == c.Room
                    ),
                "2 5||"
            ),
        ];

        Assert.All(cases, each =>
        {
            var policy = each.Add(Builder().AddText(ReadIfRelated)).Build();
            Assert.Equal(
                each.Expected,
                string.Join(
                    '|',
                    new[] { _world.Ann, _world.Bob, null }.Select(user => stored.Talks(provider, policy.For(user)))
                )
            );
        });
    }

    [DatabaseTheory]
    public void A_relation_of_plain_code_works_in_checks_and_fails_clearly_in_a_list(Provider provider)
    {
        var policy = Builder()
            .AddText(ReadIfRelated)
            .CodeRelation<Talk>("related", (t, u) => t.IsLong() && u.IsStaff)
            .Build();

        Assert.Equal([6], _world.Talks.AsQueryable().Permitted(policy.For(_world.Ann), "read").Select(talk => talk.Id));
        Assert.False(policy.For(null).Can("read", _world.Talks[5]));
        var error = Assert.Throws<UntranslatableRuleException>(() => stored.Talks(provider, policy.For(_world.Ann)));
        Assert.Contains("allow read on Talk if related", error.Message);
        Assert.Contains("Supply it with Relation", error.Message);
    }

    [Fact]
    public void Plain_code_runs_for_nobody_only_when_it_opts_in() =>
        Assert.True(
            Builder()
                .AddText(ReadIfRelated)
                .CodeRelation<Talk>("related", (_, u) => u is null, anonymous: true)
                .Build()
                .For(null)
                .Can("read", new Talk())
        );

    [DatabaseTheory]
    public void Roles_can_come_from_rows(Provider provider)
    {
        var builder = Builder().AddText("resource Talk { relation mine = Owner == user }");
        foreach (
            var (role, room, condition) in new[] { ("a", "Attic", "mine and Id > 1"), ("b", "Cellar", "Recorded") }
        )
        {
            builder.Role(role, r => r.Allow<Talk>("read", (t, _) => t.Room == room).AllowOn("read", "Talk", condition));
        }

        var policy = builder.Role("both", r => r.Includes("a", "b").DenyOn("read", "Workshop")).Build();

        Assert.Equal(
            ["2 3", "1 6", "1 2 3"],
            new[] { "a", "b", "both" }.Select(role =>
                stored.Talks(provider, policy.For(new Account { Id = 1, Roles = [role] }))
            )
        );
    }

    [Fact]
    public void A_whole_policy_can_be_built_without_text()
    {
        var policy = Policy
            .For<Account>(account => account.Roles)
            .Privilege("manage", ["read", "delete"])
            .Privilege<Workshop>("manage", ["host"])
            .Context("Panel")
            .DefaultRole("visitor")
            .Role("visitor", r => r.AllowOn("read", "Panel"))
            .Role("member", r =>
                r.Title("Member")
                    .Description("Signed up")
                    .Allow<Talk>("manage")
                    .Allow<Talk>("update", members: ["Title"])
                    .Deny<Talk>("delete", (t, _) => t.Id == 1)
            )
            .Role("admin", r => r.AllowEverything())
            .Deny<object>("create", (_, u) => !u.IsStaff)
            .Build();
        var (member, admin) = (policy.For(_world.Ann), policy.For(new Account { Roles = ["admin"] }));

        Assert.Equal([true, false], new[] { policy.For(null), member }.Select(access => access.Can("read", "Panel")));
        Assert.Equal([false, true], member.CanEach("host", [new Talk(), new Workshop()]));
        Assert.Equal([false, true], member.CanEach("manage", _world.Talks.Take(2)));
        Assert.Equal(["Title"], member.ChangeableMembers(new Talk()));
        Assert.True(admin.Can("anything", new Speaker()));
        Assert.False(admin.Can("create", new Speaker()));
    }

    [Fact]
    public void Errors_in_CSharp_declarations_name_their_line_of_code()
    {
        var errors = Assert
            .Throws<PolicyException>(
                Builder()
                    .Role("a", r => r.Includes("nobody"))
                    .Role("b", r => r.AllowOn("read", "Talk", "Recroded"))
                    .Role("c", r => r.AllowOn("read", "Talk", "true } role anyone { allow everything"))
                    .Allow<Talk>("update", members: ["Titel"])
                    .Deny<Talk>("delte")
                    .Build
            )
            .Diagnostics;

        Assert.Equal(["CHR0205", "CHR0203", "CHR0101", "CHR0203", "CHR0206"], errors.Select(error => error.Code));
        Assert.Equal(Enumerable.Range(errors[0].Line, 5), errors.Select(error => error.Line));
        Assert.All(errors, error => Assert.EndsWith("BuilderTests.cs", error.File));
    }

    [Fact]
    public void A_condition_from_a_row_that_is_blank_allows_nothing() =>
        Assert.Throws<PolicyException>(Builder().Role("a", r => r.AllowOn("read", "Talk", " ")).Build);

    [Fact]
    public void Several_privileges_in_one_name_are_refused() =>
        Assert.Throws<ArgumentException>(() => Builder().Deny<Talk>("read, update"));

    [Fact]
    public void An_empty_list_of_members_is_refused() =>
        Assert.Throws<ArgumentException>(() => Builder().Deny<Talk>("update", members: []));

    [Fact]
    public void A_built_policy_does_not_change_with_its_builder()
    {
        var builder = Builder();
        var before = builder.Build();

        var after = builder.Allow<Talk>("read").Build();

        Assert.Equal(
            [false, true],
            new[] { before, after }.Select(policy => policy.For(_world.Ann).Can("read", new Talk()))
        );
        Assert.NotEqual(before.Version, after.Version);
    }

    [Fact]
    public void The_version_follows_a_relation_in_CSharp() =>
        Assert.NotEqual(
            Builder().Relation<Talk>("r", (t, _) => t.Id == 1).Build().Version,
            Builder().Relation<Talk>("r", (t, _) => t.Id == 2).Build().Version
        );
}
