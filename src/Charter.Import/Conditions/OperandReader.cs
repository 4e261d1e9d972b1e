using Charter.Import.Ruby;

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

    public Operand? Value(RubyNode node) =>
        node switch
        {
            SequenceNode { Children: [var only] } => Value(only),
            _ when root(node) is { } start => start,
            _ when Operand.Of(known(node)) is { } literal => literal,
            _ when TimeReader.Read(node, Value, known) is { } time => time,
            CallNode { Receiver: { } owner } call
                when AttributeOf(call) is { } name && !name.EndsWith("_ids", StringComparison.Ordinal) =>
                TimeReader.IsTime(owner, known) ? null : Value(owner)?.Member(name),
            _ => null,
        };

    public Collection? Collection(RubyNode node) =>
        node switch
        {
            SequenceNode { Children: [var only] } => Collection(only),
            _ when known(node) is ListValue list && Listed(list) is { } listed => listed,
            ArrayNode when node.Children.Select(Value).ToList() is var items => items.Contains(null)
                ? null
                : new ListedCollection(items!),
            OperatorNode { Name: ".." or "...", Children: [var from, var to] } range => (Value(from), Value(to))
                is ({ Text: not ['"', ..] } low, { } high)
                ? new RangeCollection(low, high, range.Name == "..")
                : null,
            ConstantNode => known(node) is ConstantValue && Value(node) is { } constant
                ? new PathCollection(constant)
                : null,
            CallNode
            {
                Receiver: { } source,
                IsPlain: true,
                Name: "to_a" or "all" or "uniq" or "to_set" or "distinct" or "sort"
            } => Collection(source),
            CallNode { Receiver: { } source } call when ProjectionOf(call) is { } attribute => Collection(source)
                is PathCollection { Attribute: null, Path.IsFixed: false } records
            && Inflection.Member(attribute) is not null
                ? records with
                {
                    Attribute = attribute,
                }
                : null,

            // What follows a collection, as in user.posts.published, is a query.
            CallNode { Receiver: { } owner } call when AttributeOf(call) is { } name && !CrossesCollection(owner) =>
                Value(owner) is { } value ? PathCollection.Of(value, name) : null,
            _ => null,
        };

    public static ListedCollection? Listed(ListValue list) =>
        list.Items.Select(Operand.Of).ToList() is var items && !items.Contains(null) ? new(items!) : null;

    private static bool IsAttribute(string name) =>
        !NotAttributes.Contains(name) && !name.StartsWith("to_", StringComparison.Ordinal);

    private static bool CrossesCollection(RubyNode node) =>
        node is CallNode { Receiver: { } owner } call && (Inflection.IsPlural(call.Name) || CrossesCollection(owner));

    private string? AttributeOf(CallNode call) =>
        call switch
        {
            { IsPlain: true } => call.Name,
            { Name: "try", Arguments: [var method], Block: null } => (known(method) as SymbolValue)?.Text,
            _ => null,
        }
            is { } name
        && IsAttribute(name)
            ? name
            : null;

    private string? ProjectionOf(CallNode call) =>
        call switch
        {
            { Name: "ids", IsPlain: true } => "id",
            { Name: "pluck", Arguments: [var column], Block: null } => (known(column) as TextValue)?.Text,
            { Name: "map" or "collect", Arguments: [OperatorNode { Name: "&", Children: [var method] }] } => (
                known(method) as SymbolValue
            )?.Text,
            {
                Name: "map" or "collect",
                Arguments: [],
                Block: { Parameters: [var name], Children: [CallNode { Receiver: LocalNode item, IsPlain: true } read] }
            } when item.Name == name => read.Name,
            _ => null,
        }
            is { } attribute
        && IsAttribute(attribute)
            ? attribute
            : null;
}
