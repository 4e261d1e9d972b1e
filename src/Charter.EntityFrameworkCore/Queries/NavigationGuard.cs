using Charter.Reflection;
using Microsoft.EntityFrameworkCore.Query;

namespace Charter.EntityFrameworkCore.Queries;

/// <summary>
/// Guards the rows that a query reaches through navigations. Once EF Core has expanded a query, every <c>Include</c>,
/// automatic include, join and subquery starts from a root, whatever the app wrote. Each root that is not guarded yet
/// is replaced by the guarded rows of its type; if those are not at hand, the query does not run.
/// </summary>
internal sealed class NavigationGuard(ContextBinding binding, QueryOutline outline, GuardMode mode) : ExpressionVisitor
{
    private readonly Dictionary<IEntityType, Expression?> _guardedRows = [];

    /// <summary>The queries in which rows may now be absent that EF Core took to be there.</summary>
    private readonly HashSet<Expression> _filteredQueries = [];
    private bool _hasOptionalJoins;

    public Expression Guard(Expression query)
    {
        query.Replace(node =>
        {
            var mark = QueryMarks.Match(node, nameof(QueryMarks.NavigationTarget));
            if (
                mark?.Arguments
                is not [ConstantExpression { Value: int index }, MethodCallExpression { Arguments: [var rows] }]
            )
            {
                return null;
            }

            if (WithoutRootMark(rows) is var (guarded, hides))
            {
                _guardedRows[outline.Navigated[index]] = hides ? guarded : null;
            }

            return node;
        });
        var guarded = Visit(query)!;
        return _hasOptionalJoins ? new HiddenValues(binding.Map).InResults(guarded, inMemory: true) : guarded;
    }

    public override Expression? Visit(Expression? node)
    {
        switch (node)
        {
            case MethodCallExpression when WithoutRootMark(node) is var (rows, _):
                return rows;
            case MethodCallExpression call when QueryMarks.Match(call, nameof(QueryMarks.Rule)) is not null:
                return call.Arguments[0];
            case EntityQueryRootExpression root when binding.Map.MayGuardReads(root.EntityType):
                return Guarded(root);
            case MethodCallExpression { Arguments.Count: > 0 } call when call.Method.DeclaringType == typeof(Queryable):
                var visited = (MethodCallExpression)base.Visit(call);
                if (call.Method.Name == nameof(Queryable.RightJoin))
                {
                    return visited.Update(null, [AsSubquery(visited.Arguments[0]), .. visited.Arguments.Skip(1)]);
                }

                if (!visited.Arguments.Take(2).Any(_filteredQueries.Contains))
                {
                    return visited;
                }

                // A row whose required reference is hidden stays, with the reference null.
                var result = IsReferenceJoin(call)
                    ? Expression.Call(
                        QueryableMethods.LeftJoin.MakeGenericMethod(call.Method.GetGenericArguments()),
                        visited.Arguments
                    )
                    : visited;
                _filteredQueries.Add(result);
                _hasOptionalJoins |= result != visited;
                return result;
            default:
                return base.Visit(node);
        }
    }

    private Expression Guarded(EntityQueryRootExpression root)
    {
        if (mode == GuardMode.NobodyBound)
        {
            throw binding.NobodyBound(root.EntityType);
        }

        if (
            root.GetType() != typeof(EntityQueryRootExpression)
            || !_guardedRows.TryGetValue(root.EntityType, out var rows)
        )
        {
            throw new NotSupportedException(
                $"Charter cannot guard how this query reaches {root.EntityType.ShortName()}. "
                    + "Query that type from its own set, or run the query inside db.Unchecked(reason)."
            );
        }

        if (rows is null)
        {
            return root;
        }

        _filteredQueries.Add(rows);
        return rows;
    }

    // EF Core applies a filter on the left of a right join after the join, which drops the right rows that it should
    // keep.
    private static MethodCallExpression AsSubquery(Expression rows) =>
        Expression.Call(
            typeof(Queryable),
            nameof(Queryable.Take),
            [ClrType.Of(rows.Type).DeclaredElement],
            rows,
            Expression.Constant(int.MaxValue)
        );

    /// <summary>
    /// Whether EF Core made this inner join for a reference, and not the app for a reason of its own.
    /// </summary>
    private bool IsReferenceJoin(MethodCallExpression join)
    {
        if (
            join.Method.Name != nameof(Queryable.Join)
            || Start(join.Arguments[1]) is not { } inner
            || IsCorrelated(join.Arguments[1])
        )
        {
            return false;
        }

        // The join from links to their targets makes a many-to-many collection, from which hidden targets must drop
        // out.
        var links = Start(join.Arguments[0]) is { } outer ? binding.Map.LinkedBy(outer.EntityType) : [];
        return !links.Any(link => link.TargetEntityType == inner.EntityType && outline.Mentions(link));
    }

    /// <summary>The root that a query starts from, unless it is one that the app wrote.</summary>
    private static EntityQueryRootExpression? Start(Expression query) =>
        query is MethodCallExpression { Arguments: [var source, ..] } && WithoutRootMark(query) is null
            ? Start(source)
            : query as EntityQueryRootExpression;

    private static MethodCallExpression? CallOf(Expression node, string method) =>
        node is MethodCallExpression call && call.Method.Name == method ? call : null;

    private static bool IsCorrelated(Expression query)
    {
        HashSet<Expression> used = [];
        HashSet<Expression> declared = [];
        query.Replace(node =>
        {
            if (node is LambdaExpression lambda)
            {
                declared.UnionWith(lambda.Parameters);
            }
            else if (node is ParameterExpression)
            {
                used.Add(node);
            }

            return null;
        });
        return !used.IsSubsetOf(declared);
    }

    /// <summary>
    /// For a root that <see cref="QueryRewriter"/> marked: its rows without the marks, and whether its test can hide
    /// any.
    /// </summary>
    private static (Expression Rows, bool Hides)? WithoutRootMark(Expression node)
    {
        if (CallOf(node, nameof(Queryable.Distinct))?.Arguments is not [var below])
        {
            return null;
        }

        var select = CallOf(below, nameof(Queryable.Select));
        var where = CallOf(select?.Arguments[0] ?? below, nameof(Queryable.Where));
        if (where?.Arguments is not [var source, UnaryExpression { Operand: LambdaExpression predicate }])
        {
            return null;
        }

        if (QueryMarks.Match(predicate.Body, nameof(QueryMarks.Root))?.Arguments is not [var test, _])
        {
            return null;
        }

        var hides = test is not ConstantExpression { Value: true };
        var rows = hides
            ? where.Update(null, [source, Expression.Quote(Expression.Lambda(test, predicate.Parameters))])
            : source;
        return (select?.Update(null, [rows, select.Arguments[1]]) ?? rows, hides);
    }
}
