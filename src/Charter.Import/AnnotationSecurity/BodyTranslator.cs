using System.Runtime.CompilerServices;
using Charter.Import.Conditions;
using Charter.Import.Ruby;
using Charter.Language;

namespace Charter.Import.AnnotationSecurity;

/// <summary>
/// Translates the string or block of one definition. Its methods return null for Ruby that a policy cannot say.
/// </summary>
internal sealed class BodyTranslator
{
    private readonly Definition _definition;
    private readonly bool _beforeAction;
    private readonly Func<string, string?, RubyTest?> _refer;
    private readonly ExtraArguments _arguments;
    private readonly ImportReport _report;
    private readonly OperandReader _reader;
    private Operand _user;
    private Variables _variables = Variables.None;

    /// <param name="definition">The right or relation.</param>
    /// <param name="beforeAction">Whether this is the gem's pass before an action, when there is no record yet.</param>
    /// <param name="refer">
    /// Gives the test of another rule by its name, on the record or at the end of a path from it.
    /// </param>
    /// <param name="arguments">Gives the input for each extra argument.</param>
    /// <param name="report">Takes the warnings.</param>
    public BodyTranslator(
        Definition definition,
        bool beforeAction,
        Func<string, string?, RubyTest?> refer,
        ExtraArguments arguments,
        ImportReport report
    )
    {
        _definition = definition;
        _beforeAction = beforeAction;
        _refer = refer;
        _arguments = arguments;
        _report = report;
        _reader = new(definition.Known, Root);
        _user = definition.RequiresUser ? Operand.SignedInUser : Operand.User;
    }

    public RubyTest? Translate()
    {
        var precondition = _definition.Is is null ? Constant(true) : HasRole(_definition.Is);
        if (precondition is null || (_definition.As is null ? Body() : AsRole(_definition.As)) is not { } body)
        {
            return null;
        }

        _arguments.Declare(_definition);
        _reader.WarnOfAssumptions(_definition.Place, _report);
        return RubyTest.And(precondition, body);
    }

    private static RubyTest Constant(bool value) => RubyTest.Exact(value ? Clause.True : Clause.False);

    private static string TextOf(TextNode node) =>
        node.Children is [LiteralNode { Value: TextValue text }] ? text.Text : "";

    private static bool Leaves(RubyNode? branch) =>
        branch is OpaqueNode { Keyword: "next" } || (branch is SequenceNode { Children: [var only] } && Leaves(only));

    private RubyTest? HasRole(string role) => _user.Member("is_" + role) is { } flag ? RubyTest.IsTrue(flag) : null;

    // The block runs for each object that user.as_role returns, be that none, one or many.
    private RubyTest? AsRole(string role)
    {
        if (_user.Member("as_" + role) is not { } roles || Inflection.Member(role) is not { } name)
        {
            return null;
        }

        var variable = _variables.For(name);
        _user = roles.Element(variable);
        _variables = _variables.With(variable);
        if (Body() is not { } body)
        {
            return null;
        }

        return new(roles.Any(variable, _ => body.Holds), roles.Any(variable, _ => body.Fails.Not()).Not());
    }

    private RubyTest? Body() =>
        _definition.Block switch
        {
            null => _definition.Condition is null ? Constant(true) : Test(_definition.Condition),
            { Parameters: null } or { Children.Length: > Limits.Nesting } => null,

            // Before an action, the gem passes a pretest's first extra argument in the place of its record.
            { Parameters.Count: > 2 } when _definition.Side == Side.Pretest => null,
            var block => Result(block.Children),
        };

    private Operand? Root(RubyNode node)
    {
        var parameters = _definition.Block?.Parameters?.ToList() ?? [];
        return (node is LocalNode local ? parameters.IndexOf(local.Name) : -1) switch
        {
            0 => _user,
            1 when _definition.Side == Side.Pretest && _beforeAction => Operand.Nil,
            1 when _definition.Side != Side.System => Operand.Record,
            > 0 and var index => _arguments[parameters[index]],
            _ => null,
        };
    }

    /// <summary>
    /// What a block gives: its last statement, unless a <c>next</c> with a condition comes before that.
    /// </summary>
    private RubyTest? Result(ArraySegment<RubyNode> statements)
    {
        EnsureStack();
        if (statements.Count == 0)
        {
            return Constant(false);
        }

        var rest = statements[1..];
        return statements[0] switch
        {
            OpaqueNode { Keyword: "next", Children: [] or [_] } next => Test(next.Children.FirstOrDefault()),
            ConditionalNode choice when rest.Count == 0 => If(
                choice.Test,
                () => Branch(choice.Then),
                () => Branch(choice.Otherwise)
            ),
            ConditionalNode { Otherwise: null } guard when Leaves(guard.Then) => If(
                guard.Test,
                () => Branch(guard.Then),
                () => Result(rest)
            ),
            ConditionalNode { Then: null } guard when Leaves(guard.Otherwise) => If(
                guard.Test,
                () => Result(rest),
                () => Branch(guard.Otherwise)
            ),
            var last when rest.Count == 0 => Test(last),
            _ => null,
        };
    }

    private RubyTest? Branch(RubyNode? branch) =>
        branch switch
        {
            null => Constant(false),
            SequenceNode => Result(branch.Children),
            _ => Result(new[] { branch }),
        };

    // The branch that Ruby never takes may be one that it could not run.
    private RubyTest? If(RubyNode condition, Func<RubyTest?> then, Func<RubyTest?> otherwise)
    {
        if (Test(condition) is not { } test)
        {
            return null;
        }

        if (test.Answer is { } answer)
        {
            return answer ? then() : otherwise();
        }

        return then() is { } first && otherwise() is { } second ? RubyTest.If(test, first, second) : null;
    }

    private RubyTest? Test(RubyNode? node)
    {
        EnsureStack();
        if (node is not null && _reader.AsksForRecord(node) is { } answer)
        {
            return Constant(answer);
        }

        return node switch
        {
            null => Constant(false),
            SequenceNode { Children: [var only] } => Test(only),
            LiteralNode { Value: BooleanValue or NilValue } literal => Constant(Evaluator.Truth(literal.Value) == true),
            ConditionalNode choice => If(choice.Test, () => Test(choice.Then), () => Test(choice.Otherwise)),
            OperatorNode { Name: "!", Children: [var operand] } => Test(operand)?.Not(),
            OperatorNode { Name: "&&" or "||", Children: [var left, var right] } both => Join(
                left,
                both.Name == "&&",
                right
            ),
            OpaqueNode { Keyword: "self" } when _definition.Block is null => _refer("self", null),
            CallNode { Receiver: null, IsPlain: true } call => _refer(call.Name, null),
            CallNode { Receiver: null, Name: ConditionString.OnPath, Arguments: [TextNode rule, TextNode path] } =>
                _refer(TextOf(rule), TextOf(path)),
            _ => _definition.Block is null ? null : Comparison(node),
        };
    }

    private RubyTest? Join(RubyNode left, bool isAnd, RubyNode right)
    {
        var first = Test(left);
        if (first?.Answer == !isAnd)
        {
            return first;
        }

        var second = Test(right);
        if (first is null || second is null)
        {
            return null;
        }

        return isAnd ? RubyTest.And(first, second) : RubyTest.Or(first, second);
    }

    private RubyTest? Comparison(RubyNode node) =>
        node switch
        {
            OperatorNode { Name: "==" or "!=" or "<" or "<=" or ">" or ">=", Children: [var left, var right] } sign =>
                Compare(left, sign.Name, right),
            CallNode { Name: "nil?", IsPlain: true, Receiver: { } subject } => IsNil(subject),
            CallNode { Name: "include?" or "member?", Receiver: { } source, Arguments: [var item], Block: null } =>
                Includes(source, item),
            CallNode { Name: "start_with?" or "starts_with?", Receiver: { } text } call => OnText(
                text,
                "starts with",
                call
            ),
            CallNode { Name: "end_with?" or "ends_with?", Receiver: { } text } call => OnText(text, "ends with", call),
            CallNode { Receiver: not null } => _reader.Value(node)
                is { Nilness: Nilness.OfRecord or Nilness.OfUser } flag
                ? RubyTest.IsTrue(flag)
                : null,
            // An extra argument is left out here: it may be a flag, or an object that may be nil.
            _ => Root(node) == _user ? RubyTest.Exact(_user.Exists) : null,
        };

    private RubyTest? Compare(RubyNode first, string sign, RubyNode second)
    {
        if (
            _reader.Value(first) is not { } left
            || _reader.Value(second) is not { } right
            || (left.IsFixed && right.IsFixed)
        )
        {
            return null;
        }

        return sign switch
        {
            "==" => RubyTest.Equal(left, right),
            "!=" => RubyTest.Equal(left, right).Not(),
            _ => RubyTest.Order(left, sign, right),
        };
    }

    private RubyTest? IsNil(RubyNode subject) =>
        _reader.Value(subject) switch
        {
            null or { IsFixed: true } => null,
            { Nilness: Nilness.Never } value => RubyTest.Exact(value.Exists).FailsOnlyIf(value.Reachable).Not(),
            var value => RubyTest.Equal(value, Operand.Nil),
        };

    private RubyTest? Includes(RubyNode source, RubyNode item) =>
        _reader.Value(item) is { } sought ? _reader.Collection(source)?.Finds(sought, _variables) : null;

    private RubyTest? OnText(RubyNode subject, string test, CallNode call)
    {
        var parts = call.Arguments.Select(_reader.Value).OfType<Operand>().Where(part => part.MayBeText).ToList();
        if (
            _reader.Value(subject) is not { MayBeText: true } text
            || parts.Count == 0
            || parts.Count < call.Arguments.Count
        )
        {
            return null;
        }

        return RubyTest.Or([.. parts.Select(part => RubyTest.OnText(text, test, part))]);
    }

    private void EnsureStack()
    {
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw ImportException.TooLarge(_definition.Place);
        }
    }
}
