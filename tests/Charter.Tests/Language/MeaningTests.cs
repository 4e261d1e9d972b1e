using Charter.Tests.Conferences;
using Charter.TestSupport.Databases;
using static Charter.Tests.Conferences.Policies;

namespace Charter.Tests.Language;

/// <summary>Each case gives the talks that Ann, Bob and nobody may read, by the check and by SQL.</summary>
[Collection(nameof(StoredWorld))]
public class MeaningTests(StoredWorld stored)
{
    private readonly World _world = new();

    [DatabaseTheory]
    public void Conditions_mean_what_the_reference_says(Provider provider) =>
        AssertCases(
            provider,
            ReadTalkIf,
            [
                ("Room == user.Room", "1 5||"),
                ("Room != user.Room and Id < 5", "2 3 4|1 2 3 4|1 2 3 4"),
                ("user.Room == null and Id == 1", "|1|1"),
                ("not Recorded and Id < 4", "2 3"),
                ("Recorded == false", "2"),
                ("Seats not in [10, 20, 30]", "3 4 6"),
                ("Seats in [10, null]", "1 3 4"),
                ("Seats in []", ""),
                ("Seats > 19.5 and Seats < 99999999999 and Seats != -1", "2 5 6"),
                ("Status == \"InReview\" or Status == \"accepted\"", "2 3 5 6"),
                ("Status <= user.Clearance", "1 2 4 6||"),
                ("Room == Rooms.Main", "1 5"),
                ("Room in Rooms.Small", "2 6"),
                ("Conference.Token == \"6f9619ff-8b86-d011-b42d-00c04fc964ff\"", "1 2"),
                ("Conference.StartsAt > \"2030-06-11T13:00:00+01:00\"", "3 5"),
                ("now < Conference.StartsAt - 2 days", "3 5"),
                ("Conference.StartsAt <= now + 24 hours", "1 2 6"),
                ("Conference.Deadline >= today", "1 2"),
                ("Conference.Deadline == \"2030-06-01\"", "3 5"),
                ("user.IsSenior and user.IsSenior() and Id == 1", "1||"),
                ("signed_in and Id == 1", "1|1|"),
                ("Owner == user", "1 3|2 5|"),
                ("user in Conference.Organizers", "1 2|3 5|"),
                ("user.Id in Speakers.AccountId", "1 5|3 5|"),
                ("ConferenceId in user.ConferenceIds", "3 5 6||"),
                ("Speakers.all(s => s.AccountId == user.Id)", "1 2 4 6|2 4 6|2 4 6"),
                ("Conference.all(c => c.Published)", "1 2 4"),
                ("Speakers.any(Room => Room.AccountId == null)", "3"),
                ("Id == 1 or Id == 2 and Recorded", "1"),
            ]
        );

    [DatabaseTheory]
    public void Declarations_mean_what_the_reference_says(Provider provider) =>
        AssertCases(
            provider,
            text => text,
            [
                ("resource Talk { allow read if Id == 1 }", "1|1|"),
                ("role anyone { allow everything } resource Workshop { deny read }", "1 2 3 4"),
                ("role MEMBER { allow READ on Workshop } role guest { allow read on Talk if Id == 1 }", "5 6|5 6|1"),
                (
                    "default role visitor role visitor { allow read on Workshop } role guest { allow everything }",
                    "||5 6"
                ),
                (
                    "role member { includes \"Branch Admin\" } role \"branch admin\" { "
                        + "allow read on IOwned if OwnerId == user.Id }",
                    "1 3|2 5|"
                ),
                ("privilege host on Workshop includes read role anyone { allow host on Talk }", "5 6"),
                ("privilege read includes show role anyone { allow read on Talk deny show on Workshop }", "1 2 3 4"),
                ("role anyone { allow read on * if user.IsStaff }", "1 2 3 4 5 6||"),
                ("resource Talk, Conference { } role anyone { allow read on * if Id == 2 }", "2"),
                ("resource * { allow read relation staff = user.IsStaff deny read if not staff }", "1 2 3 4 5 6||"),
                (
                    "resource * { relation mine = Owner == user } resource Conference { } resource Talk { "
                        + "allow read if mine }",
                    "1 3|2 5|"
                ),
                (
                    "resource * { relation open = true allow read if open } resource Workshop { "
                        + "relation open = Seats == 30 }",
                    "1 2 3 4 5|1 2 3 4 5|"
                ),
                (
                    "resource Talk, Conference { relation first = Id == 1 } role anyone { "
                        + "allow read on Talk if first of Conference and not first }",
                    "2"
                ),
                (
                    "role anyone { allow read on Conference if Published or can read Parent up to 1 "
                        + "allow read on Talk if can read Conference }",
                    "1 2 3 5"
                ),
                (
                    "resource Conference { relation shut = Archived or shut of Parent up to 1 } role anyone { "
                        + "allow read on Talk if not shut of Conference }",
                    "1 2 4"
                ),
            ]
        );

    [DatabaseTheory]
    public void Five_thousand_alternatives_work(Provider provider)
    {
        static string Many(Func<int, string> term, string separator = " or ") =>
            string.Join(separator, Enumerable.Range(25, 5_000).Select(term));
        string[] conditions =
        [
            Many(i => $"Seats == {i}"),
            $"Seats in [{Many(i => $"{i}", ", ")}]",
            Many(i => $"(Seats >= {i} and Seats < {i + 1})"),
            $"Seats > 0 and not ({Many(i => $"(Seats < {i} or Seats > {i})", " and ")})",
        ];

        Assert.All(conditions, condition =>
            Assert.Equal("5 6", OnSmallStack(() => stored.Talks(provider, Load(ReadTalkIf(condition)).For(_world.Ann))))
        );
    }

    [DatabaseTheory]
    public void Conditions_at_the_limits_of_nesting_and_recursion_work(Provider provider) =>
        AssertCases(
            provider,
            text => text,
            [
                (
                    ReadTalkIf(
                        string.Concat(Enumerable.Range(9, 64).Select(i => $"(Seats == {i} or Id > 2 and "))
                            + "Id < 5"
                            + new string(')', 64)
                    ),
                    "3 4 5"
                ),
                (
                    "role anyone { allow read on Talk if can read Conference "
                        + "allow read on Conference if Archived or can read Parent up to 32 }",
                    "3 5 6"
                ),
            ]
        );

    [Fact]
    public void An_unnamed_enum_value_gets_the_denying_answer_in_an_ordering()
    {
        var odd = new Talk { Status = (TalkStatus)9 };

        Assert.False(Load(ReadTalkIf("Status > TalkStatus.Draft")).For(null).Can("read", odd));
        Assert.False(
            Load("role anyone { allow everything deny read on Talk if Status < TalkStatus.Accepted }")
                .For(null)
                .Can("read", odd)
        );
    }

    [Fact]
    public void A_deny_on_star_that_reads_the_record_denies_types_that_the_policy_does_not_name()
    {
        var access = Load("role anyone { allow everything deny delete on * if Id == 1 } resource Talk { }").For(null);

        Assert.Equal(
            [false, true, false],
            access.CanEach("delete", [new Talk { Id = 1 }, new Workshop { Id = 2 }, new Speaker { Id = 2 }])
        );
        Assert.True(access.Can("read", new Speaker()));
    }

    [Theory]
    [InlineData("signed_in")]
    [InlineData("Id > 0")]
    public void A_relation_on_star_that_asks_another_of_the_user_holds_for_types_that_the_policy_does_not_name(
        string asked
    )
    {
        var policy = Load(
            $"role anyone {{ allow read on * if teaches }} resource Talk {{ }} resource * {{ "
                + $"relation real = {asked} relation teaches = real of user.Lecturer }}"
        );

        Assert.True(policy.For(new Account { Lecturer = new Lecturer { Id = 1 } }).Can("read", new Speaker()));
        Assert.False(policy.For(new Account()).Can("read", new Speaker()));
    }

    [Fact]
    public void Steps_of_recursion_do_not_add_up_over_roles()
    {
        const string Rule = "allow read on Conference if Published or can read Parent up to 1";
        var access = Load($"role anyone {{ {Rule} }} role member {{ {Rule} }}").For(_world.Ann);

        Assert.Equal([true, true, false], access.CanEach("read", _world.Conferences));
    }

    [Fact]
    public void Blocks_of_several_files_merge_and_keywords_can_be_names()
    {
        var access = Builder()
            .AddText("role member { title \"M\" includes role }")
            .AddText("role role { allow title on Talk } role Member { allow increase_salary on Talk }")
            .Build()
            .For(_world.Ann);

        Assert.All(["title", "IncreaseSalary", "increase-salary"], privilege =>
            Assert.True(access.Can(privilege, new Talk()))
        );
        Assert.False(access.Can("increase salary", new Talk()));
    }

    [Fact]
    public void A_using_chooses_between_types_of_one_name()
    {
        var access = Load(
                "using Charter.Tests.Language.DiagnosticTests.Left role anyone { allow read on Twin "
                    + "allow update on Right.Twin }"
            )
            .For(null);

        Assert.Equal(
            [true, false],
            access.CanEach("read", [new DiagnosticTests.Left.Twin(), new DiagnosticTests.Right.Twin()])
        );
        Assert.Equal(
            [false, true],
            access.CanEach("update", [new DiagnosticTests.Left.Twin(), new DiagnosticTests.Right.Twin()])
        );
    }

    [Fact]
    public void A_constant_of_a_type_named_User_is_no_bare_User()
    {
        var access = Builder().AddTypes(typeof(User)).AddText(ReadTalkIf("Room == User.Lobby")).Build().For(null);

        Assert.Equal([true, false], access.CanEach("read", _world.Talks.Take(2)));
        Assert.Equal(
            "CHR0207",
            Assert
                .Single(
                    Assert
                        .Throws<PolicyException>(
                            Builder().AddTypes(typeof(User)).AddText(ReadTalkIf("Id == User.Id")).Build
                        )
                        .Diagnostics
                )
                .Code
        );
    }

    private void AssertCases(
        Provider provider,
        Func<string, string> toPolicy,
        (string Text, string Expected)[] cases
    ) => Assert.All(cases, each =>
        {
            var policy = Load(toPolicy(each.Text));
            Assert.Equal(
                each.Expected.Contains('|') ? each.Expected : string.Join('|', Enumerable.Repeat(each.Expected, 3)),
                string.Join(
                    '|',
                    new[] { _world.Ann, _world.Bob, null }.Select(user => stored.Talks(provider, policy.For(user)))
                )
            );
        });

    private static class User
    {
        public const string Lobby = "Main";
    }
}
