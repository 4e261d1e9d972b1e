using Charter.Language;
using Charter.Language.Diagnostics;
using Charter.Language.Text;
using Charter.Reflection;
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

        foreach (
            var access in new[] { policy.For(_world.Ann), policy.For(null) }.SelectMany(plain =>
                Variations(policy, plain)
            )
        )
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

    /// <summary>
    /// The access with an input of each type that the policy declares, and the same in each context on talks.
    /// </summary>
    private IEnumerable<Access> Variations(Policy policy, Access access)
    {
        foreach (var type in policy.Model.Inputs.Select(input => ClrType.TypeOf(input.Type)))
        {
            access = access.With(Sample(type));
        }

        var contexts = policy.Resources.Where(resource => resource.IsContext && resource.RecordType == typeof(Talk));
        return contexts.Select(context => access.In(context.Name)).Append(access);
    }

    private object Sample(Type type)
    {
        object[] samples = [_world.Ann, _world.Talks[4], _world.Conferences[0], "text"];
        return samples.FirstOrDefault(type.IsInstanceOfType)
            ?? (type.IsAbstract ? new object() : Activator.CreateInstance(type)!);
    }

    private static void AssertWellFormed(IReadOnlyList<PolicyDiagnostic> diagnostics) =>
        Assert.All(diagnostics, diagnostic =>
        {
            Assert.Matches(@"^policy\([1-9]\d*,[1-9]\d*\): (error|warning) CHR\d{4}: \S", diagnostic.ToString());
            Assert.False(string.IsNullOrWhiteSpace(diagnostic.Suggestion));
        });
}
