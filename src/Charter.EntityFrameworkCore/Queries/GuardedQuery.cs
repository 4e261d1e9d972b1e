using Charter.EntityFrameworkCore.Checks;
using Charter.EntityFrameworkCore.Filters;
using Charter.EntityFrameworkCore.Mapping;
using Charter.EntityFrameworkCore.Saves;
using Charter.EntityFrameworkCore.Tracking;
using Charter.Language.Conditions;
using Charter.Language.Syntax;
using Charter.Plans;
using Microsoft.EntityFrameworkCore.Query;

namespace Charter.EntityFrameworkCore.Queries;

/// <summary>
/// One query of the app's, for all users. Each run works out the user's filters, finds or compiles the SQL for their
/// shape, and adds the user's values as parameters.
/// </summary>
internal sealed class GuardedQuery<TResult>
{
    private const int MostShapes = 256;

    private readonly Expression _query;
    private readonly bool _async;
    private readonly QueryOutline _outline;
    private readonly BulkChange? _bulk;
    private readonly BoundedCache<QueryShape, Compiled<Func<QueryContext, TResult>>> _shapes = new(MostShapes);
    private readonly BoundedCache<QueryShape, Compiled<BulkRun>>? _bulkRuns;

    public GuardedQuery(Expression query, bool async, ModelMap map)
    {
        _query = query;
        _async = async;
        _outline = new QueryOutline(query, map);
        _bulk = BulkChange.In(query, _outline, map);
        _bulkRuns = _bulk is null ? null : new(MostShapes);
    }

    public TResult Run(QueryContext context)
    {
        var binding = ContextBinding.Of(context.Context);
        binding.Tracked.Watch();
        var questions = _outline.Questions;
        var guarded = _outline.ReadGuarded;
        var acting = binding.IsUnchecked || (guarded.Count == 0 && _bulk is null) ? null : binding.Bound;
        var mode =
            binding.IsUnchecked ? GuardMode.Unchecked
            : acting is null ? GuardMode.NobodyBound
            : GuardMode.Acting;

        // One filter for each written question, then one for each guarded type, then one for the rows to change.
        var filters = new Condition?[questions.Count + guarded.Count + 1];
        var users = new ContextInterpreter?[filters.Length];
        for (var i = 0; i < questions.Count; i++)
        {
            var (access, plan) = questions[i].Resolve(context);
            users[i] = new ContextInterpreter(access, binding, trustsUser: access.Evaluator is not DatabaseEvaluator);
            filters[i] = ModelFilter.Of(plan, users[i]!.Schema).ShapeFor(users[i]!);
        }

        var actor = acting is null ? null : new ContextInterpreter(acting, binding, trustsUser: false);
        users.AsSpan(questions.Count).Fill(actor);
        for (var i = 0; actor is not null && i < guarded.Count; i++)
        {
            filters[questions.Count + i] = ModelFilter
                .Of(acting!.Roles.Plan(Names.Read, guarded[i].ClrType), actor.Schema)
                .ShapeFor(actor);
        }

        if (_bulk is not null)
        {
            filters[^1] = mode == GuardMode.Unchecked ? null : _bulk.RowsToChange(binding, actor, context);
            binding.ClearCachedFacts();
            binding.Tracked.MarkAllUnverified();
        }

        var shape = new QueryShape(mode, filters);
        if (_bulk is not null && mode != GuardMode.Unchecked && RunsInSteps(_bulk, binding, filters))
        {
            var steps = _bulkRuns!.GetOrAdd(shape, (Query: this, binding), static (shape, state) =>
                state.Query.CompileSteps(shape, state.binding)
            );
            steps.Fill(context, users);
            return (TResult)steps.Run.Run(binding, context, binding.BoundOrVisitor);
        }

        var compiled = _shapes.GetOrAdd(shape, (Query: this, binding), static (shape, state) =>
            state.Query.CompileWhole(shape, state.binding)
        );
        compiled.Fill(context, users);
        var result = compiled.Run(context);
        var mayTrackHiddenRows = mode == GuardMode.Unchecked && guarded.Count > 0 && _bulk is null && _outline.MayTrack;
        return mayTrackHiddenRows ? UncheckedQuery.Follow(result, binding) : result;
    }

    private static bool RunsInSteps(BulkChange bulk, ContextBinding binding, Condition?[] filters)
    {
        var mayCascade =
            bulk is { IsDelete: true, Target: not null } && CascadeStep.ReachesGuardedType(bulk.Target, binding.Map);
        return (mayCascade && CascadeCheck.IsNeeded(binding.BoundOrVisitor, binding, [bulk.Target!]))
            || bulk.NeedsLocks(binding, filters);
    }

    private Compiled<Func<QueryContext, TResult>> CompileWhole(QueryShape shape, ContextBinding binding) =>
        Compile(shape, binding, (query, afterExpansion) =>
            QueryCompiler.Of(binding).Compile<TResult>(query, _async, afterExpansion)
        );

    private Compiled<BulkRun> CompileSteps(QueryShape shape, ContextBinding binding) =>
        Compile(shape, binding, (query, afterExpansion) =>
            new BulkRun(binding, _bulk!, (MethodCallExpression)query, afterExpansion, _async)
        );

    private Compiled<T> Compile<T>(
        QueryShape shape,
        ContextBinding binding,
        Func<Expression, Func<Expression, Expression>?, T> compile
    )
    {
        var rewriter = new QueryRewriter(binding, _outline, _bulk, shape);
        var query = rewriter.Visit(_query)!;
        try
        {
            return new Compiled<T>(compile(query, rewriter.AfterExpansion), [.. rewriter.Parameters]);
        }
        catch (Exception error) when (error is InvalidOperationException or NotSupportedException)
        {
            // EF Core's own message shows the whole query. If a rule is the cause, name that.
            var fault = rewriter
                .Written.SelectMany(written => PolicyVerifier.Faults(binding, written.Type, written.Filter))
                .FirstOrDefault();
            if (fault is null)
            {
                throw;
            }

            throw fault;
        }
    }

    private sealed record Compiled<T>(T Run, SlotParameter[] Parameters)
    {
        public void Fill(QueryContext context, ContextInterpreter?[] users)
        {
            foreach (var (name, slot, filter) in Parameters)
            {
                context.Parameters[name] = slot.Read(users[filter]!);
            }
        }
    }
}
