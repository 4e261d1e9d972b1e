using Charter.Import.Conditions;
using Charter.Import.Ruby;

namespace Charter.Import.DeclarativeAuthorization;

/// <summary>A condition, and whether it is false when the record that owns the attribute is missing.</summary>
internal sealed record AttributeTest(Clause Clause, bool NeedsOwner);

/// <summary>Translates the test of one attribute: a plain value, or <c>is</c>, <c>contains</c> and the like.</summary>
internal sealed class OperatorTranslator(Evaluator values, ImportReport report)
{
    public static string WhyNot(RubyValue value) =>
        value switch
        {
            ListValue { Items: [SymbolValue, ..] } => "the gem takes a bare array of symbols for an operator and fails",
            DeferredValue { Call.Name: "id_in_scope" } => "id_in_scope runs a query",
            DeferredValue { Call: { IsPlain: true } bare } =>
                $"'{bare.Name}' has no block, since 'do' binds to 'if_attribute'",
            _ => "a policy cannot spell this value",
        };

    /// <summary>The test, or null if a policy cannot spell it. The caller sees to it that the owner is there.</summary>
    public AttributeTest? Translate(HashEntry entry, Operand owner, Variables variables)
    {
        var key = ((TextValue)entry.Key).Text;
        var scope = (entry.Value as DeferredValue)?.Scope ?? entry.Scope;
        var reader = new OperandReader(node => Known(node, scope), Root);
        var attribute = new Attribute(
            owner.Member(key)! with
            {
                Reachable = Clause.True,
            },
            PathCollection.Of(owner with { Exists = Clause.True }, key),
            variables
        );
        var test = entry.Value is DeferredValue deferred
            ? Apply(deferred.Call, attribute, reader)
            : Bare(entry.Value, attribute, reader);
        if (test is not null)
        {
            reader.WarnOfAssumptions(values.File.Input.PlaceOf(entry.Node.Start), report);
        }

        return test;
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

    private static AttributeTest? Bare(RubyValue value, Attribute attribute, OperandReader reader) =>
        value switch
        {
            ListValue { Items: [SymbolValue, ..] } => null,
            ListValue or ConstantValue { IsList: true } => IsIn(attribute, reader.Collection(value)),
            _ => reader.Value(value) is { } literal ? Is(attribute, literal) : null,
        };

    private static AttributeTest? Apply(CallNode call, Attribute attribute, OperandReader reader)
    {
        if (call is not { Arguments: [], Block: { Parameters: [], Children: [] or [_] } block })
        {
            return null;
        }

        var node = block.Children.FirstOrDefault() ?? new LiteralNode(block.Start, block.End, NilValue.Instance);
        return call.Name switch
        {
            "id_in_scope" => null,
            "is_in" => IsIn(attribute, reader.Collection(node)),
            "is_not_in" => IsNotIn(attribute, reader.Collection(node)),
            "intersects_with" => Intersects(attribute, reader.Collection(node)),
            "lt" => Order(attribute, "<", node, reader),
            "lte" => Order(attribute, "<=", node, reader),
            "gt" => Order(attribute, ">", node, reader),
            "gte" => Order(attribute, ">=", node, reader),
            _ => reader.Value(node) is { } value ? Apply(call.Name, attribute, value) : null,
        };
    }

    private static AttributeTest? Apply(string name, Attribute attribute, Operand value)
    {
        if (name is "is" or "is_not")
        {
            return name == "is"
                ? Is(attribute, value)
                : new(RubyTest.Equal(attribute.Value, value).Fails, value.Nilness == Nilness.Always);
        }

        if (attribute.AsCollection?.Contains(value, attribute.Variables) is not { } includes)
        {
            return null;
        }

        return name == "contains" ? new(includes.Holds, true) : new(includes.Fails, false);
    }

    private static AttributeTest Is(Attribute attribute, Operand value) =>
        new(RubyTest.Equal(attribute.Value, value).Holds, value.Nilness is Nilness.Never or Nilness.OfUser);

    private static AttributeTest? IsIn(Attribute attribute, Collection? collection) =>
        collection is null
            ? null
            : new(collection.Finds(attribute.Value, attribute.Variables).Holds, !MayHoldNil(collection));

    private static AttributeTest? IsNotIn(Attribute attribute, Collection? collection) =>
        collection is null ? null : new(collection.Finds(attribute.Value, attribute.Variables).Fails, false);

    private static AttributeTest? Intersects(Attribute attribute, Collection? collection) =>
        collection is null || attribute.AsCollection is null
            ? null
            : new(attribute.AsCollection.Intersects(collection, attribute.Variables), true);

    private static AttributeTest? Order(Attribute attribute, string sign, RubyNode node, OperandReader reader)
    {
        node = reader.Unwrap(node);
        if (
            node
            is not CallNode
            {
                Name: "max" or "min",
                IsPlain: true,
                Receiver: ArrayNode { Children: [_, ..] } array
            } extreme
        )
        {
            return reader.Value(node) is { } value
                ? new(RubyTest.Order(attribute.Value, sign, value).Holds, true)
                : null;
        }

        var bounds = array.Children.Select(reader.Value).OfType<Operand>().ToList();
        if (bounds.Count < array.Children.Length || bounds.Exists(bound => bound.Nilness == Nilness.Always))
        {
            return null;
        }

        // Above the greatest is above all, and below it is below any. Ruby fails if one of them is nil.
        var tests = bounds.Select(bound => RubyTest.Order(attribute.Value, sign, bound).Holds);
        var passesAll = extreme.Name == "max" ? sign.StartsWith('>') : sign.StartsWith('<');
        return new(
            passesAll ? Clause.And(tests) : Clause.And([.. bounds.Select(bound => bound.Exists), Clause.Or(tests)]),
            true
        );
    }

    // What Ruby would see as nil, a policy also sees when the record on the way is missing.
    private static bool MayHoldNil(Collection collection) =>
        collection switch
        {
            ListedCollection listed => listed.Items.Any(item => item.Nilness != Nilness.Never),
            _ => collection is PathCollection { Attribute: not (null or "id") },
        };

    // Inside a value's block the gem's own calls do not exist, so the evaluator must not meet one.
    private RubyValue Known(RubyNode node, Scope scope)
    {
        var parts = node.Tree().ToList();
        values.CountWork(parts.Count, node);
        return parts.Exists(part => part is CallNode { Receiver: null })
            ? UnknownValue.Instance
            : values.Evaluate(node, scope);
    }

    /// <summary>The attribute that is tested, as one value and as a collection.</summary>
    private sealed record Attribute(Operand Value, PathCollection? AsCollection, Variables Variables);
}
