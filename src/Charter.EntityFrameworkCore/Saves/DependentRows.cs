using Charter.EntityFrameworkCore.Checks;
using Charter.EntityFrameworkCore.Filters;
using Charter.EntityFrameworkCore.Tracking;
using Charter.Filters;
using Charter.Reflection;
using Microsoft.EntityFrameworkCore.Query;
using Microsoft.Extensions.DependencyInjection;

namespace Charter.EntityFrameworkCore.Saves;

/// <summary>
/// Finds the stored rows that a <see cref="CascadeStep"/> reaches. No guard or query filter hides any.
/// </summary>
internal static class DependentRows
{
    /// <summary>Their primary keys, given those of the rows that are deleted.</summary>
    public static async ValueTask<HashSet<RowKey>> Of(
        ContextBinding binding,
        CascadeStep step,
        List<RowKey> deleted,
        bool async,
        CancellationToken cancellation
    )
    {
        var cache = binding.Services.GetRequiredService<FactQueryCache>();
        var query = cache.For(binding, step, () => Query(step), async);
        var key = step.Key.PrincipalEntityType.FindPrimaryKey()!;
        HashSet<RowKey> found = [];
        foreach (var group in KeyFilter.ExactGroups(key, deleted))
        {
            var context = ValuesQuery.NewContext(binding, cancellation);
            KeyFilter.Fill(context, key, group);
            var rows = await query.Run(context).ConfigureAwait(false);
            found.UnionWith(rows.Select(row => RowKey.Of(row)!));
        }

        return found;
    }

    private static Expression Query(CascadeStep step)
    {
        var principal = step.Key.PrincipalEntityType;
        var all = FactQuery.Untracked(principal, ignoresFilters: true);
        var parents = KeyFilter.Where(all, principal.FindPrimaryKey()!);
        var rows = new EntityQueryRootExpression(step.Link?.JoinEntityType ?? step.Type);
        var parent = Expression.Parameter(principal.ClrType, "parent");
        Expression PointsAtParent(Expression row) =>
            Within(row, step.Key.DeclaringEntityType, holder => Matches(step.Key, holder, parent));

        // A join is the faster form, but SQLite cannot make one whose condition looks into an owned collection.
        var reached = step.Key.DeclaringEntityType.IsOwned()
            ? QueryCalls.Where(rows, row => Any(parents, parent, PointsAtParent(row)))
            : SelectMany(parents, parent, QueryCalls.Where(rows, PointsAtParent));
        if (step.Link is { } side)
        {
            var link = Expression.Parameter(side.JoinEntityType.ClrType, "link");
            var linked = QueryCalls.Where(new EntityQueryRootExpression(step.Type), row =>
                Matches(side.ForeignKey, link, row)
            );
            reached = SelectMany(reached, link, linked);
        }

        return KeyFilter.SelectKeys(reached, step.Type.FindPrimaryKey()!);
    }

    /// <summary>The test, made of the row itself or of some object of an owned type inside it.</summary>
    private static Expression Within(Expression row, IEntityType type, Func<Expression, Expression> test)
    {
        if (type.FindOwnership()?.PrincipalToDependent is not { } navigation)
        {
            return test(row);
        }

        return Within(row, navigation.DeclaringEntityType, owner =>
        {
            var content = ModelFilterWriter.Column(owner, navigation);
            var element = Expression.Parameter(type.ClrType, "owned");
            return navigation.IsCollection ? Any(content, element, test(element)) : test(content);
        });
    }

    private static Expression Matches(IForeignKey key, Expression dependent, Expression principal)
    {
        var parts = key.PrincipalKey.Properties.Zip(key.Properties, (target, own) =>
            KeyFilter.AreEqual(principal, target, dependent, own)
        );
        return parts.ToList().Joined(isAnd: true);
    }

    private static MethodCallExpression Any(Expression rows, ParameterExpression row, Expression test)
    {
        var host = typeof(IQueryable).IsAssignableFrom(rows.Type) ? typeof(Queryable) : typeof(Enumerable);
        return Expression.Call(host, nameof(Queryable.Any), [row.Type], rows, Expression.Lambda(test, row));
    }

    private static MethodCallExpression SelectMany(Expression rows, ParameterExpression row, Expression related)
    {
        var element = ClrType.Of(related.Type).DeclaredElement;
        var selector = Expression.Lambda(
            Expression.GetFuncType(row.Type, typeof(IEnumerable<>).MakeGenericType(element)),
            related,
            row
        );
        return Expression.Call(typeof(Queryable), nameof(Queryable.SelectMany), [row.Type, element], rows, selector);
    }
}
