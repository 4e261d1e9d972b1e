using Charter.EntityFrameworkCore.Mapping;
using Microsoft.EntityFrameworkCore.Query;

namespace Charter.EntityFrameworkCore.Queries;

/// <summary>One <c>SetProperty</c> of an <c>ExecuteUpdate</c>.</summary>
/// <param name="Member">The member of the row itself that it writes.</param>
/// <param name="Value">The new value: a constant, a parameter, or a function of the row.</param>
internal sealed record BulkSetter(IPropertyBase Member, Expression Value)
{
    public string[] Names { get; } = MemberNames.Of(Member);

    /// <summary>Null for a setter that writes anything but a member of the row itself.</summary>
    public static BulkSetter? Of(NewExpression setter, IEntityType? target, ModelMap map) =>
        MemberSetBy((LambdaExpression)setter.Arguments[0], target, map) is { } member
            ? new BulkSetter(member, setter.Arguments[1])
            : null;

    /// <summary>Whether it marks rows as deleted. Null when that depends on the row.</summary>
    public bool? Deletes(QueryContext context)
    {
        if (!AppMembers.IsSoftDelete(Member))
        {
            return false;
        }

        return Bare(Value) switch
        {
            ConstantExpression constant => AppMembers.MeansDeleted(Member, constant.Value),
            QueryParameterExpression parameter => AppMembers.MeansDeleted(Member, context.Parameters[parameter.Name]),
            _ => null,
        };
    }

    private static Expression Bare(Expression value) =>
        value switch
        {
            LambdaExpression function => Bare(function.Body),
            UnaryExpression { NodeType: ExpressionType.Quote } quote => Bare(quote.Operand),
            UnaryExpression { NodeType: ExpressionType.Convert } cast
                when cast.Type == typeof(object) || Nullable.GetUnderlyingType(cast.Type) == cast.Operand.Type => Bare(
                cast.Operand
            ),
            _ => value,
        };

    /// <summary>The member of the row itself that a setter writes, or null if it goes anywhere else.</summary>
    private static IPropertyBase? MemberSetBy(LambdaExpression selector, IEntityType? owner, ModelMap map)
    {
        List<string> path = [];
        for (var node = selector.Body; node != selector.Parameters[0]; )
        {
            switch (node)
            {
                case UnaryExpression { NodeType: ExpressionType.Convert or ExpressionType.TypeAs } cast:
                    if (cast.Operand == selector.Parameters[0])
                    {
                        owner = map.EntityOf(cast.Type) ?? owner;
                    }

                    node = cast.Operand;
                    break;
                case MemberExpression { Expression: { } target } member:
                    path.Insert(0, member.Member.Name);
                    node = target;
                    break;
                case MethodCallExpression
                {
                    Method.Name: nameof(EF.Property),
                    Arguments: [var target, ConstantExpression { Value: string name }]
                }:
                    path.Insert(0, name);
                    node = target;
                    break;
                default:
                    return null;
            }
        }

        ITypeBase? level = owner;
        foreach (var name in path)
        {
            var step = level?.FindMember(name);
            if (step is null or ISkipNavigation or INavigation { ForeignKey.IsOwnership: false })
            {
                return null;
            }

            level = (step as INavigation)?.TargetEntityType ?? (ITypeBase?)(step as IComplexProperty)?.ComplexType;
        }

        return path.Count > 0 ? owner!.FindMember(path[0]) : null;
    }
}
