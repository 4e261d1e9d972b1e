using System.Globalization;
using System.Linq.Expressions;
using System.Runtime.CompilerServices;
using Charter.Language.Syntax;
using Charter.Lowering;
using Charter.Reflection;

namespace Charter.Builders;

/// <summary>
/// Shows a lambda in explanations much as it was written. A captured variable shows its name, since its value is the
/// app's data.
/// </summary>
internal static class LambdaText
{
    private const int Tightest = 9;

    public static string Of(LambdaExpression lambda) => Write(LambdaShape.Balanced(lambda).Body, 0);

    private static string Write(Expression node, int around) =>
        Unconverted(node) switch
        {
            BinaryExpression binary when OperatorOf(binary) is var (symbol, rank) => Bracketed(
                Operation(binary, symbol, rank),
                rank < around
            ),
            ConditionalExpression choice => Bracketed(
                $"{Write(choice.Test, 1)} ? {Write(choice.IfTrue, 1)} : {Write(choice.IfFalse, 0)}",
                around > 0
            ),
            TypeBinaryExpression test => Bracketed(
                $"{Write(test.Expression, Tightest)} is {test.TypeOperand.Name}",
                around == Tightest
            ),
            UnaryExpression { NodeType: ExpressionType.Not } not => "!" + Write(not.Operand, Tightest),
            UnaryExpression { NodeType: ExpressionType.TypeAs } cast =>
                $"({Write(cast.Operand, Tightest)} as {cast.Type.Name})",
            MemberExpression { Expression: { } closure } captured
                when closure is ConstantExpression
                    || closure.Type.IsDefined(typeof(CompilerGeneratedAttribute), false) => captured.Member.Name,
            MemberExpression member =>
                $"{Target(member.Expression, member.Member.DeclaringType!)}.{member.Member.Name}",
            MethodCallExpression call when call.Method.IsDefined(typeof(ExtensionAttribute), false) =>
                $"{Write(call.Arguments[0], Tightest)}.{call.Method.Name}({List(call.Arguments.Skip(1))})",
            MethodCallExpression call =>
                $"{Target(call.Object, call.Method.DeclaringType!)}.{call.Method.Name}({List(call.Arguments)})",
            LambdaExpression { Parameters: [var only] } lambda => $"{only.Name} => {Write(lambda.Body, 0)}",
            NewArrayExpression { NodeType: ExpressionType.NewArrayInit } array => $"[{List(array.Expressions)}]",
            ConstantExpression constant => Literal(constant.Value),
            var other => other
                .Replace(part =>
                    part is MemberExpression or ConstantExpression
                        ? Expression.Parameter(part.Type, Write(part, Tightest))
                        : null
                )
                .ToString(),
        };

    private static string Operation(BinaryExpression binary, string symbol, int rank)
    {
        var left = Beside(binary.Left, binary.Right, rank);
        var right = Beside(binary.Right, binary.Left, symbol is "&&" or "||" ? rank : rank + 1);
        return $"{left} {symbol} {right}";
    }

    // The compiler has turned an enum member beside an enum into its number.
    private static string Beside(Expression node, Expression other, int around) =>
        Unconverted(other).Type.Plain() is { IsEnum: true } type
        && Unconverted(node) is ConstantExpression { Value: { } number }
        && Scalars.IsInteger(number.GetType())
            ? Literal(Enum.ToObject(type, number))
            : Write(node, around);

    private static string Literal(object? value) =>
        value switch
        {
            null => "null",
            string text => Names.QuoteString(text),
            bool truth => truth ? "true" : "false",
            Enum member => $"{member.GetType().Name}.{member}",
            ValueType => Convert.ToString(value, CultureInfo.InvariantCulture)!,
            _ => value.GetType().Name,
        };

    private static (string, int)? OperatorOf(BinaryExpression node) =>
        node.NodeType switch
        {
            ExpressionType.Coalesce => ("??", 1),
            ExpressionType.OrElse => ("||", 2),
            ExpressionType.AndAlso => ("&&", 3),
            ExpressionType.Equal => ("==", 4),
            ExpressionType.NotEqual => ("!=", 4),
            ExpressionType.LessThan => ("<", 5),
            ExpressionType.LessThanOrEqual => ("<=", 5),
            ExpressionType.GreaterThan => (">", 5),
            ExpressionType.GreaterThanOrEqual => (">=", 5),
            ExpressionType.Add => ("+", 6),
            ExpressionType.Subtract => ("-", 6),
            ExpressionType.Multiply => ("*", 7),
            ExpressionType.Divide => ("/", 7),
            _ => null,
        };

    private static Expression Unconverted(Expression node) =>
        node switch
        {
            UnaryExpression { NodeType: ExpressionType.Convert or ExpressionType.Quote } conversion => Unconverted(
                conversion.Operand
            ),
            MethodCallExpression { Method.Name: "op_Implicit", Arguments: [var inner] } => Unconverted(inner),
            _ => node,
        };

    private static string Target(Expression? instance, Type owner) =>
        instance is null ? owner.Name : Write(instance, Tightest);

    private static string List(IEnumerable<Expression> items) =>
        string.Join(", ", items.Select(item => Write(item, 0)));

    private static string Bracketed(string text, bool needed) => needed ? $"({text})" : text;
}
