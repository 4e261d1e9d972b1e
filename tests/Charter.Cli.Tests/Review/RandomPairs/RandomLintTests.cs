using Charter.Language.Diagnostics;
using Charter.TestSupport.RandomPolicies;
using Charter.TestSupport.RandomPolicies.Generation;
using Charter.TestSupport.RandomPolicies.Model;
using Charter.TestSupport.RandomPolicies.Syntax;

namespace Charter.Cli.Tests.Review.RandomPairs;

public sealed class RandomLintTests
{
    [Fact]
    public void Removing_all_rules_that_are_said_to_have_no_effect_changes_no_answer()
    {
        int policies = 0,
            removed = 0;
        foreach (var seeds in RandomRun.Seeds(20))
        {
            var world = new RandomWorld(seeds.Key);
            foreach (var seed in seeds)
            {
                var policy = PolicyGenerator.Generate(seed);
                var idle = Policies
                    .Lint(policy)
                    .Where(warning =>
                        warning.Code != Codes.AlwaysDenied
                        || warning.Message.Contains("anything", StringComparison.Ordinal)
                    )
                    .ToList();
                policies++;
                removed += idle.Count;
                if (
                    idle.Count > 0
                    && Observations
                        .Between(policy, Without(policy, [.. idle.Select(warning => warning.Line)]), world, seed)
                        .FirstOrDefault()
                        is { } seen
                )
                {
                    Assert.Fail($"CHARTER_SEED={seed}: {seen}\n{string.Join('\n', idle)}\n{policy}");
                }
            }
        }

        Assert.True(policies < 20 || removed * 3 >= policies, $"Only {removed} warnings in {policies} policies.");
    }

    // The printer gives each rule a line, roles first.
    private static PolicyTree Without(PolicyTree policy, HashSet<int> lines)
    {
        var ruleLines = new Queue<int>(
            policy
                .ToString()
                .Split('\n')
                .Index()
                .Where(line =>
                    line.Item.StartsWith("  allow", StringComparison.Ordinal)
                    || line.Item.StartsWith("  deny", StringComparison.Ordinal)
                )
                .Select(line => line.Index + 1)
        );
        return policy with
        {
            Roles =
            [
                .. policy.Roles.Select(role =>
                    role with
                    {
                        Rules = [.. role.Rules.Where(_ => !lines.Contains(ruleLines.Dequeue()))],
                    }
                ),
            ],
            Resources =
            [
                .. policy.Resources.Select(block =>
                    block with
                    {
                        Rules = [.. block.Rules.Where(_ => !lines.Contains(ruleLines.Dequeue()))],
                    }
                ),
            ],
        };
    }
}
