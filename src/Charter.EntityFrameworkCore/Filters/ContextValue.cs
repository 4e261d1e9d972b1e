using System.Runtime.CompilerServices;
using Charter.Checks;
using Charter.EntityFrameworkCore.Mapping;
using Charter.EntityFrameworkCore.Tracking;
using Charter.Language.Conditions;
using Charter.Reflection;
using Microsoft.EntityFrameworkCore.Query;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>
/// A part of the app's own expression that reads no row, such as the tenant's id in a query filter. It is read for each
/// query.
/// </summary>
internal sealed class ContextValue(Expression source) : Value(ClrType.Of(source.Type), source), IComputedValue
{
    private static readonly ConditionalWeakTable<Expression, Func<DbContext, object?>> Compiled = [];
    private static readonly ConditionalWeakTable<ModelMap, List<ContextValue>> OfModels = [];

    private readonly Expression _source = source;

    /// <summary>The members of the context that the model's query filters read.</summary>
    public static IReadOnlyList<ContextValue> InQueryFilters(ModelMap map) =>
        OfModels.GetValue(map, FindInQueryFilters);

    public object? Compute(Interpreter interpreter) =>
        Compiled.GetValue(_source, Compile)(((ContextInterpreter)interpreter).Context);

    private static List<ContextValue> FindInQueryFilters(ModelMap map)
    {
        var paths = new HashSet<Expression>(ExpressionEqualityComparer.Instance);
        foreach (var filter in map.Model.GetEntityTypes().SelectMany(ModelMap.AppFiltersOf))
        {
            filter.Replace(node =>
            {
                if (
                    node is not MemberExpression
                    || !StartsAtContext(node)
                    || typeof(IQueryable).IsAssignableFrom(node.Type)
                )
                {
                    return null;
                }

                paths.Add(node);
                return node;
            });
        }

        return [.. paths.Select(path => new ContextValue(path))];
    }

    private static bool StartsAtContext(Expression? node) =>
        typeof(DbContext).IsAssignableFrom(node?.Type)
        || (node is MemberExpression member && StartsAtContext(member.Expression));

    // The model holds whichever context built it. As in EF Core, any context in a filter stands for the current one.
    private static Func<DbContext, object?> Compile(Expression source)
    {
        var context = Expression.Parameter(typeof(DbContext));
        var body = source.Replace(node => typeof(DbContext).IsAssignableFrom(node.Type) ? context.As(node.Type) : null);
        return Expression.Lambda<Func<DbContext, object?>>(body.As(typeof(object)), context).Compile();
    }
}
