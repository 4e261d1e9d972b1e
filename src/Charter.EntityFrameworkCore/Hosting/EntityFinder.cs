using System.Runtime.CompilerServices;
using Charter.EntityFrameworkCore.Filters;
using Charter.EntityFrameworkCore.Tracking;
using Charter.Hosting;
using Microsoft.EntityFrameworkCore.Query;
using Microsoft.Extensions.DependencyInjection;

namespace Charter.EntityFrameworkCore.Hosting;

/// <summary>
/// Loads records by a unique column. It asks as the app would, so guarded reads cover what comes along with a record.
/// Only for one that the read guard hides does it look again without the guard, to tell forbidden from missing.
/// </summary>
internal sealed class EntityFinder<T, TKey>(ContextStore store, IProperty column, Func<object, object?> parse)
    : IRecordFinder
    where T : class
{
    private readonly ConditionalWeakTable<IModel, Queries> _queries = [];

    public string? Member { get; } = column.FindContainingPrimaryKey() is { Properties.Count: 1 } ? null : column.Name;

    public object? KeyFrom(object value) => parse(value);

    public async ValueTask<object?> Find(IActingScope scope, object key, RecordUse use, CancellationToken cancellation)
    {
        var binding = store.BindingIn(scope);
        var queries = QueriesOf(binding);
        if (use.IsProbe && Loaded(binding, queries.Type, key) is { } known)
        {
            return known;
        }

        return await (use.Tracks ? queries.Tracked : queries.Untracked)(binding.Context, (TKey)key, cancellation)
            .ConfigureAwait(false)
            ?? await Hidden(binding, queries, (TKey)key, use, cancellation).ConfigureAwait(false);
    }

    public async ValueTask<object?[]> FindEach(
        IActingScope scope,
        IReadOnlyList<object> keys,
        RecordUse use,
        CancellationToken cancellation
    )
    {
        var binding = store.BindingIn(scope);
        var wanted = keys.Cast<TKey>().ToList();
        var name = column.Name;
        var rows = await binding
            .Context.Set<T>()
            .AsTracking()
            .Where(row => wanted.Contains(EF.Property<TKey>(row, name)))
            .Select(row => new { Key = EF.Property<TKey>(row, name), Row = row })
            .ToListAsync(cancellation)
            .ConfigureAwait(false);
        var byKey = rows.ToLookup(row => row.Key, row => (object)row.Row);
        var records = new object?[keys.Count];
        for (var i = 0; i < records.Length; i++)
        {
            // The database may match a key that is spelled otherwise, or the record may be hidden.
            records[i] = byKey[wanted[i]].FirstOrDefault()
                ?? await Find(scope, keys[i], use, cancellation).ConfigureAwait(false);
            if (records[i] is null)
            {
                break;
            }
        }

        return records;
    }

    /// <summary>
    /// A hidden record stays out of the change tracker, where <c>Find</c> would hand it out, unless the handler is to
    /// get it.
    /// </summary>
    private static async ValueTask<object?> Hidden(
        ContextBinding binding,
        Queries queries,
        TKey key,
        RecordUse use,
        CancellationToken cancellation
    )
    {
        if (
            !binding.Map.MayGuardReads(queries.Type)
            || await queries.Unguarded(binding, key, track: false, cancellation).ConfigureAwait(false) is not { } record
        )
        {
            return null;
        }

        if (!use.Tracks || use.IsProbe)
        {
            return record;
        }

        var isForHandler =
            use.Check is not { } check
            || await check.Access.CanAsync(check.Privilege, record, cancellation).ConfigureAwait(false);
        return isForHandler
            ? await queries.Unguarded(binding, key, track: true, cancellation).ConfigureAwait(false)
            : record;
    }

    private T? Loaded(ContextBinding binding, IEntityType type, object key)
    {
        var entry = Member is null
            ? binding.Tracked.Find(type.GetRootType(), type.FindPrimaryKey()!, RowKey.Of([key])!)
            : binding
                .Tracked.Entries()
                .Find(entry => entry.Entity is T && key.Equals(entry.Property(Member).OriginalValue));
        return entry is not null && binding.Tracked.IsLoaded(entry) ? entry.Entity as T : null;
    }

    private Queries QueriesOf(ContextBinding binding) =>
        _queries.TryGetValue(binding.Map.Model, out var known)
            ? known
            : _queries.GetValue(binding.Map.Model, model => new Queries(model.FindEntityType(typeof(T))!, column.Name));

    private sealed class Queries(IEntityType type, string column)
    {
        private const string Parameter = "key";

        private Func<QueryContext, IAsyncEnumerable<T>>? _unguardedTracked;
        private Func<QueryContext, IAsyncEnumerable<T>>? _unguardedUntracked;

        public IEntityType Type => type;

        public Func<DbContext, TKey, CancellationToken, Task<T?>> Tracked { get; } =
            Compile(column, db => db.Set<T>().AsTracking());

        public Func<DbContext, TKey, CancellationToken, Task<T?>> Untracked { get; } =
            Compile(column, db => db.Set<T>().AsNoTracking());

        public ValueTask<T?> Unguarded(ContextBinding binding, TKey key, bool track, CancellationToken cancellation)
        {
            ref var run = ref track ? ref _unguardedTracked : ref _unguardedUntracked;
            if (run is null)
            {
                var hasKey = Has(column, ModelFilterWriter.Parameter(Parameter, typeof(TKey)));
                var query = Expression.Call(
                    typeof(Queryable),
                    nameof(Queryable.Where),
                    [typeof(T)],
                    Rows(track),
                    hasKey
                );
                run = QueryCompiler.Of(binding).Compile<IAsyncEnumerable<T>>(query, async: true);
            }

            var context = binding.Services.GetRequiredService<IQueryContextFactory>().Create();
            context.CancellationToken = cancellation;
            context.Parameters[Parameter] = key;
            return run(context).SingleOrDefaultAsync(cancellation);
        }

        private static Func<DbContext, TKey, CancellationToken, Task<T?>> Compile(
            string column,
            Expression<Func<DbContext, IQueryable<T>>> rows
        )
        {
            var key = Expression.Parameter(typeof(TKey), Parameter);
            var first = Expression.Call(
                typeof(Queryable),
                nameof(Queryable.FirstOrDefault),
                [typeof(T)],
                rows.Body,
                Has(column, key)
            );
            return EF.CompileAsyncQuery(
                Expression.Lambda<Func<DbContext, TKey, CancellationToken, T?>>(
                    first,
                    rows.Parameters[0],
                    key,
                    Expression.Parameter(typeof(CancellationToken), "cancellation")
                )
            );
        }

        // Not every type of key has an == operator.
        private static UnaryExpression Has(string column, Expression key)
        {
            var row = Expression.Parameter(typeof(T), "row");
            var value = Expression.Call(
                typeof(EF),
                nameof(EF.Property),
                [typeof(TKey)],
                row,
                Expression.Constant(column)
            );
            return Expression.Quote(
                Expression.Lambda(
                    Microsoft.EntityFrameworkCore.Infrastructure.ExpressionExtensions.CreateEqualsExpression(
                        value,
                        key
                    ),
                    row
                )
            );
        }

        private MethodCallExpression Rows(bool track) =>
            Option(
                nameof(EntityFrameworkQueryableExtensions.IgnoreAutoIncludes),
                Option(track ? "AsTracking" : "AsNoTracking", new EntityQueryRootExpression(type))
            );

        private static MethodCallExpression Option(string name, Expression rows) =>
            Expression.Call(typeof(EntityFrameworkQueryableExtensions), name, [typeof(T)], rows);
    }
}
