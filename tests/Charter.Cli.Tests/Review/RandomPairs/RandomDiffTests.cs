using Charter.Analysis.Diff;
using Charter.Language.Syntax;
using Charter.TestSupport.RandomPolicies;
using Charter.TestSupport.RandomPolicies.Generation;
using Charter.TestSupport.RandomPolicies.Model;
using Xunit.Abstractions;

namespace Charter.Cli.Tests.Review.RandomPairs;

public sealed class RandomDiffTests(ITestOutputHelper output)
{
    [Fact]
    public void Every_answer_that_changes_is_reported_and_most_as_definite()
    {
        int pairs = 0,
            changed = 0,
            definite = 0,
            answers = 0,
            definiteAnswers = 0,
            same = 0;
        foreach (var seeds in RandomRun.Seeds(40))
        {
            var world = new RandomWorld(seeds.Key);
            foreach (var seed in seeds)
            {
                var edits = new Edits(new Random(seed));
                var first = PolicyGenerator.Generate(seed);
                var second = seed % 3 == 0 ? edits.Reword(edits.Change(first)) : edits.Change(first);
                var (old, @new) = seed % 2 == 0 ? (first, second) : (second, first);
                var diff = Policies.Diff(old, @new);
                var reported = Observations
                    .Between(old, @new, world, seed)
                    .Select(seen =>
                        (Seen: seen, By: diff.Findings.Where(finding => Reports(diff, finding, seen)).ToList())
                    )
                    .ToList();

                Assert.Empty(diff.Doubts);
                Assert.All(reported.Where(entry => entry.By.Count == 0).Take(1), entry =>
                    Assert.Fail($"CHARTER_SEED={seed} misses: {entry.Seen}\n{diff.Text()}\n{old}\n{@new}")
                );
                pairs++;
                same += diff.IsSame ? 1 : 0;
                changed += reported.Count > 0 ? 1 : 0;
                definite += reported.Any(entry => entry.By.Any(finding => finding.Doubt is null)) ? 1 : 0;
                answers += reported.Count;
                definiteAnswers += reported.Count(entry => entry.By.Any(finding => finding.Doubt is null));
            }
        }

        output.WriteLine(
            $"{pairs} pairs, {same} the same, {changed} seen to differ, {definite} "
                + $"of them definite; {definiteAnswers} of {answers} changed answers definite."
        );
        Assert.True(pairs < 40 || changed * 3 >= pairs, $"Only {changed} of {pairs} pairs differ.");
        Assert.True(pairs < 40 || definite * 10 >= changed * 8, $"Only {definite} of {changed} changes are definite.");
    }

    [Fact]
    public void Every_change_to_recursion_without_a_bound_is_reported()
    {
        var world = new RandomWorld(0);
        var changes = 0;
        foreach (var seed in RandomRun.Seeds(15).SelectMany(seeds => seeds))
        {
            var whole = CycleGenerator.Generate(seed);
            var smaller = new Random(seed).Pick([.. Shrinker.Smaller(whole)]);
            var (old, @new) = seed % 2 == 0 ? (whole, smaller) : (smaller, whole);
            var diff = Policies.Diff(old, @new);
            foreach (var seen in Observations.Between(old, @new, world, seed))
            {
                changes++;
                Assert.True(
                    diff.Findings.Any(finding => Reports(diff, finding, seen)),
                    $"CHARTER_SEED={seed} misses: {seen}"
                );
            }
        }

        Assert.NotEqual(0, changes);
    }

    [Fact]
    public void A_rewording_is_no_change()
    {
        var run = new RandomRun();
        foreach (var seed in RandomRun.Seeds(40).SelectMany(seeds => seeds))
        {
            run.Check(seed, PolicyGenerator.Generate(seed), "rewording", policy =>
                new Edits(new Random(seed)).Reword(policy) is var reworded
                && Policies.Diff(policy, reworded) is { IsSame: false } diff
                    ? $"{diff.Text()}\n{reworded}"
                    : null
            );
        }

        run.AssertNoFailures();
    }

    private static bool Reports(PolicyDiff diff, Finding finding, Observation seen)
    {
        var (topic, type) = (finding.Topic, seen.Resource);
        var resources = type.GetInterfaces()
            .Append(type)
            .Append(type.BaseType!)
            .Select(each => each.Name)
            .Intersect(diff.Versions.Resources)
            .DefaultIfEmpty();
        var roles = seen.User?.Roles.Select(role => role.ToUpperInvariant()).ToList();
        var known = roles?.Where(diff.Versions.Roles.ContainsKey).ToList();
        return finding.IsGain == seen.IsGain
            && resources.Contains(topic.Resource)
            && topic.Privilege == (seen.Privilege == "unnamed" ? "" : Names.Key(seen.Privilege))
            && (
                seen.Member is null
                || topic.Member
                    == (
                        diff.Versions.Members(topic.Resource, topic.Privilege).Contains(seen.Member)
                            ? seen.Member
                            : null
                    )
            )
            && finding.Users.Kind switch
            {
                UserKind.Visitor => roles is null,
                UserKind.Roleless => roles is [],
                UserKind.UnknownRoles => roles is [_, ..] && known is [],
                UserKind.WithRoles => known is not null && finding.Users.Roles.All(known.Contains),
                _ => known is { Count: > 1 },
            };
    }
}
