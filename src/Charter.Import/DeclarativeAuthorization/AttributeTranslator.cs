using Charter.Import.Conditions;
using Charter.Import.Ruby;

namespace Charter.Import.DeclarativeAuthorization;

/// <summary>Translates one pair of an <c>if_attribute</c>, with all that is nested in it.</summary>
internal sealed class AttributeTranslator(RubyFile file, Evaluator values, ImportReport report)
{
    /// <summary>Why the last pair could not be translated.</summary>
    public string Reason { get; private set; } = "";

    /// <summary>A name for the relation that stands for a pair.</summary>
    public static string NameFor(HashEntry entry) =>
        entry.Key is TextValue { Text: var key } && Inflection.Member(key) is not null
            ? key.Trim('_', '?').ToLowerInvariant() + "_matches"
            : "attribute_matches";

    public Clause? Translate(HashEntry entry)
    {
        Reason = "a policy cannot spell this value";
        return Translate(entry, Operand.Record, Variables.None)?.Clause;
    }

    private static Operand? Root(RubyNode node) =>
        node switch
        {
            CallNode { Receiver: null, Name: "user", IsPlain: true } => Operand.User,
            CallNode { Receiver: ConstantNode { Path: "Authorization" }, Name: "current_user", IsPlain: true } =>
                Operand.User,
            CallNode { Receiver: null, Name: "object", IsPlain: true } => Operand.Record,
            _ => null,
        };

    // What Ruby would see as nil, a policy also sees when the record on the way is missing.
    private static bool NeedsValue(Collection collection) =>
        collection is not (ListedCollection or PathCollection { Attribute: not (null or "id") })
        || (collection is ListedCollection listed && listed.Items.All(item => item.Nilness == Nilness.Never));

    private Test? Translate(HashEntry entry, Operand owner, Variables variables)
    {
        if (entry.Key is not TextValue { Text: var key } || owner.Member(key) is not { } member)
        {
            return null;
        }

        // The caller sees to it that the owner is there.
        var attribute = member with { Reachable = Clause.True };
        WarnOfSymbol(entry);
        switch (entry.Value)
        {
            case HashValue nested:
                return Nested(key, attribute, nested, variables);
            case ListValue { Items: [SymbolValue, ..] }:
                Reason = "the gem takes a bare array of symbols for an operator and fails";
                return null;
            case ListValue list:
                return OperandReader.Listed(list) is { } listed
                    ? new(listed.Includes(attribute, variables).Holds, NeedsValue(listed))
                    : null;
            case DeferredValue
            {
                Call:
                { Name: not "id_in_scope", Arguments: [], Block: { Parameters: [], Children: [] or [_] } block } call
            } deferred:
                var reader = new OperandReader(node => Known(node, deferred.Scope), Root);
                var value = block.Children.FirstOrDefault()
                    ?? new LiteralNode(block.Start, block.End, NilValue.Instance);
                return Apply(
                    call.Name,
                    attribute,
                    PathCollection.Of(owner with { Exists = Clause.True }, key),
                    value,
                    reader,
                    variables
                );
            case DeferredValue { Call.Name: "id_in_scope" }:
                Reason = "id_in_scope runs a query";
                return null;
            case DeferredValue { Call: { Block: null, Arguments: [] } bare }:
                Reason = $"'{bare.Name}' has no block, since 'do' binds to 'if_attribute'";
                return null;
            default:
                return Operand.Of(entry.Value) is { } literal ? Is(attribute, literal) : null;
        }
    }

    private static Test Is(Operand attribute, Operand value) =>
        new(RubyTest.Equal(attribute, value).Holds, value.Nilness is Nilness.Never or Nilness.OfUser);

    private static Test? Apply(
        string name,
        Operand attribute,
        PathCollection? attributes,
        RubyNode node,
        OperandReader reader,
        Variables variables
    )
    {
        if (name is "is_in" or "is_not_in" or "intersects_with")
        {
            return reader.Collection(node) is not { } collection
                ? null
                : name switch
                {
                    "is_in" => new(collection.Includes(attribute, variables).Holds, NeedsValue(collection)),
                    "is_not_in" => new(collection.Includes(attribute, variables).Fails, false),
                    _ => attributes is null ? null : new(attributes.Intersects(collection, variables), true),
                };
        }

        return reader.Value(node) is not { } value
            ? null
            : name switch
            {
                "is" => Is(attribute, value),
                "is_not" => new(RubyTest.Equal(attribute, value).Fails, value.Nilness == Nilness.Always),
                "contains" => attributes is null ? null : new(attributes.Includes(value, variables).Holds, true),
                "does_not_contain" => attributes is null
                    ? null
                    : new(attributes.Includes(value, variables).Fails, false),
                _ => new(
                    RubyTest
                        .Order(
                            attribute,
                            name switch
                            {
                                "lt" => "<",
                                "lte" => "<=",
                                "gt" => ">",
                                _ => ">=",
                            },
                            value
                        )
                        .Holds,
                    true
                ),
            };
    }

    // `any` fits a reference and a collection alike, and fails on nil as the gem does. A plain path reads better, and
    // is the same for a reference as long as one of the tests fails without it.
    private Test? Nested(string key, Operand association, HashValue tests, Variables variables)
    {
        var variable = variables.For(association.Text);
        var plain = Inflection.NamesOne(key) && tests.Entries.Any(entry => NeedsOwner(entry, variables));
        var (owner, inScope) = plain
            ? (association, variables)
            : (association.Element(variable), variables.With(variable));
        var parts = tests.Entries.Select(entry => Translate(entry, owner, inScope)).ToList();
        if (parts.Contains(null))
        {
            return null;
        }

        var body = Clause.And(parts.Select(part => part!.Clause));
        return new(plain ? body : association.Any(variable, _ => body), true);
    }

    private bool NeedsOwner(HashEntry entry, Variables variables) =>
        entry.Value is HashValue || Translate(entry, Operand.Record, variables) is { NeedsOwner: true };

    // Inside a value's block the gem's own calls do not exist, so the evaluator must not meet one.
    private RubyValue Known(RubyNode node, Scope scope)
    {
        var parts = node.Tree().ToList();
        values.CountWork(parts.Count, node);
        return parts.Exists(part => part is CallNode { Receiver: null })
            ? UnknownValue.Instance
            : values.Evaluate(node, scope);
    }

    private void WarnOfSymbol(HashEntry entry)
    {
        var value = entry.Value is DeferredValue { Call.Block.Children: [var only] } deferred
            ? Known(only, deferred.Scope)
            : entry.Value as SymbolValue ?? (RubyValue)NilValue.Instance;
        if (ListValue.Flatten([value]).OfType<SymbolValue>().FirstOrDefault() is { } symbol)
        {
            report.Warn(
                ImportCode.Assumed,
                file.Input.PlaceOf(entry.Node.Start),
                $"The symbol :{symbol.Text} is written as a string, which also names an enum member. "
                    + "Check the rule if the attribute is a string: in Ruby that never equals a symbol."
            );
        }
    }

    /// <summary>A condition, and whether it is false when the record that owns the attribute is missing.</summary>
    private sealed record Test(Clause Clause, bool NeedsOwner);
}
