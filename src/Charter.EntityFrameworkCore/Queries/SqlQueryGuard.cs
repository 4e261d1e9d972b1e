using Charter.EntityFrameworkCore.Checks;
using Charter.EntityFrameworkCore.Filters;
using Charter.EntityFrameworkCore.Mapping;
using Charter.Filters;
using Charter.Reflection;
using Microsoft.EntityFrameworkCore.Query;

namespace Charter.EntityFrameworkCore.Queries;

/// <summary>
/// <c>SqlQuery</c> maps its class afresh, as a type that is not in the model and so has no guard. Where the model
/// guards that class, a row counts only if the guarded set has its key.
/// </summary>
internal static class SqlQueryGuard
{
    /// <summary>Whether the query holds SQL that gives objects of a class with guarded reads.</summary>
    public static bool IsNeeded(Expression query, ModelMap map)
    {
        var isNeeded = false;
        query.Replace(node =>
        {
            isNeeded |= GuardedTypeOf(node, map) is not null;
            return null;
        });
        return isNeeded;
    }

    public static Expression Guard(Expression query, ModelMap map)
    {
        var hasSets = false;
        var guarded = query.Replace(node =>
        {
            var type = GuardedTypeOf(node, map);
            hasSets |= type is null && node is EntityQueryRootExpression;
            return type is null
                ? null
                : QueryCalls.Where(node, row => IsInSet(row, ((EntityQueryRootExpression)node).EntityType, type));
        });

        // The app's query filters do not apply to SqlQuery. They can be lifted only for a whole query.
        return hasSets ? guarded : guarded.Replace(node => GuardedTypeOf(node, map) is null ? null : Unfiltered(node));
    }

    private static IEntityType? GuardedTypeOf(Expression node, ModelMap map) =>
        node is EntityQueryRootExpression { EntityType: var own }
        && map.Model.FindEntityType(own.Name) != own
        && map.StructureOf(own.ClrType) is IEntityType type
        && map.MayGuardReads(type)
            ? type
            : null;

    private static MethodCallExpression Unfiltered(Expression rows) =>
        Expression.Call(
            typeof(EntityFrameworkQueryableExtensions),
            nameof(EntityFrameworkQueryableExtensions.IgnoreQueryFilters),
            [ClrType.Of(rows.Type).DeclaredElement],
            rows
        );

    private static MethodCallExpression IsInSet(Expression row, IEntityType own, IEntityType type)
    {
        var key = type.FindPrimaryKey()?.Properties;
        if (key is null || key.Any(part => own.FindProperty(part.Name) is null))
        {
            throw new NotSupportedException(
                $"Charter cannot guard SqlQuery<{own.ClrType.Name}>, whose rows have no key. "
                    + $"Use Set<{type.ClrType.Name}>().FromSql, or run the query inside db.Unchecked(reason)."
            );
        }

        var same = QueryCalls.Where(new EntityQueryRootExpression(type), stored =>
            key.Select(part => KeyFilter.AreEqual(stored, part, row, own.FindProperty(part.Name)!))
                .ToList()
                .Joined(isAnd: true)
        );
        return Expression.Call(typeof(Queryable), nameof(Queryable.Any), [type.ClrType], same);
    }
}
