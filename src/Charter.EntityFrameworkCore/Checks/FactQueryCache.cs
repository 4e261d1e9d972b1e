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
    private readonly BoundedCache<Fact, Fact> _facts = new(MostQueries);

    /// <summary>
    /// One instance for all equal facts, so that comparing them for each row need not walk their conditions.
    /// </summary>
    public Fact Shared(Fact fact) => _facts.GetOrAdd(fact, 0, static (key, _) => key);

    // EF Core's own key stands for whatever else decides how a query compiles: the model, buffering, the provider's
    // options.
    public FactQuery For(ContextBinding binding, RowSource source, Fact[] facts, bool async)
    {
        var generator = binding.Services.GetRequiredService<ICompiledQueryCacheKeyGenerator>();
        var key = new Key(generator.GenerateCacheKey(AnyQuery, async), source, facts);
        return _queries.GetOrAdd(key, (binding, async), static (key, state) =>
            FactQuery.Compile(state.binding, key.Source, key.Facts, state.async)
        );
    }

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
