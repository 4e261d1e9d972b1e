using System.Reflection;
using Charter.TestSupport.RandomPolicies;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Xunit.Abstractions;

namespace Charter.Guards.Tests.RandomEndpoints;

/// <summary>Endpoints that are put together at random, and whose handlers act on whatever they are sent.</summary>
public class RandomEndpointTests(DeskData data, ITestOutputHelper output) : IClassFixture<DeskData>
{
    private const int Apps = 160;

    private enum Outcome
    {
        DoesNotStart,
        RefusesOwner,
        ServesOwner,
        Leaks,
    }

    [Fact]
    public async Task In_edition_2_an_app_does_not_start_or_acts_on_no_forbidden_record()
    {
        var plans = RandomRun.Seeds(Apps).SelectMany(seeds => seeds).Select(seed => new Blueprint(seed)).ToList();
        var code = Compile(plans);
        List<(Blueprint Plan, Outcome Outcome, string Detail)> runs = [];
        foreach (var plan in plans)
        {
            var (outcome, detail) = await Run(plan, code, edition: 2);
            runs.Add((plan, outcome, detail));
        }

        output.WriteLine(string.Join(", ", runs.CountBy(run => run.Outcome)));
        var leaks = runs.Where(run => run.Outcome == Outcome.Leaks)
            .Select(run =>
                $"CHARTER_SEED={run.Plan.Seed} CHARTER_RANDOM_POLICIES=1: {run.Detail}\n{new BlueprintSource(run.Plan)}"
            )
            .ToList();
        Assert.True(leaks.Count == 0, $"{leaks.Count} apps leak.\n{string.Join('\n', leaks.Take(5))}");
        if (plans.Count < Apps)
        {
            return;
        }

        // Refusing everything would pass so far, and so would endpoints that have no holes to find.
        Assert.All(runs.GroupBy(run => run.Plan.Style), style =>
            Assert.InRange(style.Count(run => run.Outcome == Outcome.ServesOwner), style.Count() * 2 / 5, style.Count())
        );
        var stopped = runs.Where(run => run.Outcome == Outcome.DoesNotStart).Take(30);
        var leaksOfEdition1 = 0;
        foreach (var (plan, _, _) in stopped)
        {
            leaksOfEdition1 += (await Run(plan, code, edition: 1)).Outcome == Outcome.Leaks ? 1 : 0;
        }

        output.WriteLine($"In edition 1, {leaksOfEdition1} of {stopped.Count()} stopped apps leak.");
        Assert.InRange(leaksOfEdition1, 10, 30);
    }

    private static Assembly Compile(List<Blueprint> plans)
    {
        var source = BlueprintSource.Usings + string.Concat(plans.Select(plan => new BlueprintSource(plan)));
        var references = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
            .Split(Path.PathSeparator)
            .Select(file => MetadataReference.CreateFromFile(file));
        var options = new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary);
        using var image = new MemoryStream();
        var result = CSharpCompilation
            .Create("Apps", [CSharpSyntaxTree.ParseText(source)], references, options)
            .Emit(image);
        Assert.Empty(result.Diagnostics.Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error));
        return Assembly.Load(image.ToArray());
    }

    private static bool IsForbidden(string record, string privilege) =>
        record.EndsWith('2') || (record.EndsWith('4') && privilege != "read");

    private async Task<(Outcome Outcome, string Detail)> Run(Blueprint plan, Assembly code, int edition)
    {
        TestApp app;
        try
        {
            app = await Start(plan, code, edition);
        }
        catch (InvalidOperationException error)
            when (error.Message.StartsWith("Some guards cannot work", StringComparison.Ordinal))
        {
            return (Outcome.DoesNotStart, error.Message);
        }

        await using var running = app;
        var servesOwner = false;
        foreach (var choice in BlueprintRequests.Choices(plan))
        {
            using var request = BlueprintRequests.Of(plan, choice);
            using var response = await app.Client.SendAsync(request);
            var text = response.IsSuccessStatusCode ? await response.Content.ReadAsStringAsync() : "";
            if (text.Split(' ').Any(record => IsForbidden(record, plan.Privilege)))
            {
                return (Outcome.Leaks, $"sent [{string.Join(", ", choice)}], and acted on {text}");
            }

            servesOwner |= choice.All(number => number == 1) && text.Contains('1');
        }

        return (servesOwner ? Outcome.ServesOwner : Outcome.RefusesOwner, "");
    }

    private Task<TestApp> Start(Blueprint plan, Assembly code, int edition)
    {
        var entry = code.GetType($"App{plan.Seed}.Entry");
        return plan.Style switch
        {
            Style.Minimal => data.App(edition, plan.GuardsReads)
                .Start(entry!.GetMethod("Map")!.CreateDelegate<Action<WebApplication>>()),
            Style.Page => data.App(edition, plan.GuardsReads, services: AddPage).Start(app => app.MapRazorPages()),
            _ => data.App(edition, plan.GuardsReads, [code.GetType($"App{plan.Seed}.GoController")!]).Start(),
        };

        void AddPage(IServiceCollection services)
        {
            var parts = services.AddRazorPages().PartManager.ApplicationParts;
            parts.Clear();
            parts.Add(new CompiledPage(entry!, plan.Route));
        }
    }
}
