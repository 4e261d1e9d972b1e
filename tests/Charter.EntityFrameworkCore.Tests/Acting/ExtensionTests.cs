using System.Diagnostics.CodeAnalysis;
using System.Linq.Expressions;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Query;
using Microsoft.EntityFrameworkCore.Storage;
using Microsoft.EntityFrameworkCore.Update;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Charter.EntityFrameworkCore.Tests.Acting;

/// <summary>Set-ups that could take the guards away without a sign.</summary>
public class ExtensionTests
{
    private const string Rules = "role member { allow read, update on Chore if Project.Name == \"mine\" }";

    [DatabaseTheory]
    public void An_extension_that_decorates_the_database_keeps_the_guards(Provider provider)
    {
        using var office = new Office(provider, Rules, Office.GuardReads);
        var db = office.Open(options => Add(options, new Extension(replaces: false)));
        db.ActAs(Office.Me);

        Assert.Equal(2, db.Set<Chore>().Count());
        db.Update(
            new Chore
            {
                Id = 3,
                ProjectId = 2,
                Title = "mine now",
            }
        );
        office.Refused(db);
    }

    [DatabaseTheory]
    public async Task One_that_replaces_it_is_an_error(Provider provider)
    {
        using var office = new Office(provider, Rules, Office.GuardReads);
        var db = office.Open(options => Add(options, new Extension(replaces: true)));
        db.ActAs(Office.Me);

        await AssertNothingRuns(db, "Call UseCharter after that extension");
    }

    [DatabaseTheory]
    public async Task So_is_a_finished_model_with_guards_on_a_context_without_Charter(Provider provider)
    {
        using var office = new Office(provider, Rules, Office.GuardReads);
        using var database = TestDatabase.Create(provider);
        using var db = new DbContext(database.Options<DbContext>(options => options.UseModel(office.Open().Model)));

        await AssertNothingRuns(db, "Call UseCharter on the context's options");
        Assert.Empty(database.Commands.Texts);
    }

    private static async Task AssertNothingRuns(DbContext db, string remedy)
    {
        db.Update(new Chore { Id = 3, ProjectId = 2 });
        Func<Task>[] operations =
        [
            () => db.Set<Chore>().ToListAsync(),
            () => db.Set<Chore>().ToListAsync(),
            () => db.Set<Chore>().ExecuteDeleteAsync(),
            () => db.SaveChangesAsync(),
            () => Task.FromResult(db.SaveChanges()),
        ];
        foreach (var operation in operations)
        {
            var error = await Assert.ThrowsAsync<InvalidOperationException>(operation);
            Assert.Contains(remedy, error.Message, StringComparison.Ordinal);
        }
    }

    private static void Add(DbContextOptionsBuilder options, Extension extension) =>
        ((IDbContextOptionsBuilderInfrastructure)options).AddOrUpdateExtension(extension);

    private sealed class Extension(bool replaces) : IDbContextOptionsExtension
    {
        public bool Replaces => replaces;

        public DbContextOptionsExtensionInfo Info => new ExtensionInfo(this);

        public void Validate(IDbContextOptions options) { }

        public void ApplyServices(IServiceCollection services)
        {
            var inner = services.Last(service => service.ServiceType == typeof(IDatabase)).ImplementationFactory!;
            services.Replace(
                replaces
                    ? ServiceDescriptor.Scoped<IDatabase, RelationalDatabase>()
                    : ServiceDescriptor.Scoped<IDatabase>(provider => new Decorator((IDatabase)inner(provider)))
            );
        }
    }

    private sealed class ExtensionInfo(Extension extension) : DbContextOptionsExtensionInfo(extension)
    {
        public override bool IsDatabaseProvider => false;

        public override string LogFragment => "";

        public override int GetServiceProviderHashCode() => 0;

        public override bool ShouldUseSameServiceProvider(DbContextOptionsExtensionInfo other) =>
            other.Extension is Extension same && same.Replaces == extension.Replaces;

        public override void PopulateDebugInfo(IDictionary<string, string> debugInfo) { }
    }

    private sealed class Decorator(IDatabase inner) : IDatabase
    {
        public int SaveChanges(IList<IUpdateEntry> entries) => inner.SaveChanges(entries);

        public Task<int> SaveChangesAsync(IList<IUpdateEntry> entries, CancellationToken cancellationToken = default) =>
            inner.SaveChangesAsync(entries, cancellationToken);

        public Func<QueryContext, TResult> CompileQuery<TResult>(Expression query, bool async) =>
            inner.CompileQuery<TResult>(query, async);

        [Experimental("EF9100")]
        public Expression<Func<QueryContext, TResult>> CompileQueryExpression<TResult>(Expression query, bool async) =>
            inner.CompileQueryExpression<TResult>(query, async);
    }
}
