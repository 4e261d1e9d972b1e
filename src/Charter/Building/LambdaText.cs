using System.Linq.Expressions;
using Charter.Reflection;

namespace Charter.Building;

/// <summary>Shows a lambda in explanations much as it was written.</summary>
internal static class LambdaText
{
    public static string Of(LambdaExpression lambda)
    {
        var text = lambda.Body.Replace(node => node switch
        {
            // A captured variable shows its name. Its value is the app's data.
            MemberExpression { Expression: ConstantExpression } captured => Expression.Parameter(captured.Type, captured.Member.Name),
            ConstantExpression { Value: not (null or string or ValueType) } other => Expression.Parameter(other.Type, other.Type.Name),
            _ => null,
        }).ToString().Replace(" AndAlso ", " && ", StringComparison.Ordinal).Replace(" OrElse ", " || ", StringComparison.Ordinal);
        return lambda.Body is BinaryExpression && text is ['(', .. var inner, ')'] ? inner : text;
    }
}
