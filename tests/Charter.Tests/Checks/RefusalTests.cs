using Charter.Tests.Conferences;
using static Charter.Tests.Conferences.Policies;

namespace Charter.Tests.Checks;

public class RefusalTests
{
    private static readonly Policy<Account> Rules = Load(
        """
        resource Talk {
          relation speaker = Speakers.any(s => s.AccountId == user.Id)
          deny update if Conference.Archived
        }
        role member { allow update on Talk if speaker and Seats > 0 }
        role admin { allow everything }
        resource Workshop { deny update if Seats > 100 }
        """
    );

    private readonly World _world = new();

    [Theory]
    [InlineData("delete", 0, RefusalReason.NoRule, "Access denied. Cannot delete Talk: no rule applies.")]
    [InlineData("update", 1, RefusalReason.ConditionFailed, "Access denied. Cannot update Talk: a condition failed.")]
    [InlineData("update", 4, RefusalReason.Denied, "Access denied. Cannot update Workshop: a deny rule holds.")]
    [InlineData("a\nb", 0, RefusalReason.NoRule, "Access denied. Cannot a b Talk: no rule applies.")]
    public async Task A_refusal_gives_its_reason_and_keeps_the_key_out_of_its_message(
        string privilege,
        int index,
        RefusalReason reason,
        string message
    )
    {
        var (access, talk) = (Rules.For(_world.Ann), _world.Talks[index]);

        var error = Assert.Throws<AccessDeniedException>(() => access.Demand(privilege, talk));

        Assert.Equal((reason, message), (error.Reason, error.Message));
        Assert.Equal(
            (privilege, talk.GetType(), talk.Id),
            (error.Refusals[0].Privilege, error.Refusals[0].ResourceType, (int)error.Refusals[0].Key!)
        );
        Assert.Equal(
            message,
            (
                await Assert.ThrowsAsync<AccessDeniedException>(() => access.DemandAsync(privilege, talk).AsTask())
            ).Message
        );
    }

    [Fact]
    public void An_explanation_shows_each_rule_that_applies_and_its_parts() =>
        Assert.Equal(
            """
            Refused: update on Talk, because a condition failed.
              [fails] allow update on Talk if speaker and Seats > 0  (role member, policy:5)
                [fails] speaker and Seats > 0
                  [fails] speaker
                    [fails] Speakers.any(s => s.AccountId == user.Id)
                      [fails] s.AccountId == user.Id
                  [holds] Seats > 0
              [fails] deny update if Conference.Archived  (policy:3)
                [fails] Conference.Archived
            """,
            Rules.For(_world.Bob).Explain("update", _world.Talks[0]).ToString()
        );

    [Fact]
    public async Task The_deciding_rule_is_the_allow_or_the_deny_that_held()
    {
        var access = Rules.For(_world.Ann);

        Assert.Equal(
            [5, 3, 7],
            new[] { 0, 4, 5 }.Select(index => access.Explain("update", _world.Talks[index]).DecidingRule!.Line)
        );
        Assert.Null((await access.ExplainAsync("delete", _world.Talks[0])).DecidingRule);
    }

    [Fact]
    public void An_allow_that_is_open_is_not_named_before_one_that_holds()
    {
        var access = Load(
                "role anyone {\n allow read on Talk if Conference.Published\n allow read on Talk if Id == 0 }"
            )
            .For(null);

        var explanation = access.Explain("read", new Talk { ConferenceId = 1 });

        Assert.Equal([null, true], explanation.Rules.Select(rule => rule.Holds));
        Assert.Equal(3, explanation.DecidingRule!.Line);
    }

    [Fact]
    public void A_rule_in_CSharp_is_explained_by_its_line_and_without_captured_values()
    {
        var room = "hidden";
        var policy = Builder()
            .Allow<Talk>("read", (t, u) => t.Room == room && t.Status == TalkStatus.Accepted && !u.IsStaff)
            .Build();

        var rule = Assert.Single(policy.For(_world.Ann).Explain("read", _world.Talks[0]).Rules);

        Assert.Equal(
            "allow read on Talk if t.Room == room && t.Status == TalkStatus.Accepted && !u.IsStaff",
            rule.Text
        );
        Assert.EndsWith("RefusalTests.cs", rule.File);
    }

    [Theory]
    [InlineData("role member { allow read on Talk if user.Fails }", "allow read on Talk if user.Fails")]
    [InlineData("resource Talk { allow read relation odd = user.Fails deny read if odd }", "deny read if odd")]
    public void An_exception_never_allows_and_names_the_rule(string text, string rule)
    {
        var access = Load(text).For(_world.Ann);
        Func<object>[] questions =
        [
            () => access.Can("read", new Talk()),
            () => access.CanSome<Talk>("read"),
            () => access.Filter<Talk>("read"),
            () => access.Explain("read", new Talk()),
        ];

        Assert.All(questions, ask =>
        {
            var error = Assert.Throws<RuleEvaluationException>(ask);
            Assert.Contains($"'{rule}' at policy(1,", error.Message);
            Assert.DoesNotContain("secret", error.Message);
            Assert.IsType<InvalidTimeZoneException>(error.InnerException);
        });
    }

    [Fact]
    public void A_relation_that_is_not_loaded_is_named_with_its_rule_and_the_remedy()
    {
        var access = Rules.For(_world.Ann);

        var reference = Assert.Throws<RelationNotLoadedException>(() =>
            access.Can(
                "update",
                new Talk
                {
                    Seats = 1,
                    ConferenceId = 1,
                    Speakers = [new() { AccountId = 1 }],
                }
            )
        );
        var collection = Assert.Throws<RelationNotLoadedException>(() =>
            access.Can("update", new Talk { Seats = 1, Speakers = null! })
        );

        Assert.Equal(("Talk.Conference", "Talk.Speakers"), (reference.Path, collection.Path));
        Assert.Contains("deny update if Conference.Archived", reference.Message);
        Assert.Contains("Include", reference.Message);
    }

    [Fact]
    public void A_relation_that_the_answer_does_not_need_may_be_missing() =>
        Assert.Equal(
            RefusalReason.ConditionFailed,
            Assert
                .Throws<AccessDeniedException>(() =>
                    Rules.For(_world.Ann).Demand("update", new Talk { ConferenceId = 1, Speakers = null! })
                )
                .Reason
        );
}
