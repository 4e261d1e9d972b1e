using System.Linq.Expressions;
using Charter.Tests.Conferences;
using Charter.TestSupport.Databases;
using Rule = System.Linq.Expressions.Expression<System.Func<
    Charter.Tests.Conferences.Talk,
    Charter.Tests.Conferences.Account,
    bool
>>;

// The lambdas are what apps write, analyzers or not.
#pragma warning disable CA1304, CA1309, CA1310, CA1311, CA1847, CA1860, CA1862, CA1866

namespace Charter.Tests.Building;

/// <summary>
/// Each case gives the talks that Ann and Bob may read, by the check and by SQL. As a deny, it must give the others.
/// </summary>
[Collection(nameof(StoredWorld))]
public class LambdaTests(StoredWorld stored)
{
    private readonly World _world = new();

    [DatabaseTheory]
    public void Nulls_follow_the_rules_of_the_language(Provider provider)
    {
        string? none = null;
        AssertCases(
            provider,
            [
                ((t, u) => t.Room == u.Room, "1 5|"),
                ((t, u) => t.Room == none, ""),
                ((t, u) => t.Room == null, "4"),
                ((t, u) => t.Conference!.Published, "1 2"),
                ((t, u) => !t.Conference!.Published, "3 4 5 6"),
                ((t, u) => t.Conference!.Published == false, "3 5 6"),
                ((t, u) => t.Conference!.Parent!.Archived, "6"),
                ((t, u) => t.Recorded != true, "2 3 4 5 6"),
                ((t, u) => t.Recorded ?? true, "1 3 4 5 6"),
                ((t, u) => t.Seats.HasValue && t.Seats.Value < 30, "1 2"),
                ((t, u) => t.Seats.GetValueOrDefault() < 15, "1 3 4"),
                ((t, u) => (t.Seats ?? 0) + t.Id > 21, "2 5 6"),
                ((t, u) => t.Seats * 2 <= 40, "1 2"),
                ((t, u) => t.Owner == u, "1 3|2 5"),
                ((t, u) => t.Owner!.Equals(u), "1 3|2 5"),
                ((t, u) => t.Owner != null && t.Owner.Id != u.Id, "2 5|1 3"),
                ((t, u) => u.IsStaff ? t.Id < 3 : t is Workshop, "1 2|5 6"),
                ((t, u) => (t as Workshop)!.Seats > 0, "5 6"),
                ((t, u) => (t.Id > 2) == u.IsStaff, "3 4 5 6|1 2"),
            ]
        );
    }

    [DatabaseTheory]
    public void Enums_strings_and_dates_compare_alike_everywhere(Provider provider)
    {
        var (status, start) = (TalkStatus.InReview, World.Now.UtcDateTime);
        AssertCases(
            provider,
            [
                ((t, u) => t.Status == TalkStatus.Accepted, "3 5"),
                ((t, u) => t.Status >= status, "2 3 5 6"),
                ((t, u) => t.Status < u.Clearance, "1 4|"),
                ((t, u) => t.Owner!.Clearance == TalkStatus.InReview, "1 3"),
                ((t, u) => (int)t.Status == t.Id - 1, "1 2 3"),
                ((t, u) => new[] { TalkStatus.Draft, status }.Contains(t.Status), "1 2 4 6"),
                ((t, u) => t.Seats > 19.5, "2 5 6"),
                ((t, u) => t.Seats == 20L, "2"),
                ((t, u) => t.Title!.StartsWith("In"), "1"),
                ((t, u) => t.Title!.EndsWith("tro", StringComparison.Ordinal), "1 2 6"),
                ((t, u) => t.Title!.Contains("%"), "5"),
                ((t, u) => t.Room!.StartsWith(u.Room!), "1 5|"),
                ((t, u) => t.Room!.ToLower() == "main", "1 3 5"),
                ((t, u) => string.IsNullOrEmpty(t.Title), "3 4"),
                ((t, u) => string.Equals(t.Room, u.Room), "1 5|"),
                ((t, u) => t.Conference!.StartsAt > start.AddDays(2), "3 5"),
                ((t, u) => t.Conference!.Token == World.Token, "1 2"),
            ]
        );
    }

    [DatabaseTheory]
    public void Collections_of_the_record_the_user_and_the_closure_work(Provider provider)
    {
        HashSet<int?> ids = [1, null];
        string[] rooms = ["Attic", "main"];
        AssertCases(
            provider,
            [
                ((t, u) => t.Speakers.Any(), "1 3 5"),
                ((t, u) => t.Speakers.Any(s => s.AccountId == u.Id), "1 5|3 5"),
                ((t, u) => t.Speakers.All(s => s.AccountId > 0), "1 2 4 5 6"),
                ((t, u) => t.Speakers.Where(s => s.Id > 1).Select(s => s.AccountId).Contains(u.Id), "5|3 5"),
                ((t, u) => t.Speakers.Count > 1, "3 5"),
                ((t, u) => t.Speakers.Count(s => s.AccountId == u.Id) == 1, "1 5|3 5"),
                ((t, u) => t.Conference!.Organizers.Contains(u), "1 2|3 5"),
                ((t, u) => u.ConferenceIds.Contains(t.ConferenceId!.Value), "3 5 6|"),
                ((t, u) => u.Correctors.Any(c => c.ConferenceId == t.ConferenceId && c.Room == t.Room), "2 5|"),
                ((t, u) => u.Correctors.All(c => c.ConferenceId < t.Id), "3 4 5 6|1 2 3 4 5 6"),
                ((t, u) => u.Roles.Contains("member") && u.IsSenior(), "1 2 3 4 5 6|"),
                ((t, u) => ids.Contains(t.OwnerId), "1 3"),
                ((t, u) => rooms.Contains(t.Room), "2 3"),
            ]
        );
    }

    [Fact]
    public void What_has_no_meaning_in_the_language_keeps_its_meaning_in_CSharp()
    {
        List<object> mixed = ["Main", 2];
        Assert.All<Rule>(
            [
                (t, u) => mixed.Contains(t.Room!),
                (t, u) => t.Room!.Any(c => c == 'M'),
                (t, u) => (byte)(sbyte)-t.Id == 255,
            ],
            rule => Assert.Equal([false, true], Denying(rule).For(_world.Ann).CanEach("read", _world.Talks.Take(2)))
        );
    }

    [DatabaseTheory]
    public void A_captured_variable_is_read_at_each_check(Provider provider)
    {
        var id = 1;
        var policy = Allowing((t, u) => t.Id == id);
        Assert.Equal("1", stored.Talks(provider, policy.For(_world.Ann)));

        id = 2;

        Assert.Equal("2", stored.Talks(provider, policy.For(_world.Ann)));
    }

    [DatabaseTheory]
    public void A_predicate_that_code_built_from_thousands_of_terms_works(Provider provider) =>
        Assert.Equal(
            "5 6",
            Policies.OnSmallStack(() =>
            {
                var rule = Grown(5_000, (body, seats, i) =>
                    Expression.OrElse(body, Expression.Equal(seats, Expression.Constant(i + 25, typeof(int?))))
                );
                return stored.Talks(provider, Allowing(rule).For(_world.Ann));
            })
        );

    [Fact]
    public void A_predicate_that_nests_or_branches_without_end_is_refused()
    {
        Rule[] rules =
        [
            Grown(100_000, (body, _, _) => Expression.Not(body)),
            Grown(40, (body, seats, i) =>
                Expression.ExclusiveOr(body, Expression.Equal(seats, Expression.Constant(i, typeof(int?))))
            ),
            Grown(60, (body, _, _) => Expression.AndAlso(body, body)),
        ];

        Assert.All(rules, rule =>
            Assert.Contains(
                "limit of",
                Policies.OnSmallStack(() => Assert.ThrowsAny<Exception>(() => Allowing(rule))).Message
            )
        );
    }

    private static Rule Grown(int steps, Func<Expression, Expression, int, Expression> grow)
    {
        Rule seed = (t, u) => t.Id < 0;
        var seats = Expression.Property(seed.Parameters[0], nameof(Talk.Seats));
        return seed.Update(
            Enumerable.Range(0, steps).Aggregate(seed.Body, (body, i) => grow(body, seats, i)),
            seed.Parameters
        );
    }

    private static Policy<Account> Allowing(Rule rule) => Policies.Builder().Allow("read", rule).Build();

    private static Policy<Account> Denying(Rule rule) =>
        Policies.Builder().Allow<Talk>("read").Deny("read", rule).Build();

    private void AssertCases(Provider provider, (Rule Rule, string Expected)[] cases) => Assert.All(cases, each =>
        {
            var expected = each.Expected.Split('|');
            foreach (var (user, ids) in new[] { (_world.Ann, expected[0]), (_world.Bob, expected[^1]) })
            {
                Assert.Equal(ids, stored.Talks(provider, Allowing(each.Rule).For(user)));
                Assert.Equal(
                    string.Join(' ', "123456".Except(ids)),
                    stored.Talks(provider, Denying(each.Rule).For(user))
                );
            }
        });
}
