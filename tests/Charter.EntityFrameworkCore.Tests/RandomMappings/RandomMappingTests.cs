using Charter.TestSupport.RandomPolicies;
using Charter.TestSupport.RandomPolicies.Syntax;
using Xunit.Abstractions;

namespace Charter.EntityFrameworkCore.Tests.RandomMappings;

/// <summary>
/// Checks, lists, guarded reads, saves and bulk changes agree with the reference evaluator, which reads the rows back
/// from the database, however the model stores them.
/// </summary>
public class RandomMappingTests(ITestOutputHelper output)
{
    private const int PoliciesPerMapping = 10;
    private const int UsersPerPolicy = 3;

    [DatabaseTheory]
    public void Every_way_to_ask_gives_one_answer(Provider provider)
    {
        var run = new RandomRun();
        List<(bool IsRefused, bool IsMixed)> outcomes = [];
        var seeds = RandomRun.Seeds(defaultCount: 40).SelectMany(group => group);
        foreach (var alike in seeds.GroupBy(seed => seed / PoliciesPerMapping))
        {
            using var site = new DepotSite(provider, alike.Key);
            foreach (var seed in alike)
            {
                var written = new RandomRules(site.Mapping, new Random(seed)).Policy();
                run.Check(seed, written, site.Mapping, tree =>
                    Difference(site, tree, seed, tree == written ? outcomes : [])
                );
            }
        }

        run.AssertNoFailures();
        var refused = outcomes.Count(outcome => outcome.IsRefused);
        var mixed = outcomes.Count(outcome => outcome.IsMixed);
        output.WriteLine($"{outcomes.Count} cases, {refused} with a refused list, {mixed} with rows on both sides");
        if (outcomes.Count >= 100)
        {
            Assert.InRange(refused, 0, outcomes.Count / 5);
            Assert.InRange(mixed, outcomes.Count / 2, outcomes.Count);
        }
    }

    private static string? Difference(DepotSite site, PolicyTree tree, int seed, List<(bool, bool)> outcomes)
    {
        var policy = DepotSite.Load(tree);
        for (var user = 0; user < UsersPerPolicy; user++)
        {
            var question = new MappingCase(site, tree, policy, ((seed * UsersPerPolicy) + user) * 4);
            if (question.Difference() is { } difference)
            {
                return difference;
            }

            outcomes.Add((question.IsRefused, question.IsMixed));
        }

        return null;
    }
}
