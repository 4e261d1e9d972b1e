using System.Runtime.CompilerServices;
using Charter.Import.Conditions;
using Charter.Import.Ruby;

namespace Charter.Import.AnnotationSecurity;

/// <summary>
/// Translates the string or block of one definition. Its methods return null for Ruby that a policy cannot say.
/// </summary>
/// <param name="definition">The right or relation.</param>
/// <param name="refer">
/// Gives the test of another rule by its name, on the record or at the end of a path from it.
/// </param>
internal sealed class BodyTranslator(Definition definition, Func<string, string?, RubyTest?> refer)
{
    private Operand _user = definition.RequiresUser ? Operand.SignedInUser : Operand.User;
    private Variables _variables = Variables.None;

    public RubyTest? Translate()
    {
        var precondition =
            definition.Is is null ? RubyTest.Exact(Clause.True)
            : _user.Member("is_" + definition.Is) is { } flag ? RubyTest.IsTrue(flag)
            : null;
        return precondition is not null && (definition.As is null ? Body() : AsRole(definition.As)) is { } body
            ? RubyTest.And(precondition, body)
            : null;
    }

    private static RubyTest? Join(string sign, RubyTest? left, RubyTest? right) =>
        left is null || right is null ? null
        : sign == "&&" ? RubyTest.And(left, right)
        : RubyTest.Or(left, right);

    // The block runs for each object that user.as_role returns, be that none, one or many.
    private RubyTest? AsRole(string role)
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

    private RubyTest? Body() =>
        definition.Block switch
        {
            null => definition.Condition is null ? RubyTest.Exact(Clause.True) : Test(definition.Condition),
            { Parameters: null or { Count: > 2 } } => null,
            { Children: [] } => RubyTest.Exact(Clause.False),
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

    private RubyTest? Test(RubyNode node)
    {
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw ImportException.TooLarge(definition.Place);
        }

        return node switch
        {
            SequenceNode { Children: [var only] } => Test(only),
            LiteralNode { Value: BooleanValue or NilValue } literal => RubyTest.Exact(
                Evaluator.Truth(literal.Value) == true ? Clause.True : Clause.False
            ),
            OperatorNode { Name: "!", Children: [var operand] } => Test(operand)?.Not(),
            OperatorNode { Name: "&&" or "||", Children: [var left, var right] } junction => Join(
                junction.Name,
                Test(left),
                Test(right)
            ),
            OpaqueNode { Keyword: "self" } when definition.Block is null => refer("self", null),
            CallNode { Receiver: null, IsPlain: true } call => refer(call.Name, null),
            CallNode { Receiver: null, Name: ConditionString.OnPath, Arguments: [TextNode rule, TextNode path] } =>
                refer(TextOf(rule), TextOf(path)),
            _ => definition.Block is null ? null : Comparison(node, new(definition.Known, Root)),
        };
    }

    private static string TextOf(TextNode node) =>
        node.Children is [LiteralNode { Value: TextValue text }] ? text.Text : "";

    private RubyTest? Comparison(RubyNode node, OperandReader reader)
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
                        "==" => RubyTest.Equal(left, right),
                        "!=" => RubyTest.Equal(left, right).Not(),
                        _ => RubyTest.Order(left, comparison.Name, right),
                    };
            case CallNode { Name: "nil?", IsPlain: true, Receiver: { } subject }:
                return reader.Value(subject) is not { IsFixed: false } value ? null
                    : value.Nilness == Nilness.Never ? RubyTest.Exact(value.Exists).FailsOnlyIf(value.Reachable).Not()
                    : RubyTest.Equal(value, Operand.Of(NilValue.Instance)!);
            case CallNode { Name: "include?" or "member?", Receiver: { } source, Arguments: [var item], Block: null }:
                return reader.Value(item) is { } sought
                    ? reader.Collection(source)?.Includes(sought, _variables)
                    : null;
            case CallNode { Receiver: not null }:
                return reader.Value(node) is { Nilness: Nilness.OfRecord or Nilness.OfUser } flag
                    ? RubyTest.IsTrue(flag)
                    : null;
            default:
                return Root(node) is { } root ? RubyTest.Exact(root.Exists) : null;
        }
    }
}
