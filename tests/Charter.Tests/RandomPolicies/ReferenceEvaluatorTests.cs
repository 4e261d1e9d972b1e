using Charter.TestSupport.RandomPolicies;
using Charter.TestSupport.RandomPolicies.Generation;
using Charter.TestSupport.RandomPolicies.Model;
using Charter.TestSupport.RandomPolicies.Syntax;
using Xunit.Sdk;

namespace Charter.Tests.RandomPolicies;

/// <summary>The judge of the property tests, checked against answers that can be worked out on paper.</summary>
public class ReferenceEvaluatorTests
{
    private static readonly PathTerm Self = new(PathTerm.This, []);
    private static readonly Test IsRoot = new CompareTest(Self.Dot("Id"), "==", new LiteralTerm(1));

    // Folders 1 to 5 form a chain from the root, 6 and 7 a cycle, and 8 is its own parent.
    private readonly RandomWorld _world = new(0);

    [Fact]
    public void An_allow_reaches_as_far_as_its_bound() =>
        Assert.Equal(
            [1, 2, 3],
            Readable(new OrTest(IsRoot, new CanTest("read", Self.Dot("Parent"), typeof(Folder), 2)))
        );

    [Fact]
    public void A_negated_step_that_is_cut_denies()
    {
        var endless = new RelationLine("endless", new OfTest("endless", Self.Dot("Parent"), typeof(Folder), 2));

        Assert.Equal([1, 2, 3], Readable(new NotTest(new RelationTest("endless")), endless));
    }

    [Fact]
    public void A_failure_is_reported_with_its_seed_and_the_smallest_policy()
    {
        var run = new RandomRun();

        run.Check(3, PolicyGenerator.Generate(3), "a question", tree =>
            tree.Roles.Any(role => role.Rules.Any(rule => rule.Allows)) ? "a difference" : null
        );

        var smallest = Assert.ThrowsAny<XunitException>(run.AssertNoFailures).Message;
        Assert.Contains("CHARTER_SEED=3", smallest, StringComparison.Ordinal);
        Assert.Contains("a difference", smallest, StringComparison.Ordinal);
        Assert.Single(smallest.Split('\n'), line => line.StartsWith("  allow ", StringComparison.Ordinal));
    }

    private IEnumerable<int> Readable(Test condition, params RelationLine[] relations)
    {
        var policy = new PolicyTree(
            null,
            [],
            [],
            [new(typeof(Folder), [.. relations], [new(Allows: true, [new("read", [])], [], condition)])]
        );
        return Questions
            .Answer(policy, _world, new Question(_world.Users[1], "read", typeof(Folder)))
            .Where(id => id <= 8);
    }
}
