using System.Globalization;

namespace Charter.TestSupport.Conformance;

/// <summary>One conformance policy and the answers that the Ruby gem gives for it.</summary>
/// <param name="Name">The files' name without an extension, such as <c>007</c>.</param>
public sealed record ConformanceCase(string Name)
{
    /// <summary>The number of single decisions in all cases together.</summary>
    public const int DecisionCount = 118_800;

    public static string Folder { get; } = Path.Combine(AppContext.BaseDirectory, "Conformance", "Cases");

    public static IReadOnlyList<ConformanceCase> All { get; } =
    [
        .. Directory
            .GetFiles(Folder, "*.charter")
            .Order(StringComparer.Ordinal)
            .Select(file => new ConformanceCase(Path.GetFileNameWithoutExtension(file))),
    ];

    /// <summary>The policy file. It has no <c>using</c> line: give the builder <see cref="World.Types"/>.</summary>
    public string PolicyPath => Path.Combine(Folder, Name + ".charter");

    /// <summary>The same policy in the gem's language.</summary>
    public string RubyPath => Path.Combine(Folder, Name + ".rb");

    public IReadOnlyList<Expectation> ReadExpectations() =>
        [.. File.ReadLines(Path.Combine(Folder, Name + ".tsv")).Select(Parse)];

    private static Expectation Parse(string line)
    {
        var fields = line.Split('\t');
        return new Expectation(
            fields[0] == "none" ? null : Number(fields[0]),
            World.Types.Single(type => type.Name == fields[1]),
            fields[2],
            [.. fields[3].Split(',', StringSplitOptions.RemoveEmptyEntries).Select(Number).Order()]
        );
    }

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);
}

/// <summary>
/// The rows of one type, by ascending id, on which a user has a privilege. A null user is not signed in.
/// </summary>
public sealed record Expectation(int? UserId, Type Type, string Privilege, IReadOnlyList<int> AllowedIds);
