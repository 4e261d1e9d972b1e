using Charter.Checks;
using Charter.EntityFrameworkCore.Checks;
using Charter.EntityFrameworkCore.Filters;
using Charter.EntityFrameworkCore.Locks;
using Charter.EntityFrameworkCore.Saves;
using Charter.EntityFrameworkCore.Tracking;
using Microsoft.EntityFrameworkCore.Query;

namespace Charter.EntityFrameworkCore.Queries;

/// <summary>
/// A bulk change in steps: select the keys of its rows, lock those rows, look for denies along cascades, and run the
/// statement on them alone. A database that waits for a row tests its own columns again, but not joins or subqueries.
/// </summary>
internal sealed class BulkRun
{
    private readonly IEntityType _type;
    private readonly IKey _key;
    private readonly LockPurpose _purpose;
    private readonly bool _isPaged;
    private readonly ValuesQuery _keys;
    private readonly Func<QueryContext, int>? _change;
    private readonly Func<QueryContext, Task<int>>? _changeAsync;

    /// <param name="binding">The context.</param>
    /// <param name="bulk">The change.</param>
    /// <param name="call">Its call, with the user's filters written in.</param>
    /// <param name="afterExpansion">Guards its navigations.</param>
    /// <param name="async">Whether it runs asynchronously.</param>
    public BulkRun(
        ContextBinding binding,
        BulkChange bulk,
        MethodCallExpression call,
        Func<Expression, Expression>? afterExpansion,
        bool async
    )
    {
        _type = bulk.Target!;
        _key = _type.FindPrimaryKey()!;
        _purpose = bulk.IsDelete ? LockPurpose.Delete : LockPurpose.Update;
        var rows = call.Arguments[0];
        _keys = new ValuesQuery(binding, KeyFilter.SelectKeys(rows, _key), async, afterExpansion);

        // The keys say which page it is. Choosing one again might give other rows.
        var unpaged = WithoutPaging(rows);
        _isPaged = unpaged != rows;
        var change = call.Update(null, [KeyFilter.Where(unpaged, _key), .. call.Arguments.Skip(1)]);
        if (async)
        {
            _changeAsync = QueryCompiler.Of(binding).Compile<Task<int>>(change, async, afterExpansion);
        }
        else
        {
            _change = QueryCompiler.Of(binding).Compile<int>(change, async, afterExpansion);
        }
    }

    /// <returns>The number of rows, or a task of it.</returns>
    public object Run(ContextBinding binding, QueryContext context, Access access)
    {
        var strategy = binding.Context.Database.CreateExecutionStrategy();
        if (_change is not null)
        {
            return strategy.Execute(() => Attempt(binding, context, access).Now());
        }

        return strategy.ExecuteAsync(_ => Attempt(binding, context, access).AsTask(), context.CancellationToken);
    }

    private static Expression WithoutPaging(Expression rows)
    {
        if (rows is not MethodCallExpression { Object: null, Arguments: [var source, ..] } call)
        {
            return rows;
        }

        if (call.Method.Name is nameof(Queryable.Take) or nameof(Queryable.Skip))
        {
            return WithoutPaging(source);
        }

        if (!source.Type.IsAssignableTo(typeof(IQueryable)) || call.Method.Name == nameof(Queryable.GroupBy))
        {
            return rows;
        }

        return call.Update(null, [WithoutPaging(source), .. call.Arguments.Skip(1)]);
    }

    private ValueTask<int> Attempt(ContextBinding binding, QueryContext context, Access access)
    {
        var async = _changeAsync is not null;
        List<RowKey> keys = [];
        var isExact = _isPaged;
        return RowLocks.CheckAndWrite(binding, Check, Write, async, context.CancellationToken);

        async ValueTask<bool> Check(RowLocks locks)
        {
            var selected = await _keys.Run(context).ConfigureAwait(false);
            keys = [.. selected.Select(row => RowKey.Of(row)!).Distinct()];
            if (!await locks.TryTake(keys.Select(key => new RowLock(_type, _key, key, _purpose))).ConfigureAwait(false))
            {
                return false;
            }

            if (_purpose != LockPurpose.Delete || !CascadeCheck.IsNeeded(access, binding, [_type]))
            {
                return true;
            }

            isExact = true;
            var deleted = keys.ConvertAll(key => (_type, key));
            var cascades = new CascadeCheck(access, binding);
            return await cascades.Demand(deleted, [], locks, async, context.CancellationToken).ConfigureAwait(false);
        }

        async ValueTask<int> Write()
        {
            var changed = 0;
            foreach (var group in isExact ? KeyFilter.ExactGroups(_key, keys) : [keys])
            {
                KeyFilter.Fill(context, _key, group);
                changed += async ? await _changeAsync!(context).ConfigureAwait(false) : _change!(context);
            }

            return changed;
        }
    }
}
