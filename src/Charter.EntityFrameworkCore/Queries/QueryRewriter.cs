using Charter.EntityFrameworkCore.Filters;
using Charter.EntityFrameworkCore.Mapping;
using Charter.Filters;
using Charter.Language.Conditions;
using Charter.Reflection;
using Microsoft.EntityFrameworkCore.Query;

namespace Charter.EntityFrameworkCore.Queries;

/// <summary>
/// Writes filters into a query before EF Core expands its navigations: at each root, and wherever the app asked a
/// question. Rows that are reached through navigations are left to <see cref="NavigationGuard"/>.
/// </summary>
internal sealed class QueryRewriter(ContextBinding binding, QueryOutline outline, BulkChange? bulk, QueryShape shape)
    : ExpressionVisitor
{
    private readonly Dictionary<
        (int, bool, bool, RowCount),
        (FilterTemplate Template, List<QueryParameterExpression> Parameters)
    > _templates = [];
    private Expression? _predicate;

    public List<SlotParameter> Parameters { get; } = [];

    /// <summary>The filters that the query now holds.</summary>
    public List<(IEntityType Type, Condition Filter)> Written { get; } = [];

    public Func<Expression, Expression>? AfterExpansion =>
        GuardsReads ? expanded => new NavigationGuard(binding, outline, shape.Mode).Guard(expanded) : null;

    private bool GuardsReads => binding.Map.HasReadGuards && shape.Mode != GuardMode.Unchecked;

    private bool HasNavigationTargets => shape.Mode == GuardMode.Acting && outline.Navigated.Count > 0;

    public static Expression Unboxed(Expression node) =>
        node is UnaryExpression { NodeType: ExpressionType.Convert } cast && cast.Type == typeof(object)
            ? cast.Operand
            : node;

    public override Expression? Visit(Expression? node)
    {
        if (node is null)
        {
            return null;
        }

        var index = outline.Questions.FindIndex(question => question.Node == node);
        if (index >= 0)
        {
            return Answer(index, node);
        }

        if (outline.RootType(node) is { } type)
        {
            var root = base.Visit(node);
            return
                GuardsReads && (HasNavigationTargets || binding.Map.MayGuardReads(type) || ModelMap.HasAppFilter(type))
                ? MarkedRoot(root, type, HasNavigationTargets)
                : root;
        }

        if (node == bulk?.Call && shape.Filters[^1] is { } changeable && changeable != Condition.True)
        {
            var call = (MethodCallExpression)base.Visit(node);
            var rows = QueryCalls.Where(call.Arguments[0], row =>
                Rule(Apply(shape.Filters.Length - 1, row, bulk.Target, isRoot: false, strict: false))
            );
            return call.Update(null, [rows, .. call.Arguments.Skip(1)]);
        }

        if (
            node is MethodCallExpression
            {
                Method.Name: nameof(Queryable.Where),
                Arguments: [var source, UnaryExpression { Operand: LambdaExpression predicate }]
            } where
        )
        {
            var visited = Visit(source)!;
            _predicate = predicate.Body;
            return where.Update(null, [visited, Visit(where.Arguments[1])!]);
        }

        return base.Visit(node);
    }

    private Expression Answer(int index, Expression node)
    {
        Expression About(Expression subject, bool strict) =>
            Rule(Apply(index, subject, binding.Map.EntityOf(outline.Questions[index].Type), isRoot: false, strict));

        var isWholePredicate = node == _predicate;
        if (PortableFilter.Match(node) is var (_, subject))
        {
            return About(Visit(Unboxed(subject))!, strict: !isWholePredicate);
        }

        // A static call is Permitted or WhereUserIs, and any other is access.Can.
        var call = (MethodCallExpression)node;
        return call.Object is null
            ? QueryCalls.Where(Visit(call.Arguments[0])!, row => About(row, strict: false))
            : About(Visit(Unboxed(call.Arguments[1]))!, strict: !isWholePredicate);
    }

    private Expression Rule(Expression test) => GuardsReads ? QueryMarks.Call(nameof(QueryMarks.Rule), test) : test;

    /// <summary>
    /// A root with its filter. EF Core shares no join across <c>Distinct</c>, so the joins of the rule and of the app's
    /// query filters stay on this side of it, unguarded, and those of the query come after. It is removed again once
    /// that is done.
    /// </summary>
    private MethodCallExpression MarkedRoot(Expression root, IEntityType type, bool withNavigationTargets)
    {
        var navigationTargets = withNavigationTargets ? outline.Navigated.Select(NavigationTarget).ToList() : [];
        var filtered = QueryCalls.Where(root, row =>
            QueryMarks.Call(nameof(QueryMarks.Root), Readable(type, row), navigationTargets.Joined(isAnd: true))
        );
        return Expression.Call(
            typeof(Queryable),
            nameof(Queryable.Distinct),
            filtered.Method.GetGenericArguments(),
            filtered
        );
    }

    private Expression NavigationTarget(IEntityType type, int index)
    {
        var rows = MarkedRoot(new EntityQueryRootExpression(type), type, withNavigationTargets: false);
        var any = Expression.Call(typeof(Queryable), nameof(Queryable.Any), [type.ClrType], rows);
        return QueryMarks.Call(nameof(QueryMarks.NavigationTarget), Expression.Constant(index), any);
    }

    private Expression Readable(IEntityType type, Expression row)
    {
        if (!binding.Map.MayGuardReads(type))
        {
            return Expression.Constant(true);
        }

        if (shape.Mode != GuardMode.Acting)
        {
            throw binding.NobodyBound(type);
        }

        var filter = outline.Questions.Count + outline.ReadGuarded.IndexOf(type);
        var test = Apply(filter, row, type, isRoot: true, strict: false);
        return OnlyWhere(binding.Map.GuardsReads, type, row, test);
    }

    /// <summary>The test, for those rows of a hierarchy whose type is guarded. The others pass.</summary>
    private static Expression OnlyWhere(
        Func<IEntityType, bool> isGuarded,
        IEntityType type,
        Expression row,
        Expression test
    )
    {
        Expression? Exempt(IEntityType level)
        {
            Expression? exempt = isGuarded(level) ? null : Expression.Constant(true);
            foreach (var derived in level.GetDirectlyDerivedTypes())
            {
                if (derived.GetDerivedTypesInclusive().Any(below => isGuarded(below) != isGuarded(level)))
                {
                    var isDerived = Expression.TypeIs(row, derived.ClrType);
                    exempt = Expression.OrElse(
                        Expression.AndAlso(isDerived, Exempt(derived) ?? Expression.Constant(false)),
                        Expression.AndAlso(Expression.Not(isDerived), exempt ?? Expression.Constant(false))
                    );
                }
            }

            return exempt;
        }

        return Exempt(type) is { } isExempt ? Expression.OrElse(isExempt, test) : test;
    }

    private Expression Apply(int index, Expression subject, IEntityType? type, bool isRoot, bool strict)
    {
        // A test that is selected or negated is asked of rows that the query has found by other means.
        var rows = strict ? RowCount.Few : outline.Rows;
        if (!_templates.TryGetValue((index, isRoot, strict, rows), out var known))
        {
            var filter = shape.Filters[index]!;
            var writer = new ModelFilterWriter(binding)
            {
                WritesAppFilters = outline.IgnoresAppFilters,
                AvoidsGuardedJoins = GuardsReads && !isRoot,
                Strict = strict,
            };
            var template = writer.Template(writer.Plan(filter, rows), subject.Type);
            known = (template, ModelFilterWriter.Parameters(template.Slots, $"charter{_templates.Count}_"));
            _templates[(index, isRoot, strict, rows)] = known;
            Parameters.AddRange(
                known.Parameters.Select((parameter, i) => new SlotParameter(parameter.Name, template.Slots[i], index))
            );
            if (type is not null)
            {
                Written.Add((type, filter));
            }
        }

        var test = known.Template.Apply(subject, known.Parameters);
        return index == shape.Filters.Length - 1 ? OnlyWhere(binding.Map.IsGuarded, type!, subject, test) : test;
    }
}
