using Charter.Plans;
using Microsoft.EntityFrameworkCore.Query;
using Microsoft.Extensions.DependencyInjection;

namespace Charter.EntityFrameworkCore.Checks;

/// <summary>The compiled queries for facts, shared by all contexts of one configuration.</summary>
internal sealed class FactQueryCache
{
    private const int MostQueries = 400;

    private static readonly Expression AnyQuery = Expression.Empty();

    private readonly BoundedCache<Key, FactQuery> _queries = new(MostQueries);
    private readonly BoundedCache<(object, object), ValuesQuery> _others = new(MostQueries);
    private readonly BoundedCache<Fact, Fact> _facts = new(MostQueries);

    /// <summary>
    /// One instance for all equal facts, so that comparing them for each row need not walk their conditions.
    /// </summary>
    public Fact Shared(Fact fact) => _facts.GetOrAdd(fact, 0, static (key, _) => key);

    public FactQuery For(ContextBinding binding, RowSource source, Fact[] facts, bool async) =>
        _queries.GetOrAdd(new Key(OptionsOf(binding, async), source, facts), (binding, async), static (key, state) =>
            FactQuery.Compile(state.binding, key.Source, key.Facts, state.async)
        );

    /// <summary>Any other query of Charter's own. Equal subjects must stand for equal queries.</summary>
    public ValuesQuery For(ContextBinding binding, object subject, Func<Expression> query, bool async) =>
        _others.GetOrAdd((OptionsOf(binding, async), subject), (binding, query, async), static (_, state) =>
            new ValuesQuery(state.binding, state.query(), state.async)
        );

    // EF Core's own key stands for whatever else decides how a query compiles: the model, buffering, the provider's
    // options.
    private static object OptionsOf(ContextBinding binding, bool async) =>
        binding.Services.GetRequiredService<ICompiledQueryCacheKeyGenerator>().GenerateCacheKey(AnyQuery, async);

    private sealed record Key(object Options, RowSource Source, Fact[] Facts)
    {
        public bool Equals(Key? other) =>
            other is not null
            && other.Options.Equals(Options)
            && other.Source == Source
            && other.Facts.SequenceEqual(Facts);

        public override int GetHashCode() => Facts.Aggregate(HashCode.Combine(Options, Source), HashCode.Combine);
    }
}
