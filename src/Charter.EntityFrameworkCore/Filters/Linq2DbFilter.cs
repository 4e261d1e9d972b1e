using Charter.EntityFrameworkCore.Tracking;
using Charter.Filters;
using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>
/// A filter for an app that has linq2db, which takes a context's query and translates it without EF Core. Its visitors
/// are shown the filter written out. All others see the call that a context with <c>UseCharter</c> replaces.
/// </summary>
internal sealed class Linq2DbFilter(
    Expression call,
    ParameterExpression subject,
    FilterHandle handle,
    ContextBinding binding
) : Expression
{
    private const string Library = "linq2db";

    private Expression? _written;

    public static bool IsDeployed { get; } =
        Type.GetType($"LinqToDB.EntityFrameworkCore.LinqToDBForEFTools, {Library}.EntityFrameworkCore") is not null;

    public override ExpressionType NodeType => ExpressionType.Extension;

    public override Type Type => typeof(bool);

    public override bool CanReduce => true;

    public static Expression<Func<T, bool>> Around<T>(
        Expression<Func<T, bool>> filter,
        FilterHandle handle,
        ContextBinding binding
    ) => filter.Update(new Linq2DbFilter(filter.Body, filter.Parameters[0], handle, binding), filter.Parameters);

    public override Expression Reduce() => call;

    protected override Expression VisitChildren(ExpressionVisitor visitor)
    {
        var isLinq2Db =
            visitor.GetType().Assembly.GetName().Name?.StartsWith(Library, StringComparison.Ordinal) == true;
        return visitor.Visit(isLinq2Db ? _written ??= Write() : call);
    }

    // Unlike EF Core, linq2db ignores filters for just the rows that this is called on.
    private static Expression WithoutFilters(Expression root) =>
        Expression.Call(
            typeof(EntityFrameworkQueryableExtensions),
            nameof(EntityFrameworkQueryableExtensions.IgnoreQueryFilters),
            root.Type.GetGenericArguments(),
            root
        );

    private static Expression WithOwnCollate(Expression test) =>
        test.Replace(node =>
            node
                is MethodCallExpression
                {
                    Method.Name: nameof(RelationalDbFunctionsExtensions.Collate),
                    Arguments: [_, var text, var name]
                }
                ? Expression.Call(
                    Type.GetType($"LinqToDB.Sql, {Library}", throwOnError: true)!,
                    "Collate",
                    null,
                    text,
                    name
                )
                : null
        );

    private Expression Write()
    {
        var user = new ContextInterpreter(handle.Access, binding, trustsUser: false);
        var shape = ModelFilter.Of(handle.Plan, user.Schema).ShapeFor(user);

        // The query may ignore the app's filters, and it may negate the test.
        var writer = new ModelFilterWriter(binding)
        {
            WritesAppFilters = true,
            Strict = true,
            UsesTemplates = false,
        };
        var template = writer.Template(shape, subject.Type);
        var test = template.Apply(subject, [.. template.Slots.Select(slot => PortableFilter.ValueOf(slot, user))]);
        return WithOwnCollate(UnfilteredRows.Unmark(test, WithoutFilters));
    }
}
