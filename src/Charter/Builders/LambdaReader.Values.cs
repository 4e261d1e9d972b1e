using System.Linq.Expressions;
using Charter.Language.Conditions;
using Charter.Language.Types;
using Charter.Lowering;
using Charter.Reflection;

namespace Charter.Builders;

// How the values of a lambda are read.
internal sealed partial class LambdaReader
{
    /// <summary>The test of the value that <paramref name="node"/> has. For a null it is false.</summary>
    private Condition With(Expression node, Func<Value, Condition> test)
    {
        // Each `??` and `?:` among the operands of a sum doubles the tests.
        if (++_values > Language.Limits.ConditionNodes)
        {
            throw LambdaShape.TooLarge();
        }

        switch (node)
        {
            case ConstantExpression { Value: var content }:
                return content is null ? Condition.False : test(new Constant(content, ClrType.Of(node.Type)));
            case ParameterExpression parameter:
                return test(_scope[parameter]);
            case ConditionalExpression choice:
                var holds = Test(choice.Test);
                return Condition.Or(
                    Condition.And(holds, With(choice.IfTrue, test)),
                    Condition.And(Condition.Not(holds), With(choice.IfFalse, test))
                );
            case BinaryExpression { NodeType: ExpressionType.Coalesce } either:
                return OrElse(either.Left, either.Right, test);
            case MethodCallExpression { Method.Name: "GetValueOrDefault", Object: { } nullable } call
                when nullable.Type != nullable.Type.Plain():
                return OrElse(
                    nullable,
                    call.Arguments.FirstOrDefault() ?? Expression.Constant(call.Type.Default()),
                    test
                );
            case MemberExpression { Member.Name: "Value", Expression: { } nullable }
                when nullable.Type != nullable.Type.Plain():
                return With(nullable, test);
            case UnaryExpression { NodeType: ExpressionType.Convert or ExpressionType.TypeAs, Method: null } cast
                when cast.Type.Plain() == cast.Operand.Type.Plain()
                    || (!cast.Type.IsValueType && !cast.Operand.Type.IsValueType):
                return With(cast.Operand, value => test(Cast(value, cast.Type)));
            case var _ when !ReadsScope(node):
                // Captured variables and calls such as DateTime.UtcNow are read at each check, as C# would.
                return test(new HostValue(new HostCode(Expression.Lambda(node)), ClrType.Of(node.Type), []));
            case BinaryExpression { NodeType: ExpressionType.Add or ExpressionType.Subtract } sum when IsDateSum(sum):
                var isSubtracted = sum.NodeType == ExpressionType.Subtract;
                return With(sum.Left, date => With(sum.Right, by => test(new DateSum(date, by, isSubtracted))));
            case MemberExpression { Expression: { } target } member:
                return With(target, value =>
                    test(
                        value.Type.Kind is TypeKind.Object or TypeKind.Struct
                            ? new MemberValue(value, new ClrMember(member.Member))
                            : Host(node, [(target, value)])
                    )
                );
            default:
                return Operands(node, [.. OperandsOf(node)], [], test);
        }
    }

    private static bool IsDateSum(BinaryExpression sum) =>
        ClrType.Of(sum.Left.Type).Kind is TypeKind.DateTime or TypeKind.DateTimeOffset
        && ClrType.Of(sum.Right.Type).Kind == TypeKind.Duration;

    private Condition OrElse(Expression first, Expression second, Func<Value, Condition> test) =>
        Condition.Or(
            With(first, test),
            Condition.And(Condition.Not(With(first, value => new Present(value))), With(second, test))
        );

    /// <summary>
    /// Any other code stays code, and is given the values that it reads. If one of them is missing, so is its result.
    /// </summary>
    private Condition Operands(
        Expression node,
        List<Expression> operands,
        List<(Expression, Value)> read,
        Func<Value, Condition> test
    ) =>
        read.Count == operands.Count
            ? test(Host(node, read))
            : With(operands[read.Count], value =>
                Operands(node, operands, [.. read, (operands[read.Count], value)], test)
            );

    private static HostValue Host(Expression node, List<(Expression Operand, Value Value)> read)
    {
        var parameters = read.ToDictionary(
            entry => entry.Operand,
            entry => Expression.Parameter(entry.Operand.Type, entry.Operand.ToString())
        );
        var body = node.Replace(part => part == node ? null : parameters.GetValueOrDefault(part));
        return new HostValue(
            new HostCode(Expression.Lambda(body, parameters.Values)),
            ClrType.Of(node.Type),
            [.. read.Select(entry => entry.Value)]
        );
    }

    /// <summary>
    /// The largest parts of a node that can be read on their own: they use no parameter of a lambda inside it.
    /// </summary>
    private HashSet<Expression> OperandsOf(Expression node)
    {
        HashSet<Expression> operands = [];
        node.Replace(part =>
        {
            var isOperand =
                part != node
                && part is not (LambdaExpression or UnaryExpression { NodeType: ExpressionType.Quote })
                && !part.Type.IsByRefLike
                && part.Type != typeof(void)
                && !IsLazySequence(part)
                && FreeParameters(part) is { Count: > 0 } free
                && free.All(_scope.ContainsKey);
            if (!isOperand)
            {
                return null;
            }

            operands.Add(part);
            return part;
        });
        return operands;
    }

    private static bool IsLazySequence(Expression node) =>
        node is MethodCallExpression call && IsLinq(call) && ClrType.Of(call.Type).Element is not null;

    private bool ReadsScope(Expression node) => FreeParameters(node).Any(_scope.ContainsKey);

    private static HashSet<ParameterExpression> FreeParameters(Expression node)
    {
        HashSet<ParameterExpression> used = [];
        HashSet<ParameterExpression> declared = [];
        node.Replace(part =>
        {
            if (part is LambdaExpression lambda)
            {
                declared.UnionWith(lambda.Parameters);
            }
            else if (part is ParameterExpression parameter)
            {
                used.Add(parameter);
            }

            return null;
        });
        used.ExceptWith(declared);
        return used;
    }

    private static Value Cast(Value value, Type type) =>
        type.Plain().IsAssignableFrom(ClrType.TypeOf(value.Type)) ? value : new ConvertValue(value, ClrType.Of(type));

    /// <summary>Strips the conversions that the compiler adds to make two sides of a comparison match.</summary>
    private static Expression Unconverted(Expression node) =>
        node is UnaryExpression { NodeType: ExpressionType.Convert } conversion
        && LosesNothing(conversion.Operand.Type.Plain(), conversion.Type.Plain())
            ? Unconverted(conversion.Operand)
            : node;

    private static bool LosesNothing(Type from, Type to)
    {
        if (to.IsAssignableFrom(from))
        {
            return true;
        }

        if (from.IsEnum)
        {
            var underlying = from.GetEnumUnderlyingType();
            return underlying == to || (Scalars.IsInteger(to) && LosesNothing(underlying, to));
        }

        if (!Scalars.IsInteger(from) || ClrType.Of(to).Kind != TypeKind.Number)
        {
            return false;
        }

        return !Scalars.IsInteger(to) || (Bytes(to) > Bytes(from) && (IsSigned(to) || !IsSigned(from)));
    }

    // The type codes of the integers come in pairs of one size, the signed one first.
    private static int Bytes(Type integer) => 1 << ((Type.GetTypeCode(integer) - TypeCode.SByte) / 2);

    private static bool IsSigned(Type integer) => (Type.GetTypeCode(integer) - TypeCode.SByte) % 2 == 0;
}
