using Charter.TestSupport.Databases;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Infrastructure;

namespace Charter.Benchmarks.Data;

/// <summary>
/// Pools of contexts on one filled database: without Charter, with it, and with guards. Each operation leases one, as a
/// request would.
/// </summary>
internal sealed class Contexts : IDisposable
{
    private readonly TestDatabase _database;
    private readonly CompilationCounter _counter = new();

    public Contexts(Provider provider, int documents)
    {
        _database = TestDatabase.Create(provider);
        Library.Fill(_database.ConnectionString, provider, documents);
        Plain = new(Library.Options<Library>(_database.ConnectionString, provider).Options);
        Unguarded = new(
            Library
                .Options<Library>(_database.ConnectionString, provider)
                .UseCharter(Library.Policy)
                .AddInterceptors(_counter)
                .Options
        );
        Guarded = new(GuardedOptions().AddInterceptors(_counter).Options);
    }

    public PooledDbContextFactory<Library> Plain { get; }

    public PooledDbContextFactory<Library> Unguarded { get; }

    public PooledDbContextFactory<GuardedLibrary> Guarded { get; }

    /// <summary>How many queries the contexts with Charter have compiled.</summary>
    public int Compilations => _counter.Count;

    public DbContextOptionsBuilder<GuardedLibrary> GuardedOptions() =>
        Library.Options<GuardedLibrary>(_database.ConnectionString, _database.Provider).UseCharter(Library.Policy);

    public void Dispose() => _database.Dispose();

    private sealed class CompilationCounter : IQueryExpressionInterceptor
    {
        public int Count { get; private set; }

        public System.Linq.Expressions.Expression QueryCompilationStarting(
            System.Linq.Expressions.Expression queryExpression,
            QueryExpressionEventData eventData
        )
        {
            Count++;
            return queryExpression;
        }
    }
}
