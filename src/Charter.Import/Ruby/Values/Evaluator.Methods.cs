using Humanizer;

namespace Charter.Import.Ruby;

// The few methods of Ruby's own classes that rule files use to build names and lists. None of them changes its
// receiver.
internal sealed partial class Evaluator
{
    public static RubyValue Combine(RubyValue left, string sign, RubyValue right) =>
        (left, sign, right) switch
        {
            (_, "==" or "!=", _) when IsScalar(left) && IsScalar(right) => new BooleanValue(
                left == right == (sign == "==")
            ),
            (NumberValue a, "+" or "-" or "*", NumberValue b) => Calculate(a.Value, sign, b.Value),
            (StringValue a, "+", StringValue b) => new StringValue(a.Text + b.Text),
            (ListValue a, "+", ListValue b) => new ListValue([.. a.Items, .. b.Items]),
            (ListValue a, "-" or "|" or "&", ListValue b) when a.Items.Concat(b.Items).All(IsScalar) => new ListValue(
                sign switch
                {
                    "-" => [.. Without(a.Items, [.. b.Items])],
                    "|" => [.. a.Items.Union(b.Items)],
                    _ => [.. a.Items.Intersect(b.Items)],
                }
            ),
            _ => Unknown,
        };

    /// <summary>The scope of one round of a block, or null if its parameters cannot be filled.</summary>
    public static Scope? Bind(BlockNode block, RubyValue item, Scope outer, bool ownScope = true)
    {
        if (block.Parameters is not { } names || (names.Count > 1 && item is UnknownValue or ConstantValue))
        {
            return null;
        }

        var scope = ownScope ? new Scope(outer) : outer;
        var values = names.Count > 1 && item is ListValue list ? list.Items : [item];
        foreach (var (index, name) in names.Index())
        {
            Action<string, RubyValue> set = ownScope ? scope.Declare : scope.Assign;
            set(name, index < values.Count ? values[index] : NilValue.Instance);
        }

        return scope;
    }

    /// <summary>What a loop over the value would visit, or null if it is no array or hash.</summary>
    public static IReadOnlyList<RubyValue>? ItemsOf(RubyValue value) =>
        value switch
        {
            ListValue list => list.Items,
            HashValue hash => [.. hash.Entries.Select(entry => new ListValue([entry.Key, entry.Value]))],
            _ => null,
        };

    private static RubyValue Calculate(decimal left, string sign, decimal right)
    {
        // Ruby's fractions are binary, so their sums are not those of decimals.
        static bool IsExact(decimal number) => number.Scale == 0 && Math.Abs(number) < 1_000_000_000;

        if (!IsExact(left) || !IsExact(right))
        {
            return Unknown;
        }

        return new NumberValue(
            sign switch
            {
                "+" => left + right,
                "-" => left - right,
                _ => left * right,
            }
        );
    }

    private static IEnumerable<RubyValue> Without(IEnumerable<RubyValue> items, HashSet<RubyValue> unwanted) =>
        items.Where(item => !unwanted.Contains(item));

    private static RubyValue Plain(RubyValue receiver, string name) =>
        (receiver, name) switch
        {
            (_, "freeze") => receiver,
            (ListValue list, "dup" or "clone") => new ListValue(list.Items),
            (TextValue text, "to_sym" or "intern") => new SymbolValue(text.Text),
            (_, "to_s") when AsText(receiver) is { } text => new StringValue(text),
            (TextValue text, "downcase") => text with { Text = text.Text.ToLowerInvariant() },
            (TextValue text, "upcase") => text with { Text = text.Text.ToUpperInvariant() },
            (TextValue { Text: [var first, .. var rest] } text, "capitalize") => text with
            {
                Text = char.ToUpperInvariant(first) + rest.ToLowerInvariant(),
            },
            (StringValue text, "strip") => new StringValue(text.Text.Trim()),
            (StringValue text, "squish") => new StringValue(
                string.Join(' ', text.Text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
            ),
            (StringValue text, "pluralize") => new StringValue(Inflection.Plural(text.Text)),
            (StringValue text, "singularize") => new StringValue(Inflection.Singular(text.Text)),
            (StringValue text, "humanize") => new StringValue(text.Text.Humanize(LetterCasing.Sentence)),
            (StringValue text, "titleize") => new StringValue(text.Text.Humanize(LetterCasing.Title)),
            (ListValue, "to_a") => receiver,
            (ListValue list, "flatten") => new ListValue([.. ListValue.Flatten(list.Items)]),
            (ListValue list, "uniq") when list.Items.All(IsScalar) => new ListValue([.. list.Items.Distinct()]),
            (ListValue { Items: [var first, ..] }, "first") when first is not UnknownValue => first,
            (ListValue { Items: [.., var last] }, "last") => last,
            (HashValue hash, "keys") => new ListValue([.. hash.Entries.Select(entry => entry.Key)]),
            (HashValue hash, "values") => new ListValue([.. hash.Entries.Select(entry => entry.Value)]),
            _ => Unknown,
        };

    private RubyValue Call(RubyValue receiver, CallNode call, Scope scope)
    {
        if (receiver is UnknownValue)
        {
            return Unknown;
        }

        if (receiver is ConstantValue constant)
        {
            return Call(constant, call, scope);
        }

        if (call.Name is "map" or "collect" && ItemsOf(receiver) is { } items)
        {
            return Map(items, call, scope);
        }

        if (call.Block is not null)
        {
            return Unknown;
        }

        return (receiver, call.Name, EvaluateAll(call.Arguments, scope)) switch
        {
            (_, _, []) => Plain(receiver, call.Name),
            (ListValue list, "include?", [var item]) when IsScalar(item) && list.Items.All(IsScalar) =>
                new BooleanValue(list.Items.Contains(item)),
            (HashValue hash, "[]", [var key]) when IsScalar(key) => Lookup(hash, key),
            (HashValue hash, "merge", [HashValue more]) => Merge(hash, more),
            _ => Unknown,
        };
    }

    private RubyValue Call(ConstantValue constant, CallNode call, Scope scope)
    {
        if (!ConstantParts.HoldsData(constant))
        {
            return Unknown;
        }

        if (call.Name is "map" or "collect" && call.MethodOnEach is { } method)
        {
            return ConstantParts.Map(constant, method);
        }

        return call.Block is null ? ConstantParts.Of(constant, call.Name, EvaluateAll(call.Arguments, scope)) : Unknown;
    }

    private static RubyValue Lookup(HashValue hash, RubyValue key) =>
        hash.Entries.FirstOrDefault(entry => entry.Key == key)?.Value ?? NilValue.Instance;

    private static HashValue Merge(HashValue hash, HashValue more) =>
        new([.. more.Entries.Concat(hash.Entries).DistinctBy(entry => entry.Key)]);

    private RubyValue Map(IReadOnlyList<RubyValue> items, CallNode call, Scope scope)
    {
        if (call is { Arguments: [], Block: { Children: [var body] } block })
        {
            RubyValue Run(RubyValue item) => Bind(block, item, scope) is { } inner ? Evaluate(body, inner) : Unknown;

            return new ListValue([.. items.Select(Run)]);
        }

        var passed = call.Arguments is [OperatorNode { Name: "&", Children: [var method] }] ? method : null;
        if (passed is not null && Evaluate(passed, scope) is SymbolValue name)
        {
            return new ListValue([.. items.Select(item => Plain(item, name.Text))]);
        }

        return Unknown;
    }
}
