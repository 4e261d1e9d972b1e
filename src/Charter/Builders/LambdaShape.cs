using System.Linq.Expressions;
using Charter.Language;
using Charter.Reflection;

namespace Charter.Builders;

/// <summary>
/// Makes a lambda safe to walk by recursion. A predicate that code has built from thousands of terms is a tree as deep
/// as that, so its chains are balanced; one that is still too deep or too large is refused.
/// </summary>
internal sealed class LambdaShape : ExpressionVisitor
{
    private int _depth;
    private int _nodes;

    public static LambdaExpression Balanced(LambdaExpression lambda) =>
        (LambdaExpression)new LambdaShape().Visit(lambda)!;

    public static ArgumentException TooLarge() =>
        new("Written out, the lambda passes the limit of 100,000 nodes. Split it into several rules or relations.");

    public override Expression? Visit(Expression? node)
    {
        Count();
        if (++_depth > Limits.Nesting)
        {
            throw new ArgumentException(
                $"The lambda nests deeper than the limit of {Limits.Nesting} levels. "
                    + "Flatten it, or give parts of it names as relations."
            );
        }

        var result =
            node is BinaryExpression root && IsLink(root)
                ? Operands(root).Joined(root.NodeType is ExpressionType.AndAlso or ExpressionType.And)
                : base.Visit(node);
        _depth--;
        return result;
    }

    private static bool IsLink(BinaryExpression node) =>
        node
            is {
                NodeType: ExpressionType.AndAlso or ExpressionType.And or ExpressionType.OrElse or ExpressionType.Or,
                Method: null
            }
        && node.Type == typeof(bool);

    private List<Expression> Operands(BinaryExpression root)
    {
        List<Expression> operands = [];
        var pending = new Stack<Expression>([root]);
        while (pending.TryPop(out var node))
        {
            if (node is BinaryExpression link && link.NodeType == root.NodeType && IsLink(link))
            {
                Count();
                pending.Push(link.Right);
                pending.Push(link.Left);
            }
            else
            {
                operands.Add(Visit(node)!);
            }
        }

        return operands;
    }

    private void Count()
    {
        if (++_nodes > Limits.ConditionNodes)
        {
            throw TooLarge();
        }
    }
}
