using System.Text.RegularExpressions;
using Charter.Import.Conditions;
using Charter.Import.Ruby;

namespace Charter.Import.DeclarativeAuthorization;

/// <summary>What a relation is asked of: the record, or an element of one of its collections.</summary>
/// <param name="Variable">The element's name in the condition; null for the record.</param>
/// <param name="Type">The element's type; null for the record.</param>
/// <param name="Keys">The associations that lead from there to the attribute.</param>
internal sealed record RelationOwner(string? Variable, string? Type, IReadOnlyList<string> Keys)
{
    public static RelationOwner Record { get; } = new(null, null, []);

    public RelationOwner Inside(string key) => this with { Keys = [.. Keys, key] };
}

/// <summary>A test that a policy cannot spell, the keys around it that are left to write with it, and why.</summary>
internal sealed record UntranslatableTest(HashEntry Entry, IReadOnlyList<string> Keys, string Reason);

/// <summary>
/// Makes a relation without a body for each piece of Ruby that is left to write, and names it after that.
/// </summary>
internal sealed partial class RelationsToWrite
{
    private const int FewWords = 3;
    private const int MostWords = 8;
    private const int LongestName = 80;

    // They say how Ruby gets at a value, and not which value it is.
    private static readonly HashSet<string> Filler =
    [
        "if_attribute",
        "map",
        "collect",
        "pluck",
        "where",
        "all",
        "uniq",
        "to_a",
        "do",
        "end",
    ];

    private readonly Dictionary<(string? Type, string Ruby), PolicyRelation> _relations = [];
    private readonly Dictionary<string, int> _names = [];

    [GeneratedRegex(@"[A-Za-z0-9_]+")]
    private static partial Regex Word { get; }

    [GeneratedRegex(@"(?<=[a-z0-9])(?=[A-Z])")]
    private static partial Regex Hump { get; }

    /// <summary>The test for one pair of an <c>if_attribute</c>.</summary>
    public Clause ForPair(HashEntry entry, UntranslatableTest cause, RelationOwner owner, Evaluator values)
    {
        var ruby = values.File.Quote(entry.Node);
        ruby[0] = string.Concat(owner.Keys.Select(key => $":{key} => {{ ")) + ruby[0];
        ruby[^1] += string.Concat(owner.Keys.Select(_ => " }"));

        var test = cause.Entry;
        List<string> keys = [.. owner.Keys, .. cause.Keys, KeyOf(test)];

        var call = (test.Value as DeferredValue)?.Call;
        var sign = call?.Name switch
        {
            null => test.Value is ListValue ? "in" : "is",
            "is_in" or "id_in_scope" => "in",
            "is_not_in" => "not_in",
            var name => name,
        };
        var value = call?.Block ?? test.Node.Children[^1];
        var source = new Source(entry.Node, entry.Scope, values, [.. keys.TakeLast(2), sign], value);
        var relation = Declare(owner.Type, source, ruby, cause.Reason);
        var text = owner.Variable is null ? relation.Name : $"{relation.Name} of {owner.Variable}";
        return Clause.Flag(text, testsRecord: true, relation);
    }

    /// <summary>The test for a statement in a rule's block that was not followed.</summary>
    public Clause ForStatement(GemCondition condition, Evaluator values)
    {
        var source = new Source(condition.Node, condition.Scope, values, ["condition"], condition.Node);
        var relation = Declare(
            null,
            source,
            values.File.Quote(condition.Node),
            "it cannot be followed without running Ruby"
        );
        return Clause.Flag(relation.Name, testsRecord: true, relation);
    }

    private static string KeyOf(HashEntry entry) =>
        entry.Key is TextValue key && Inflection.Member(key.Text) is not null ? key.Text : "attribute";

    /// <summary>The variables that the Ruby reads. In a loop, they make it mean something else in each round.</summary>
    private static SortedDictionary<string, string> VariablesOf(Source source)
    {
        var variables = new SortedDictionary<string, string>(StringComparer.Ordinal);
        var names = source.Node.Tree().Select(part => (part as LocalNode)?.Name ?? (part as ConstantNode)?.Path);
        foreach (var name in names.OfType<string>().Distinct())
        {
            if (source.Scope.Find(name) is { } value and not UnknownValue && !source.Values.IsInvalidated(value))
            {
                variables[name] = Evaluator.Inspect(value);
            }
        }

        return variables;
    }

    private static string Join(IEnumerable<string> words)
    {
        var parts = words
            .SelectMany(word => Word.Matches(Hump.Replace(word, "_")))
            .Select(match => match.Value.Trim('_'));
        var name = string.Join('_', parts.Where(part => part.Length > 0)).ToLowerInvariant();
        name = name[..Math.Min(name.Length, LongestName)];

        // No keyword of a policy has an underscore, but for one.
        var isUsable = char.IsAsciiLetter(name[0]) && name.Contains('_') && name != "signed_in";
        return isUsable ? name : "test_" + name;
    }

    private PolicyRelation Declare(string? type, Source source, List<string> ruby, string reason)
    {
        var variables = VariablesOf(source);
        ruby.AddRange(variables.Select(variable => $"where {variable.Key} = {variable.Value}"));
        source.Values.CountWork(ruby.Sum(line => line.Length), source.Node);

        // A statement that was not followed may mean something else in each place.
        var place = source.Values.File.Input.PlaceOf(source.Node.Start);
        var key = (type, (source.Node is PairNode ? "" : $"{place}:") + string.Join('\n', ruby));
        if (!_relations.TryGetValue(key, out var relation))
        {
            relation = new(NameFor(source, variables), place)
            {
                Ruby = ruby,
                Reason = reason,
                Type = type,
            };
            _relations.Add(key, relation);
        }

        return relation;
    }

    private string NameFor(Source source, SortedDictionary<string, string> variables)
    {
        var text = source.Values.File.Input.Text[source.Value.Start..source.Value.End];
        var words = Word.Matches(text)
            .Select(match => variables.GetValueOrDefault(match.Value) ?? match.Value)
            .Where(word => !Filler.Contains(word))
            .Take(MostWords)
            .ToList();

        // More words are taken only to tell one relation from another, and a number only if they do not.
        var name = "";
        for (var count = FewWords; count <= MostWords; count++)
        {
            name = Join([.. source.Prefix, .. words.Take(count)]);
            if (_names.TryAdd(name, 1))
            {
                return name;
            }
        }

        string numbered;
        do
        {
            _names[name]++;
            numbered = $"{name}_{_names[name]}";
        } while (!_names.TryAdd(numbered, 1));

        return numbered;
    }

    /// <summary>The Ruby of a relation. Its name is made of the prefix and the first words of the value.</summary>
    private sealed record Source(RubyNode Node, Scope Scope, Evaluator Values, List<string> Prefix, RubyNode Value);
}
