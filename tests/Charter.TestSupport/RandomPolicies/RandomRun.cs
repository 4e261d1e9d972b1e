using System.Globalization;
using Charter.TestSupport.RandomPolicies.Generation;
using Charter.TestSupport.RandomPolicies.Syntax;
using Xunit;

namespace Charter.TestSupport.RandomPolicies;

/// <summary>
/// The seeds of a property test, and its report of failures. <c>CHARTER_RANDOM_POLICIES</c> sets the number of
/// policies, <c>CHARTER_SEED</c> the first seed, and <c>CHARTER_QUESTIONS</c> how many questions each policy is asked.
/// </summary>
public sealed class RandomRun
{
    private const int PoliciesPerWorld = 50;
    private const int MostFailures = 6;
    private const string Difference = "difference";

    private readonly HashSet<string> _seen = [];
    private readonly List<string> _failures = [];

    /// <summary>
    /// The policies' seeds, grouped by the seed of the data that they run on. One policy always meets the same data.
    /// </summary>
    public static IEnumerable<IGrouping<int, int>> Seeds(int defaultCount) =>
        Enumerable
            .Range(Setting("CHARTER_SEED") ?? 0, Setting("CHARTER_RANDOM_POLICIES") ?? defaultCount)
            .GroupBy(seed => seed / PoliciesPerWorld);

    /// <summary>
    /// Notes a failure when <paramref name="difference"/> describes one or throws, with the smallest policy that does
    /// so too.
    /// </summary>
    public void Check(int seed, PolicyTree policy, object subject, Func<PolicyTree, string?> difference)
    {
        if (
            Attempt(policy, difference) is not { } first
            || !_seen.Add(first.Kind == Difference ? $"{seed}" : first.Kind)
        )
        {
            return;
        }

        var smallest = Shrinker.Shrink(policy, smaller => Attempt(smaller, difference)?.Kind == first.Kind);
        _failures.Add(
            $"""
            CHARTER_SEED={seed} CHARTER_RANDOM_POLICIES=1: {subject}
            {Attempt(smallest, difference)?.Text ?? first.Text}
            The smallest part of the policy that fails:
            {smallest}
            """
        );
        if (_failures.Count == MostFailures)
        {
            AssertNoFailures();
        }
    }

    public void AssertNoFailures() => Assert.True(_failures.Count == 0, string.Join('\n', _failures));

    // Two failures are of one kind when they are differences, or exceptions of one type from one method.
    private static (string Kind, string Text)? Attempt(PolicyTree policy, Func<PolicyTree, string?> difference)
    {
        try
        {
            return difference(policy) is { } text ? (Difference, text) : null;
        }
        catch (Exception exception)
        {
            var cause = exception.GetBaseException();
            var frames = string.Join('\n', (cause.StackTrace ?? "").Split('\n').Take(4));
            return ($"{cause.GetType()} {cause.TargetSite}", $"{cause.GetType().Name}: {cause.Message}\n{frames}");
        }
    }

    internal static int? Setting(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value
            ? int.Parse(value, CultureInfo.InvariantCulture)
            : null;
}
