using System.Globalization;
using Charter.Language;

namespace Charter.Import.Ruby;

/// <summary>Works out expressions made of literals and variables. All else is <see cref="UnknownValue"/>.</summary>
/// <param name="file">The file that the expressions are in.</param>
/// <param name="report">Takes the warnings.</param>
/// <param name="ownCall">Gives the value of a call without a receiver, which only the gem's language knows.</param>
internal sealed partial class Evaluator(RubyFile file, ImportReport report, Func<CallNode, Scope, RubyValue> ownCall)
{
    // Enough for the largest file without loops, and quickly used up by loops that multiply.
    private const int MaxWork = 10_000_000;

    private static readonly RubyValue Unknown = UnknownValue.Instance;

    // Arrays, hashes and strings that code which was not followed may have changed.
    private readonly HashSet<RubyValue> _invalidated = new(ReferenceEqualityComparer.Instance);
    private long _work;

    public RubyFile File => file;

    /// <summary>Whether the value counts as true in Ruby, or null if that is not known.</summary>
    public static bool? Truth(RubyValue value) =>
        value switch
        {
            UnknownValue or ConstantValue => null,
            NilValue => false,
            BooleanValue boolean => boolean.Value,
            _ => true,
        };

    /// <summary>The value as Ruby would show it.</summary>
    public static string Inspect(RubyValue value) =>
        value switch
        {
            SymbolValue symbol => ":" + symbol.Text,
            StringValue text => $"\"{text.Text}\"",
            ListValue list => $"[{string.Join(", ", list.Items.Select(Inspect))}]",
            HashValue hash => $"{{ {string.Join(", ", hash.Entries.Select(Inspect))} }}",
            ConstantValue constant => constant.Source,
            NilValue => "nil",
            _ => AsText(value) ?? "...",
        };

    public RubyValue Evaluate(RubyNode node, Scope scope)
    {
        var value = node switch
        {
            LiteralNode literal => literal.Value,
            TextNode text => Join(text, scope),
            ArrayNode => new ListValue(EvaluateAll(node.Children, scope)),
            HashNode hash => Hash(hash, scope),
            LocalNode local => scope.Find(local.Name) ?? Unknown,
            ConstantNode constant => scope.Find(constant.Path) ?? new ConstantValue(constant.Path),
            SequenceNode { Children: [var only] } => Evaluate(only, scope),
            ConditionalNode choice => Choose(choice, scope),
            OperatorNode operation => Operate(operation, scope),
            CallNode { Receiver: null } call => ownCall(call, scope),
            CallNode call => Call(Evaluate(call.Receiver, scope), call, scope),
            _ => Unknown,
        };

        file.Input.CheckNesting(value.Depth, node.Start);
        CountWork(value.Size > Limits.ConditionNodes ? MaxWork : value.Size, node);
        return IsInvalidated(value) ? Unknown : value;
    }

    /// <summary>Evaluates arguments or array items, spreading those with a <c>*</c>.</summary>
    public List<RubyValue> EvaluateAll(IEnumerable<RubyNode> nodes, Scope scope) =>
        [.. nodes.SelectMany(node => Spread(node, scope))];

    /// <summary>Counts work, and stops the import when there is too much of it.</summary>
    public void CountWork(long work, RubyNode node)
    {
        _work += work;
        if (_work > MaxWork)
        {
            throw file.Input.ExpansionError(node.Start);
        }
    }

    /// <summary>Gives up on a value, and on the values inside it, wherever they are referred to.</summary>
    public void Invalidate(RubyValue value)
    {
        if (value is ListValue or HashValue or StringValue && _invalidated.Add(value))
        {
            foreach (var part in Parts(value))
            {
                Invalidate(part);
            }
        }
    }

    public bool IsInvalidated(RubyValue value) =>
        _invalidated.Count > 0 && (_invalidated.Contains(value) || Parts(value).Any(IsInvalidated));

    private static string Inspect(HashEntry entry) => $"{Inspect(entry.Key)} => {Inspect(entry.Value)}";

    private static IEnumerable<RubyValue> Parts(RubyValue value) =>
        value switch
        {
            ListValue list => list.Items,
            HashValue hash => hash.Entries.Select(entry => entry.Value),
            _ => [],
        };

    private static bool IsScalar(RubyValue value) => value is TextValue or NumberValue or BooleanValue or NilValue;

    private static string? AsText(RubyValue value) =>
        value switch
        {
            TextValue text => text.Text,
            NumberValue number => number.Value.ToString(CultureInfo.InvariantCulture),
            BooleanValue boolean => boolean.Value ? "true" : "false",
            NilValue => "",
            _ => null,
        };

    private IReadOnlyList<RubyValue> Spread(RubyNode node, Scope scope)
    {
        if (node is not OperatorNode { Name: "*", Children: [var spread] })
        {
            return [Evaluate(node, scope)];
        }

        return Evaluate(spread, scope) switch
        {
            ListValue list => list.Items,
            TextValue text => [text],
            _ => [Unknown],
        };
    }

    private RubyValue Choose(ConditionalNode choice, Scope scope)
    {
        if (Truth(Evaluate(choice.Test, scope)) is not { } holds)
        {
            return Unknown;
        }

        var branch = holds ? choice.Then : choice.Otherwise;
        return branch is null ? NilValue.Instance : Evaluate(branch, scope);
    }

    private RubyValue Join(TextNode node, Scope scope)
    {
        var parts = node.Children.Select(part => AsText(Evaluate(part, scope))).ToList();
        if (parts.Exists(part => part is null || part.Contains(RubyLexer.UnknownCharacter)))
        {
            return Unknown;
        }

        var text = string.Concat(parts);
        return node.IsSymbol ? new SymbolValue(text) : new StringValue(text);
    }

    private RubyValue Hash(HashNode node, Scope scope)
    {
        OrderedDictionary<RubyValue, HashEntry> entries = [];
        var known = true;
        foreach (var child in node.Children)
        {
            if (child is not PairNode pair)
            {
                var spread = Evaluate(child.Children[0], scope) as HashValue;
                known &= spread is not null;
                foreach (var entry in spread?.Entries ?? [])
                {
                    entries[entry.Key] = entry;
                }

                continue;
            }

            var key = Evaluate(pair.Key, scope);
            known &= IsScalar(key);
            if (IsScalar(key) && entries.ContainsKey(key))
            {
                report.Warn(
                    ImportCode.DuplicateKey,
                    file.Input.PlaceOf(pair.Start),
                    $"The key {Inspect(key)} appears twice in this hash. As in Ruby, only the last one counts."
                );
            }

            entries[key] = new(key, Evaluate(pair.Value, scope), pair, scope);
        }

        return known ? new HashValue([.. entries.Values]) : Unknown;
    }

    private RubyValue Operate(OperatorNode node, Scope scope)
    {
        var left = Evaluate(node.Children[0], scope);
        if (node.Children.Length == 1)
        {
            return node.Name == "!" && Truth(left) is { } truth ? new BooleanValue(!truth) : Unknown;
        }

        if (node.Name is not ("&&" or "||"))
        {
            return Combine(left, node.Name, Evaluate(node.Children[1], scope));
        }

        if (Truth(left) is not { } holds)
        {
            return Unknown;
        }

        var leftDecides = node.Name == "||" ? holds : !holds;
        return leftDecides ? left : Evaluate(node.Children[1], scope);
    }
}
