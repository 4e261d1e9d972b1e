namespace Charter.EntityFrameworkCore.Queries;

/// <summary>
/// Calls that carry Charter's parts of a query through EF Core's expansion of navigations.
/// <see cref="NavigationGuard"/> removes them all; one that survived would fail to translate.
/// </summary>
internal static class QueryMarks
{
    /// <summary>A rule's test. What it reads is not guarded.</summary>
    public static bool Rule(bool test) => throw Unremoved();

    /// <summary>
    /// The test of a root that is guarded already, with the guarded rows of other types as navigation targets.
    /// </summary>
    public static bool Root(bool test, bool navigationTargets) => throw Unremoved();

    /// <summary>The guarded rows of the type at <paramref name="index"/>, as a query that ends in <c>Any</c>.</summary>
    public static bool NavigationTarget(int index, bool rows) => throw Unremoved();

    public static Expression Call(string mark, params Expression[] arguments) =>
        Expression.Call(typeof(QueryMarks), mark, null, arguments);

    public static MethodCallExpression? Match(Expression node, string mark) =>
        node is MethodCallExpression call && call.Method.DeclaringType == typeof(QueryMarks) && call.Method.Name == mark
            ? call
            : null;

    private static NotSupportedException Unremoved() =>
        new("Charter cannot guard a query of this shape. Simplify it, or run it inside db.Unchecked(reason).");
}
