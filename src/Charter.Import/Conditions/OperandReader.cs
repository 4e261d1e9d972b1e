using Charter.Import.Ruby;
using Charter.Language.Text;

namespace Charter.Import.Conditions;

/// <summary>Reads the Ruby values that a policy can spell too. Each method returns null for any other.</summary>
/// <param name="known">Gives the value of literals and of the file's variables.</param>
/// <param name="root">Gives the operand where a path starts: the user or the record.</param>
internal sealed class OperandReader(Func<RubyNode, RubyValue> known, Func<RubyNode, Operand?> root)
{
    // Methods of Ruby and Active Record, which no property of a C# class stands for.
    private static readonly HashSet<string> NotAttributes =
    [
        "all",
        "any?",
        "beginning_of_day",
        "beginning_of_month",
        "beginning_of_week",
        "beginning_of_year",
        "blank?",
        "class",
        "collect",
        "compact",
        "count",
        "distinct",
        "downcase",
        "dup",
        "each",
        "empty?",
        "end_of_day",
        "end_of_month",
        "end_of_week",
        "end_of_year",
        "exists?",
        "first",
        "flatten",
        "ids",
        "keys",
        "last",
        "length",
        "many?",
        "map",
        "max",
        "min",
        "new_record?",
        "nil?",
        "none?",
        "persisted?",
        "presence",
        "present?",
        "reload",
        "reverse",
        "role_symbols",
        "size",
        "sort",
        "split",
        "strip",
        "sum",
        "uniq",
        "upcase",
        "values",
        "zero?",
    ];

    // The symbols and the parts of constants that have been written, for which the reader must check something.
    private readonly List<RubyValue> _written = [];

    public Operand? Value(RubyNode node)
    {
        node = Unwrap(node);
        return root(node) ?? Value(known(node)) ?? new TimeReader(Path, known).Read(node) ?? Path(node);
    }

    public Operand? Value(RubyValue value)
    {
        var operand = value is ConstantValue { IsList: true } ? null : Operand.Of(value);
        if (operand is not null)
        {
            _written.Add(value);
        }

        return operand;
    }

    public Collection? Collection(RubyNode node)
    {
        node = Unwrap(node);
        return Collection(known(node))
            ?? node switch
            {
                ArrayNode => Listed(node.Children.Select(Value)),
                OperatorNode { Name: ".." or "...", Children: [var from, var to] } range => Range(
                    from,
                    to,
                    range.Name == ".."
                ),
                CallNode { Receiver: { } owner } call => Collection(owner, call),
                _ => null,
            };
    }

    public Collection? Collection(RubyValue value)
    {
        if (value is ListValue list)
        {
            return Listed(list.Items.Select(Value));
        }

        if (value is not ConstantValue || Operand.Of(value) is not { } constant)
        {
            return null;
        }

        _written.Add(value);
        return new PathCollection(constant);
    }

    /// <summary>The Ruby without its brackets, and without the branch for when there is no record.</summary>
    public RubyNode Unwrap(RubyNode node) =>
        node switch
        {
            SequenceNode { Children: [var only] } => Unwrap(only),
            ConditionalNode choice
                when AsksForRecord(choice.Test) is { } holds
                    && (holds ? choice.Then : choice.Otherwise) is { } branch => Unwrap(branch),
            _ => node,
        };

    /// <summary>For a test of whether there is a record: its answer. Null for any other test.</summary>
    public bool? AsksForRecord(RubyNode test) =>
        test switch
        {
            SequenceNode { Children: [var only] } => AsksForRecord(only),
            OperatorNode { Name: "!", Children: [var operand] } => !AsksForRecord(operand),
            OperatorNode { Name: "==", Children: [var subject, LiteralNode { Value: NilValue }] } => !IsThere(subject),
            OperatorNode { Name: "!=", Children: [var subject, LiteralNode { Value: NilValue }] } => IsThere(subject),
            CallNode { Name: "nil?" or "blank?", IsPlain: true, Receiver: { } subject } => !IsThere(subject),
            CallNode { Name: "present?", IsPlain: true, Receiver: { } subject } => IsThere(subject),
            _ => IsThere(test),
        };

    /// <summary>Reports what was taken for granted in the values that have been read.</summary>
    public void WarnOfAssumptions(Location place, ImportReport report)
    {
        if (_written.OfType<SymbolValue>().FirstOrDefault() is { } symbol)
        {
            report.Warn(
                ImportCode.Assumed,
                place,
                $"The symbol :{symbol.Text} is written as a string, which also names an enum member. "
                    + "Check the rule if the attribute is a string: in Ruby that never equals a symbol."
            );
        }

        foreach (var part in _written.OfType<ConstantValue>().Where(constant => constant.Source != constant.Path))
        {
            report.Warn(
                ImportCode.Assumed,
                place,
                $"{part.Source} is written as {Operand.Of(part)!.Text}. "
                    + "Give the C# class a constant or static readonly field of that name and value."
            );
        }
    }

    private static ListedCollection? Listed(IEnumerable<Operand?> items)
    {
        var all = items.ToList();
        return all.Contains(null) ? null : new(all!);
    }

    public static bool IsAttribute(string name) =>
        !NotAttributes.Contains(name) && !name.StartsWith("to_", StringComparison.Ordinal);

    private static bool CrossesCollection(RubyNode node) =>
        node is CallNode { Receiver: { } owner } call && (Inflection.IsPlural(call.Name) || CrossesCollection(owner));

    private bool? IsThere(RubyNode subject) =>
        root(subject) switch
        {
            { Nilness: Nilness.Always } => false,
            var operand when operand == Operand.Record => true,
            _ => null,
        };

    /// <summary>The user, the record, or an attribute that a path from them leads to.</summary>
    private Operand? Path(RubyNode node)
    {
        node = Unwrap(node);
        if (root(node) is { } start)
        {
            return start;
        }

        if (node is not CallNode { Receiver: { } owner } call || AttributeOf(call) is not { } name)
        {
            return null;
        }

        return name.EndsWith("_ids", StringComparison.Ordinal) ? null : Path(owner)?.Member(name);
    }

    // Strings have no order in a policy.
    private RangeCollection? Range(RubyNode from, RubyNode to, bool includesEnd) =>
        Value(from) is { } low && known(from) is not TextValue && Value(to) is { } high
            ? new(low, high, includesEnd)
            : null;

    private Collection? Collection(RubyNode owner, CallNode call)
    {
        if (call is { IsPlain: true, Name: "to_a" or "all" or "uniq" or "to_set" or "distinct" or "sort" })
        {
            return Collection(owner);
        }

        if (ProjectionOf(call) is { } attribute)
        {
            var records = Collection(owner) as PathCollection;
            var fits = records is { Attribute: null, Path.IsFixed: false } && Inflection.Member(attribute) is not null;
            return fits ? records! with { Attribute = attribute } : null;
        }

        // What follows a collection, as in user.posts.published, is a query.
        if (AttributeOf(call) is not { } name || CrossesCollection(owner))
        {
            return null;
        }

        return Path(owner) is { } value ? PathCollection.Of(value, name) : null;
    }

    private string? AttributeOf(CallNode call)
    {
        var name = call switch
        {
            { IsPlain: true } => call.Name,
            { Name: "try", Arguments: [var method], Block: null } => (known(method) as SymbolValue)?.Text,
            _ => null,
        };
        return name is not null && IsAttribute(name) ? name : null;
    }

    private string? ProjectionOf(CallNode call)
    {
        var attribute = call switch
        {
            { Name: "ids", IsPlain: true } => "id",
            { Name: "pluck", Arguments: [var column], Block: null } => (known(column) as TextValue)?.Text,
            { Name: "map" or "collect" } => call.MethodOnEach,
            _ => null,
        };
        return attribute is not null && IsAttribute(attribute) ? attribute : null;
    }
}
