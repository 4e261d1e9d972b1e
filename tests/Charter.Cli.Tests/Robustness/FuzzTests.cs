using System.Globalization;
using System.Text.RegularExpressions;
using Charter.Cli.Tests.Support;
using Charter.Import;

namespace Charter.Cli.Tests.Robustness;

/// <summary>
/// Damages the fixtures at random. Each result is a valid policy or an error in the input, never a crash.
/// </summary>
public partial class FuzzTests
{
    // Set CHARTER_FUZZ_ROUNDS for a longer run.
    private static readonly int Rounds = int.Parse(
        Environment.GetEnvironmentVariable("CHARTER_FUZZ_ROUNDS") ?? "800",
        CultureInfo.InvariantCulture
    );

    private static readonly string[] Fragments =
    [
        "\"",
        "'",
        "#{",
        "}",
        "{",
        "(",
        ")",
        "[",
        "]",
        "|",
        "\\",
        "\n",
        "\r",
        "\t",
        "\0",
        "\u2028",
        "😀",
        "é",
        "#",
        ":",
        "::",
        ",",
        ";",
        "*",
        "&",
        "?",
        "!",
        "%",
        "<<A\n",
        "=begin\n",
        " do ",
        " end ",
        " nil ",
        " if ",
        " not ",
        " unless ",
        "self",
        "*a",
        "&a ",
        "<<: ",
        "- ",
        "---\n",
        ": ",
        "''",
        ":''",
        "[]",
        "{}",
    ];

    private static readonly string[] Words =
    [
        "nil",
        "true",
        "user",
        "object",
        "self",
        "anyone",
        "guest",
        "Guest",
        "everything",
        "allow",
        "role",
        "resource",
        "all_resources",
        "parent",
        "id",
        "_",
        "x",
        "any",
        "is_not",
        "is_not_in",
        "does_not_contain",
        "intersects_with",
        "unless",
        "not",
        "system",
        "pretest",
        "logged_in",
        "may_show",
        "User",
        "0",
        "now",
    ];

    [GeneratedRegex(@"\w+")]
    private static partial Regex Word { get; }

    [Fact]
    public void The_Ruby_reader_copes_with_damaged_rules() =>
        Fuzz(1, "authorization_rules.rb", text => Imported.Rules(text));

    [Fact]
    public void The_YAML_reader_copes_with_damaged_rights() =>
        Fuzz(2, "rights.yml", text => Rights(text, Read("relations.rb")));

    [Fact]
    public void The_Ruby_reader_copes_with_damaged_relations() =>
        Fuzz(3, "relations.rb", text => Rights(Read("rights.yml"), text));

    private static string Read(string name) => File.ReadAllText(Workspace.Fixture(name));

    private static Imported Rights(string yaml, string relations)
    {
        var report = new ImportReport();
        return new(
            Importer.FromRights([new("rights.yml", yaml)], [new("relations.rb", relations)], new(), report),
            report
        );
    }

    private static void Fuzz(int seed, string fixture, Func<string, Imported> import)
    {
        var (random, original, accepted) = (new Random(seed), Read(fixture), 0);
        for (var round = 0; round < Rounds; round++)
        {
            var text = Enumerable
                .Range(0, random.Next(1, 5))
                .Aggregate(original, (damaged, _) => Damage(damaged, random));
            Imported? imported = null;
            var crash = Record.Exception(() => imported = import(text));
            var diagnostics = imported?.Report.Diagnostics.ToList() ?? [];
            if (
                crash is not null
                || diagnostics.Any(item => item.Code == ImportCode.InvalidOutput)
                || imported!.Policy is null != diagnostics.Any(item => item.IsError)
            )
            {
                Assert.Fail($"Round {round}: {crash}{string.Join('\n', diagnostics)}\n{text}");
            }

            accepted += imported.Policy is null ? 0 : 1;
        }

        // Both outcomes must be common, or the run shows little.
        Assert.InRange(accepted, Rounds / 10, Rounds * 9 / 10);
    }

    private static string Damage(string text, Random random)
    {
        var (words, lines, at) = (Word.Matches(text), text.Split('\n').ToList(), random.Next(text.Length + 1));
        switch (words.Count == 0 ? 0 : random.Next(10))
        {
            case 0:
                return text.Insert(at, Fragments[random.Next(Fragments.Length)]);
            case 1:
                return random.Next(8) == 0
                    ? text[..at]
                    : text.Remove(at, Math.Min(random.Next(1, 6), text.Length - at));
            case 2:
                lines.Insert(random.Next(lines.Count), lines[random.Next(lines.Count)]);
                return string.Join('\n', lines);
            case 3:
                lines.RemoveAt(random.Next(lines.Count));
                return string.Join('\n', lines);
            case var kind:
                var word = words[random.Next(words.Count)];
                return text.Remove(word.Index, word.Length)
                    .Insert(
                        word.Index,
                        kind < 7 ? Words[random.Next(Words.Length)] : words[random.Next(words.Count)].Value
                    );
        }
    }
}
