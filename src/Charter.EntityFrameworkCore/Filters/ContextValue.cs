using System.Runtime.CompilerServices;
using Charter.Checks;
using Charter.EntityFrameworkCore.Tracking;
using Charter.Language.Conditions;
using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>
/// A part of the app's own expression that reads no row, such as the tenant's id in a query filter. It is read for each
/// query.
/// </summary>
internal sealed class ContextValue(Expression source) : Value(ClrType.Of(source.Type), source), IComputedValue
{
    private static readonly ConditionalWeakTable<Expression, Func<DbContext, object?>> Compiled = [];

    private readonly Expression _source = source;

    public object? Compute(Interpreter interpreter) =>
        Compiled.GetValue(_source, Compile)(((ContextInterpreter)interpreter).Context);

    // The model holds whichever context built it. As in EF Core, any context in a filter stands for the current one.
    private static Func<DbContext, object?> Compile(Expression source)
    {
        var context = Expression.Parameter(typeof(DbContext));
        var body = source.Replace(node => typeof(DbContext).IsAssignableFrom(node.Type) ? context.As(node.Type) : null);
        return Expression.Lambda<Func<DbContext, object?>>(body.As(typeof(object)), context).Compile();
    }
}
