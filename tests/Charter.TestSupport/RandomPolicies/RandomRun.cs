using System.Globalization;
using Charter.TestSupport.RandomPolicies.Generation;
using Charter.TestSupport.RandomPolicies.Syntax;
using Xunit.Sdk;

namespace Charter.TestSupport.RandomPolicies;

/// <summary>
/// The seeds of a property test, and its report of a failure. <c>CHARTER_RANDOM_POLICIES</c> sets the number of policies and
/// <c>CHARTER_SEED</c> the first seed.
/// </summary>
public static class RandomRun
{
    private const int PoliciesPerWorld = 50;

    /// <summary>The policies' seeds, grouped by the seed of the data that they run on. One policy always meets the same data.</summary>
    public static IEnumerable<IGrouping<int, int>> Seeds(int defaultCount) =>
        Enumerable.Range(Setting("CHARTER_SEED") ?? 0, Setting("CHARTER_RANDOM_POLICIES") ?? defaultCount).GroupBy(seed => seed / PoliciesPerWorld);

    /// <summary>Fails the test when <paramref name="difference"/> describes one or throws, showing the smallest policy that does so too.</summary>
    public static void Check(int seed, PolicyTree policy, object subject, Func<PolicyTree, string?> difference)
    {
        if (Attempt(policy, difference) is not { } first)
        {
            return;
        }

        var smallest = Shrinker.Shrink(policy, smaller => Attempt(smaller, difference)?.Kind == first.Kind);
        throw new XunitException($"""
            CHARTER_SEED={seed} CHARTER_RANDOM_POLICIES=1: {subject}
            {Attempt(smallest, difference)?.Text ?? first.Text}

            The smallest policy that fails:
            {smallest}
            The whole policy:
            {policy}
            """);
    }

    private static (string Kind, string Text)? Attempt(PolicyTree policy, Func<PolicyTree, string?> difference)
    {
        try
        {
            return difference(policy) is { } text ? ("difference", text) : null;
        }
        catch (Exception exception)
        {
            return (exception.GetType().Name, exception.ToString());
        }
    }

    private static int? Setting(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? int.Parse(value, CultureInfo.InvariantCulture) : null;
}
