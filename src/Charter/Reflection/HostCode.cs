using System.Linq.Expressions;

namespace Charter.Reflection;

/// <summary>
/// C# inside a condition: a lambda over the arguments of a <see cref="Language.Conditions.HostValue"/>.
/// </summary>
/// <param name="lambda">The code.</param>
/// <param name="isOpaque">True for a delegate, which no provider can translate.</param>
/// <param name="takesUser">True when a last, extra parameter gets the user, or null when nobody is signed in.</param>
internal sealed class HostCode(LambdaExpression lambda, bool isOpaque = false, bool takesUser = false)
{
    private Func<object?[], object?>? _invoke;

    public LambdaExpression Lambda { get; } = lambda;

    public bool IsOpaque { get; } = isOpaque;

    public bool TakesUser { get; } = takesUser;

    public object? Invoke(object?[] arguments) => (_invoke ??= Compile())(arguments);

    /// <summary>The body with the arguments in place of the parameters.</summary>
    public Expression Inline(IReadOnlyList<Expression> arguments) =>
        Lambda.Body.Replace(node =>
            node is ParameterExpression parameter && Lambda.Parameters.IndexOf(parameter) is >= 0 and var index
                ? arguments[index].As(parameter.Type)
                : null
        );

    public override string ToString() => IsOpaque ? "C# code" : Lambda.Body.ToString();

    private Func<object?[], object?> Compile()
    {
        var arguments = Expression.Parameter(typeof(object[]));
        var body = Inline([
            .. Lambda.Parameters.Select((_, index) => Expression.ArrayIndex(arguments, Expression.Constant(index))),
        ]);
        return Expression.Lambda<Func<object?[], object?>>(body.As(typeof(object)), arguments).Compile();
    }
}
