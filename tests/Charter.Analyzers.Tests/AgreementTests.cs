using System.Runtime.Loader;
using Charter.Analyzers.Tests.Support;
using Charter.Tests.Fuzzing;
using Microsoft.CodeAnalysis;

namespace Charter.Analyzers.Tests;

/// <summary>
/// One app is both analyzed and run, and must say the same of each policy: code, severity, place, message and
/// suggestion.
/// </summary>
public sealed class AgreementTests : IDisposable
{
    private static readonly Project App = new(
        """
        public static class Startup
        {
            public static Policy Load(string folder) => Policy.For<Account>(account => account.Roles)
                .AddFile(System.IO.Path.Combine(folder, "app.charter"))
                .Relation<Conference>("reviewer", (conference, account) => account.IsStaff)
                .Build();
        }
        """
    );

    private static readonly Func<string, Policy> Load = Start();

    private readonly string _folder = Directory.CreateTempSubdirectory("charter-agreement-").FullName;

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Theory]
    [InlineData(
        0,
        "Key == \"6f9619ff-8b86-d011-b42d-00c04fc964ff\" and Field == Odd.Inherited and Hidden == 1 "
            + "and Price > 1.5 and Code.Value == 1 and Code == Code"
    )]
    [InlineData(
        0,
        "1 in Numbers and Bytes.any(b => b > 1) and Map.any(e => e.Value.Recorded) "
            + "and Named.any(n => n.Name == \"a\" and n.OwnerId == user.Id)"
    )]
    [InlineData(
        0,
        "Time > \"09:00\" and Length < \"01:00:00\" and At < now and Day == DayOfWeek.Monday "
            + "and Day == \"friday\" and now > Odd.Launch and Generic.Key == 1 and Pair.Item1 == 1"
    )]
    [InlineData(
        0,
        "user.IsSenior and user.ToString == \"a\" and user.Room.Length > 1 and Anything == user "
            + "and Day == System.DayOfWeek.Monday"
    )]
    [InlineData(6, "Internal or WriteOnly or Span or Reference or Item or Mutable")]
    [InlineData(5, "Letter == 1 or Native == 1 or Hidden == \"a\" or Code < Code or Generic == 1")]
    [InlineData(
        5,
        "Field == Odd.Nothing or Field == Odd.Mutable or Pair.Left == 1 or Day == \"Funday\" or Anything.Zzz"
    )]
    [InlineData(4, "Bytes == 1 or Map.Count > 1 or can read Numbers or Named.any(n => n.Zzz)")]
    public async Task Members_look_the_same_to_both(int errors, string condition) =>
        Assert.Equal(errors, await Agreed($"resource Odd {{ allow read if {condition} }}"));

    [Theory]
    [InlineData(
        0,
        "user Account resource Conference { relation reviewer } resource Talk { allow read if reviewer of Conference }"
    )]
    [InlineData(0, "using Left resource Twin, Odd.Inner { allow read if Open } resource Right.Twin { }")]
    [InlineData(1, "resource Twin { }")]
    [InlineData(1, "resource Talk { relation reviewer }")]
    [InlineData(1, "user Talk")]
    [InlineData(1, "edition 3")]
    [InlineData(0, "role anyone { allow read on Talk if Owner != user }")]
    [InlineData(1, "edition 2 role anyone { allow read on Talk if Owner != user }")]
    [InlineData(3, "resource Code, Task, Entity { }")]
    [InlineData(1, "resource Talk { deny update then Recorded }")]
    [InlineData(
        1,
        "resource IOwned { allow read if can update this } resource Workshop { allow update if can read this }"
    )]
    public async Task Declarations_look_the_same_to_both(int errors, string policy) =>
        Assert.Equal(errors, await Agreed(policy));

    [Fact]
    public async Task Mutated_policies_get_the_same_diagnostics()
    {
        List<int> counts = [];

        // A NUL or half a surrogate pair would not survive the way through a file.
        foreach (
            var text in Enumerable
                .Range(0, 400)
                .Select(Mutator.Next)
                .Where(text => !text.Any(c => c == '\0' || char.IsSurrogate(c)))
        )
        {
            counts.Add(await Agreed(text));
        }

        Assert.InRange(counts.Count(count => count == 0), 20, 200);
    }

    private static Func<string, Policy> Start()
    {
        var context = new AssemblyLoadContext("app");
        using MemoryStream domain = new(Domain.Image),
            app = new(Project.Emit(App.Compilation));
        context.LoadFromStream(domain);
        return context
            .LoadFromStream(app)
            .GetType("Startup")!
            .GetMethod("Load")!
            .CreateDelegate<Func<string, Policy>>();
    }

    private async Task<int> Agreed(string text)
    {
        var path = Path.Combine(_folder, "app.charter");
        await File.WriteAllTextAsync(path, text);
        IReadOnlyList<PolicyDiagnostic> running;
        try
        {
            running = Load(_folder).Warnings;
        }
        catch (PolicyException error)
        {
            running = error.Diagnostics;
        }

        var building = await App.Afresh().WithPolicy(text, path).Analyze();

        var expected = running
            .Where(d => d.File == path)
            .Select(d => $"{d.File} {d.Line},{d.Column} {d.IsError} {d.Code}: {d.Message} {d.Suggestion}");
        var actual = building
            .Select(d => (Place: d.Location.GetLineSpan(), Diagnostic: d))
            .Select(d =>
                $"{d.Place.Path} {d.Place.StartLinePosition.Line + 1},{d.Place.StartLinePosition.Character + 1} "
                + $"{d.Diagnostic.Severity == DiagnosticSeverity.Error} {Project.Describe(d.Diagnostic)}"
            );
        Assert.True(
            expected.Order().SequenceEqual(actual.Order()),
            $"{text}\nOnly running:\n{string.Join('\n', expected.Except(actual))}\nOnly "
                + $"building:\n{string.Join('\n', actual.Except(expected))}"
        );
        return running.Count;
    }
}
