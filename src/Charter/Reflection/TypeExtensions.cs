using System.Linq.Expressions;
using System.Runtime.CompilerServices;

namespace Charter.Reflection;

internal static class TypeExtensions
{
    public static IEnumerable<Type> SelfAndBases(this Type type)
    {
        for (var current = type; current is not null; current = current.BaseType)
        {
            yield return current;
        }
    }

    public static Type Plain(this Type type) => Nullable.GetUnderlyingType(type) ?? type;

    public static bool CanBeNull(this Type type) => !type.IsValueType || type != type.Plain();

    public static Type OrNull(this Type type) => type.CanBeNull() ? type : typeof(Nullable<>).MakeGenericType(type);

    public static object? Default(this Type type) =>
        type.CanBeNull() ? null : RuntimeHelpers.GetUninitializedObject(type);

    /// <summary>The app's own type behind a proxy that was made at run time.</summary>
    public static Type Unproxied(this Type type) =>
        type.SelfAndBases().FirstOrDefault(candidate => !candidate.Assembly.IsDynamic && candidate != typeof(object))
        ?? type;

    public static Expression As(this Expression expression, Type type) =>
        expression.Type == type ? expression : Expression.Convert(expression, type);

    /// <summary>A null test that no operator of the app's can answer.</summary>
    public static Expression IsNotNull(this Expression value) =>
        value.Type.IsValueType
            ? Expression.NotEqual(value, Expression.Constant(null, value.Type))
            : Expression.ReferenceNotEqual(value, Expression.Constant(null, value.Type));

    /// <summary>Joins tests as a balanced tree, so that thousands of them do not nest thousands deep.</summary>
    public static Expression Joined(this IReadOnlyList<Expression> tests, bool isAnd)
    {
        return tests.Count == 0 ? Expression.Constant(isAnd) : Join(0, tests.Count);

        Expression Join(int start, int count) =>
            count == 1
                ? tests[start]
                : Expression.MakeBinary(
                    isAnd ? ExpressionType.AndAlso : ExpressionType.OrElse,
                    Join(start, count - (count / 2)),
                    Join(start + count - (count / 2), count / 2)
                );
    }

    /// <summary>
    /// The expression with each node for which <paramref name="replace"/> has an answer replaced by it.
    /// </summary>
    public static Expression Replace(this Expression expression, Func<Expression, Expression?> replace) =>
        new Replacer(replace).Visit(expression)!;

    private sealed class Replacer(Func<Expression, Expression?> replace) : ExpressionVisitor
    {
        public override Expression? Visit(Expression? node) => node is null ? null : replace(node) ?? base.Visit(node);
    }
}
