using System.Runtime.CompilerServices;
using Charter.Import.Drafting;
using Charter.Import.Ruby;

namespace Charter.Import.Annotation;

/// <summary>Translates the string or block of one definition. Its methods return null for Ruby that a policy cannot say.</summary>
/// <param name="definition">The right or relation.</param>
/// <param name="refer">Gives the verdict of another rule by its name, on the record or at the end of a path from it.</param>
internal sealed class BodyTranslator(Definition definition, Func<string, string?, Verdict?> refer)
{
    private Operand _user = definition.RequiresUser ? Operand.SignedInUser : Operand.User;
    private Variables _variables = Variables.None;

    public Verdict? Translate()
    {
        var precondition =
            definition.Is is null ? Verdict.Exact(Clause.True)
            : _user.Member("is_" + definition.Is) is { } flag ? Verdict.IsTrue(flag)
            : null;
        return precondition is not null && (definition.As is null ? Body() : AsRole(definition.As)) is { } body
            ? Verdict.And(precondition, body)
            : null;
    }

    private static Verdict? Join(string sign, Verdict? left, Verdict? right) =>
        left is null || right is null ? null
        : sign == "&&" ? Verdict.And(left, right)
        : Verdict.Or(left, right);

    // The block runs for each object that user.as_role returns, be that none, one or many.
    private Verdict? AsRole(string role)
    {
        if (_user.Member("as_" + role) is not { } roles || Inflection.Member(role) is not { } name)
        {
            return null;
        }

        var variable = _variables.For(name);
        (_user, _variables) = (roles.Element(variable), _variables.With(variable));
        return Body() is { } body
            ? new(roles.Any(variable, _ => body.Holds), roles.Any(variable, _ => body.Fails.Not()).Not())
            : null;
    }

    private Verdict? Body() =>
        definition.Block switch
        {
            null => definition.Condition is null ? Verdict.Exact(Clause.True) : Test(definition.Condition),
            { Parameters: null or { Count: > 2 } } => null,
            { Children: [] } => Verdict.Exact(Clause.False),
            { Children: [var only] } => Test(only),
            _ => null,
        };

    private Operand? Root(RubyNode node) =>
        (node, definition.Block?.Parameters) switch
        {
            (LocalNode local, [var user, ..]) when local.Name == user => _user,

            // Before an action runs there is no record yet.
            (LocalNode local, [_, var record]) when local.Name == record && definition.Side == Side.Record =>
                Operand.Record,
            _ => null,
        };

    private Verdict? Test(RubyNode node)
    {
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw ImportException.TooLarge(definition.Place);
        }

        return node switch
        {
            SequenceNode { Children: [var only] } => Test(only),
            LiteralNode { Value: BooleanValue or NilValue } literal => Verdict.Exact(
                Evaluator.Truth(literal.Value) == true ? Clause.True : Clause.False
            ),
            OperatorNode { Name: "!", Children: [var operand] } => Test(operand)?.Not(),
            OperatorNode { Name: "&&" or "||", Children: [var left, var right] } junction => Join(
                junction.Name,
                Test(left),
                Test(right)
            ),
            ForeignNode { Keyword: "self" } when definition.Block is null => refer("self", null),
            CallNode { Receiver: null, IsPlain: true } call => refer(call.Name, null),
            CallNode { Receiver: null, Name: ConditionString.OnPath, Arguments: [TextNode rule, TextNode path] } =>
                refer(TextOf(rule), TextOf(path)),
            _ => definition.Block is null ? null : Comparison(node, new(definition.Known, Root)),
        };
    }

    private static string TextOf(TextNode node) =>
        node.Children is [LiteralNode { Value: TextValue text }] ? text.Text : "";

    private Verdict? Comparison(RubyNode node, OperandReader reader)
    {
        switch (node)
        {
            case OperatorNode
            {
                Name: "==" or "!=" or "<" or "<=" or ">" or ">=",
                Children: [var first, var second]
            } comparison:
                return
                    (reader.Value(first), reader.Value(second)) is not ({ } left, { } right)
                    || (left.IsFixed && right.IsFixed)
                    ? null
                    : comparison.Name switch
                    {
                        "==" => Verdict.Equal(left, right),
                        "!=" => Verdict.Equal(left, right).Not(),
                        _ => Verdict.Order(left, comparison.Name, right),
                    };
            case CallNode { Name: "nil?", IsPlain: true, Receiver: { } subject }:
                return reader.Value(subject) is not { IsFixed: false } value ? null
                    : value.Nilness == Nilness.Never ? Verdict.Exact(value.Exists).FailsOnlyIf(value.Reachable).Not()
                    : Verdict.Equal(value, Operand.Of(NilValue.Instance)!);
            case CallNode { Name: "include?" or "member?", Receiver: { } source, Arguments: [var item], Block: null }:
                return reader.Value(item) is { } sought
                    ? reader.Collection(source)?.Includes(sought, _variables)
                    : null;
            case CallNode { Receiver: not null }:
                return reader.Value(node) is { Nilness: Nilness.OfRecord or Nilness.OfUser } flag
                    ? Verdict.IsTrue(flag)
                    : null;
            default:
                return Root(node) is { } root ? Verdict.Exact(root.Exists) : null;
        }
    }
}
