using System.Linq.Expressions;
using Charter.Language.Conditions;
using Charter.Language.Types;
using Charter.Reflection;

namespace Charter.Builders;

/// <summary>
/// Reads a C# lambda into the condition tree, so that it means what the same condition in a file would.
/// </summary>
internal sealed partial class LambdaReader
{
    private readonly Dictionary<ParameterExpression, Value> _scope = [];
    private int _variables;
    private int _values;

    public static Condition Read(LambdaExpression lambda, params Value[] arguments)
    {
        var inUse = arguments.OfType<Variable>().Select(variable => variable.Index).DefaultIfEmpty().Max();
        return new LambdaReader { _variables = inUse }.Apply(LambdaShape.Balanced(lambda), arguments);
    }

    /// <summary>"For some role object that <paramref name="actor"/> gives, <paramref name="condition"/>."</summary>
    public static Condition ReadAs(LambdaExpression actor, LambdaExpression condition, Value record, Value user)
    {
        ArgumentNullException.ThrowIfNull(actor);
        var reader = new LambdaReader { _scope = { [actor.Parameters[0]] = user } };
        return reader.Some(LambdaShape.Balanced(actor).Body, element =>
            reader.Apply(LambdaShape.Balanced(condition), record, element)
        );
    }

    private Condition Apply(LambdaExpression lambda, params Value[] arguments)
    {
        Bind(lambda, arguments);
        return Test(lambda.Body);
    }

    private void Bind(LambdaExpression lambda, params Value[] arguments)
    {
        for (var i = 0; i < arguments.Length; i++)
        {
            _scope[lambda.Parameters[i]] = arguments[i];
        }
    }

    private Condition Test(Expression node) =>
        node switch
        {
            ConstantExpression constant => Condition.Of(constant.Value is true),
            BinaryExpression binary => Binary(binary),
            UnaryExpression { NodeType: ExpressionType.Not } not when node.Type == typeof(bool) => Condition.Not(
                Test(not.Operand)
            ),
            ConditionalExpression choice => Choice(choice),
            TypeBinaryExpression { NodeType: ExpressionType.TypeIs } test => IsOfType(test),
            MemberExpression { Member.Name: "HasValue", Expression: { } nullable }
                when nullable.Type != nullable.Type.Plain() => With(nullable, value => new Present(value)),
            MethodCallExpression call when Call(call) is { } known => known,
            _ => IsTrue(node),
        };

    private Condition Binary(BinaryExpression node)
    {
        var left = node.Left;
        var right = node.Right;
        var isLogical = node.Type == typeof(bool);
        return node.NodeType switch
        {
            ExpressionType.AndAlso when isLogical => Condition.And(Test(left), Test(right)),
            ExpressionType.OrElse when isLogical => Condition.Or(Alternatives(node).Select(Test)),
            ExpressionType.ExclusiveOr when isLogical => Condition.Not(Equal(left, right)),
            ExpressionType.Equal => Equal(left, right),
            ExpressionType.NotEqual => Condition.Not(Equal(left, right)),
            ExpressionType.LessThan => Compare(Comparator.Less, left, right, node),
            ExpressionType.LessThanOrEqual => Compare(Comparator.LessOrEqual, left, right, node),
            ExpressionType.GreaterThan => Compare(Comparator.Less, right, left, node),
            ExpressionType.GreaterThanOrEqual => Compare(Comparator.LessOrEqual, right, left, node),
            _ => IsTrue(node),
        };
    }

    private Condition Choice(ConditionalExpression choice)
    {
        var test = Test(choice.Test);
        return Condition.Or(
            Condition.And(test, Test(choice.IfTrue)),
            Condition.And(Condition.Not(test), Test(choice.IfFalse))
        );
    }

    private Condition IsOfType(TypeBinaryExpression test) =>
        With(test.Expression, value => new Present(Cast(value, test.TypeOperand)));

    // As one list, so that equalities among them can become one set.
    private static IEnumerable<Expression> Alternatives(Expression node) =>
        node is BinaryExpression { NodeType: ExpressionType.OrElse } either
            ? Alternatives(either.Left).Concat(Alternatives(either.Right))
            : [node];

    private Condition IsTrue(Expression node) =>
        With(node, value => new Comparison(Comparator.Equal, value, Constant.True));

    private Condition? Call(MethodCallExpression call)
    {
        var owner = call.Method.DeclaringType;
        Expression[] all =
        [
            .. call.Object is null ? [] : new[] { call.Object },
            .. call.Arguments.Where((argument, i) => !IsDefaultOption(argument, i, call)),
        ];
        var element = all is [var first, ..] ? ElementOf(first) : null;
        var isLinq = element is not null && (owner == typeof(Enumerable) || owner == typeof(MemoryExtensions));
        return (call.Method.Name, all) switch
        {
            ("Any", [var source]) when isLinq => Some(source, _ => Condition.True),
            ("Any" or "Exists", [var source, LambdaExpression body]) when isLinq || IsPlatformCollection(owner) => Some(
                source,
                each => Apply(body, each)
            ),
            ("All" or "TrueForAll", [var source, LambdaExpression body]) when isLinq || IsPlatformCollection(owner) =>
                Condition.Not(Some(source, each => Condition.Not(Apply(body, each)))),
            ("Contains", [var source, var item])
                when (isLinq || IsPlatformCollection(owner)) && AreAlike(element!, ClrType.Of(item.Type)) => Some(
                source,
                each => With(item, value => new Comparison(Comparator.Equal, each, value))
            ),
            ("Equals", [var left, var right]) when AreAlike(Unconverted(left), Unconverted(right)) => Equal(
                left,
                right
            ),
            ("IsNullOrEmpty", [var text]) when owner == typeof(string) => Condition.Or(
                Equal(text, Expression.Constant(null)),
                Equal(text, Expression.Constant(""))
            ),
            ("IsNullOrWhiteSpace", [var text]) when owner == typeof(string) => Condition.Or(
                Equal(text, Expression.Constant(null)),
                IsTrue(call)
            ),
            ("StartsWith" or "EndsWith" or "Contains", [var text, var part])
                when owner == typeof(string) && part.Type == typeof(string) => Match(
                Enum.Parse<TextOperator>(call.Method.Name),
                text,
                part
            ),
            _ => null,
        };
    }

    // An array reaches Contains as a span. A string is no collection in the language.
    private static TypeSymbol? ElementOf(Expression source) =>
        source is MethodCallExpression { Type.IsByRefLike: true, Arguments: [var inner] }
            ? ElementOf(inner)
            : ClrType.Of(Unconverted(source).Type).Element;

    private static bool IsPlatformCollection(Type? type) =>
        type?.Namespace?.StartsWith("System.Collections", StringComparison.Ordinal) == true
        && ClrType.Of(type).Element is not null;

    private static bool IsDefaultOption(Expression argument, int index, MethodCallExpression call) =>
        argument is ConstantExpression { Value: StringComparison.Ordinal }
        || (
            index == 2
            && call.Method.Name == "Contains"
            && argument is ConstantExpression { Value: null } or DefaultExpression
        );

    private Condition Match(TextOperator test, Expression text, Expression part) =>
        With(text, whole => With(part, piece => new TextTest(test, whole, piece)));

    private Condition Some(Expression source, Func<Value, Condition> body)
    {
        switch (Unconverted(source))
        {
            case MethodCallExpression
            {
                Method.Name: "op_Implicit" or "ToList" or "ToArray" or "AsEnumerable" or "Distinct",
                Arguments: [var inner]
            } same when IsLinq(same) || same.Type.IsByRefLike:
                return Some(inner, body);
            case MethodCallExpression
            {
                Method.Name: "Where",
                Arguments: [var inner, LambdaExpression { Parameters.Count: 1 } filter]
            } call when IsLinq(call):
                return Some(inner, element => Condition.And(Apply(filter, element), body(element)));
            case MethodCallExpression
            {
                Method.Name: "Select" or "SelectMany",
                Arguments: [var inner, LambdaExpression { Parameters.Count: 1 } selector]
            } call when IsLinq(call):
                return Some(inner, element =>
                {
                    Bind(selector, element);
                    return call.Method.Name == "Select" ? With(selector.Body, body) : Some(selector.Body, body);
                });
            case MethodCallExpression { Method.Name: "OfType", Arguments: [var inner] } call when IsLinq(call):
                return Some(inner, element =>
                {
                    var cast = Cast(element, call.Method.GetGenericArguments()[0]);
                    return Condition.And(new Present(cast), body(cast));
                });
            case NewArrayExpression { NodeType: ExpressionType.NewArrayInit } list:
                return Condition.Or(list.Expressions.Select(item => With(item, body)));
            case var other:
                return With(other, collection =>
                {
                    var element = new Variable(++_variables, collection.Type.Element ?? collection.Type);
                    return new Exists(collection, element, body(element));
                });
        }
    }

    private static bool IsLinq(MethodCallExpression call) => call.Method.DeclaringType == typeof(Enumerable);

    private Condition Equal(Expression left, Expression right)
    {
        if (IsNull(left) || IsNull(right))
        {
            return Condition.Not(With(IsNull(left) ? right : left, value => new Present(value)));
        }

        // A boolean that is itself a test has no missing value.
        var areValues =
            left is MemberExpression or ConstantExpression && right is MemberExpression or ConstantExpression;
        if (left.Type == typeof(bool) && right.Type == typeof(bool) && !areValues)
        {
            var a = Test(left);
            var b = Test(right);
            return Condition.Or(Condition.And(a, b), Condition.And(Condition.Not(a), Condition.Not(b)));
        }

        return Compare(Comparator.Equal, left, right, null);
    }

    private static bool IsNull(Expression node) => Unconverted(node) is ConstantExpression { Value: null };

    private Condition Compare(Comparator comparator, Expression left, Expression right, Expression? whole)
    {
        var (a, b) = (Unconverted(left), Unconverted(right));

        // The compiler compares enums as numbers, and has turned a named member into its number.
        (a, b) = (AsEnum(a, b.Type.Plain()), AsEnum(b, a.Type.Plain()));
        if (
            AreAlike(a, b)
            && (comparator == Comparator.Equal || Language.Binding.Conversions.IsOrdered(ClrType.Of(a.Type)))
        )
        {
            return With(a, first => With(b, second => new Comparison(comparator, first, second)));
        }

        return IsTrue(
            whole
                ?? Expression.Call(
                    typeof(object),
                    nameof(Equals),
                    null,
                    left.As(typeof(object)),
                    right.As(typeof(object))
                )
        );
    }

    private static bool AreAlike(Expression left, Expression right) =>
        AreAlike(ClrType.Of(left.Type), ClrType.Of(right.Type));

    private static bool AreAlike(TypeSymbol left, TypeSymbol right) =>
        left.Kind != TypeKind.Collection && Language.Binding.Conversions.AreComparable(left, right);

    private static Expression AsEnum(Expression value, Type type) =>
        type.IsEnum && value is ConstantExpression { Value: { } number } && Lowering.Scalars.IsInteger(number.GetType())
            ? Expression.Constant(Enum.ToObject(type, number))
            : value;
}
