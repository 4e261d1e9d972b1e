using Charter.Language;
using Charter.Language.Diagnostics;
using Charter.Language.Text;
using Charter.Tests.Conferences;
using Xunit.Abstractions;

namespace Charter.Tests.Fuzzing;

/// <summary>
/// Mutated policies give diagnostics or a working policy, and nothing else. CHARTER_FUZZ sets how many are tried.
/// </summary>
public class FuzzTests(ITestOutputHelper output)
{
    private const int Batch = 500;

    private static readonly int Count = int.TryParse(Environment.GetEnvironmentVariable("CHARTER_FUZZ"), out var count)
        ? count
        : 1_000;

    private readonly World _world = new();

    [Fact]
    public void A_mutated_policy_is_refused_with_diagnostics_or_works()
    {
        var outcomes = Enumerable
            .Range(0, Count)
            .Chunk(Batch)
            .SelectMany(seeds => Policies.OnSmallStack(() => seeds.SelectMany(Try).ToList()))
            .CountBy(outcome => outcome)
            .ToDictionary();

        output.WriteLine(
            $"{Count} policies: {string.Join(", ", outcomes.OrderBy(outcome => outcome.Key, StringComparer.Ordinal))}"
        );
        Assert.InRange(outcomes["loaded"], Count / 50, Count / 2);
        Assert.InRange(outcomes.Count, 12, 40);
    }

    private IEnumerable<string> Try(int seed)
    {
        var text = Mutator.Next(seed);
        try
        {
            var untyped = new DiagnosticBag();
            PolicyCompiler.Compile([new SourceFile("policy", text)], null, untyped);
            AssertWellFormed(untyped.ToList());

            var errors = Load(text);
            AssertWellFormed(errors);
            Assert.False(
                untyped.HasErrors && errors.Count == 0,
                $"Only without types is there an error: {string.Join('\n', untyped.ToList())}"
            );
            return errors.Select(error => error.Code).Distinct().DefaultIfEmpty("loaded");
        }
        catch (Exception error)
        {
            throw new InvalidOperationException($"Seed {seed}:\n{text}", error);
        }
    }

    private IReadOnlyList<PolicyDiagnostic> Load(string text)
    {
        Policy<Account> policy;
        try
        {
            policy = Policies.Load(text);
        }
        catch (PolicyException error)
        {
            return error.Diagnostics;
        }

        foreach (var access in new[] { policy.For(_world.Ann), policy.For(null) })
        {
            Assert.NotNull(access.Filter<Talk>("read"));
            Assert.All(_world.Talks, talk =>
                Assert.Equal(
                    access.Can("read", talk),
                    access.Explain("read", talk).DecidingRule is { Holds: true, Rule.IsDeny: false }
                )
            );
        }

        return [];
    }

    private static void AssertWellFormed(IReadOnlyList<PolicyDiagnostic> diagnostics) =>
        Assert.All(diagnostics, diagnostic =>
        {
            Assert.Matches(@"^policy\([1-9]\d*,[1-9]\d*\): (error|warning) CHR\d{4}: \S", diagnostic.ToString());
            Assert.False(string.IsNullOrWhiteSpace(diagnostic.Suggestion));
        });
}
