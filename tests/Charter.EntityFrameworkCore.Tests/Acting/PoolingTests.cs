using Microsoft.Extensions.DependencyInjection;

namespace Charter.EntityFrameworkCore.Tests.Acting;

/// <summary>A context that goes back to its pool forgets its user and any unchecked scope.</summary>
public class PoolingTests
{
    private const string Rules = """
        role member { allow read, update on Chore if Project.Memberships.any(m => m.AccountId == user.Id) }
        role admin { allow everything }
        """;

    [DatabaseTheory]
    public async Task A_context_leased_again_has_nobody_bound(Provider provider, bool asynchronous)
    {
        using var office = new Office(provider, Rules);
        using var services = Pool(office);
        var factory = services.GetRequiredService<IDbContextFactory<PooledContext>>();
        var first = factory.CreateDbContext();
        first.ActAs(Office.Admin);
        Assert.Equal(3, first.Set<Chore>().Count());
        if (asynchronous)
        {
            await first.DisposeAsync();
        }
        else
        {
            first.Dispose();
        }

        using var second = factory.CreateDbContext();

        Assert.Same(first, second);
        AssertUnbound(second);
        second.ActAs(Office.Other);
        Assert.Equal(1, second.Set<Chore>().Count());
    }

    [DatabaseTheory]
    public void A_scoped_pool_forgets_the_user_between_requests(Provider provider)
    {
        using var office = new Office(provider, Rules);
        using var services = new ServiceCollection()
            .AddDbContextPool<PooledContext>(options => office.Configure(options))
            .BuildServiceProvider();
        var seen = new HashSet<DbContext>();

        foreach (var (user, chores) in new[] { (Office.Admin, 3), (Office.Me, 2), (Office.Other, 1) })
        {
            using var request = services.CreateScope();
            var db = request.ServiceProvider.GetRequiredService<PooledContext>();
            seen.Add(db);
            AssertUnbound(db);
            db.ActAs(user);
            Assert.Equal(chores, db.Set<Chore>().Count());
        }

        Assert.Single(seen);
    }

    [DatabaseTheory]
    public void A_plain_factory_gives_each_context_its_own_user(Provider provider)
    {
        using var office = new Office(provider, Rules);
        using var services = new ServiceCollection()
            .AddDbContextFactory<PooledContext>(options => office.Configure(options))
            .BuildServiceProvider();
        var factory = services.GetRequiredService<IDbContextFactory<PooledContext>>();
        using PooledContext mine = factory.CreateDbContext(),
            theirs = factory.CreateDbContext(),
            nobodys = factory.CreateDbContext();
        mine.ActAs(Office.Me);
        theirs.ActAs(Office.Other);

        Assert.Equal((2, 1), (mine.Set<Chore>().Count(), theirs.Set<Chore>().Count()));
        AssertUnbound(nobodys);
    }

    [DatabaseTheory]
    public void A_scope_left_open_neither_survives_nor_disturbs_the_next_lease(Provider provider)
    {
        using var office = new Office(provider, Rules);
        using var services = Pool(office);
        var factory = services.GetRequiredService<IDbContextFactory<PooledContext>>();
        var first = factory.CreateDbContext();
        var forgotten = first.Unchecked("never closed in time");
        first.Dispose();

        using var second = factory.CreateDbContext();
        AssertUnbound(second);
        using (second.Unchecked("the next request's own"))
        {
            forgotten.Dispose();
            Assert.Equal(3, second.Set<Chore>().Count());
        }

        AssertUnbound(second);
    }

    [DatabaseTheory]
    public void An_access_that_outlives_its_lease_does_not_use_the_context_of_the_next_user(Provider provider)
    {
        using var office = new Office(provider, Rules);
        using var services = Pool(office);
        var factory = services.GetRequiredService<IDbContextFactory<PooledContext>>();
        var first = factory.CreateDbContext();
        var stale = first.ActAs(Office.Me);
        first.Dispose();
        using var second = factory.CreateDbContext();
        second.ActAs(Office.Other);

        Assert.ThrowsAny<Exception>(() => stale.Can("read", new Chore { Id = 3, ProjectId = 2 }));
        Assert.Empty(office.Commands.Texts);
    }

    private static ServiceProvider Pool(Office office) =>
        new ServiceCollection()
            .AddPooledDbContextFactory<PooledContext>(options => office.Configure(options))
            .BuildServiceProvider();

    private static void AssertUnbound(DbContext db)
    {
        Assert.Throws<InvalidOperationException>(() => db.Set<Chore>().Count());
        db.Add(new Chore { ProjectId = 1 });
        Assert.Throws<InvalidOperationException>(() => db.SaveChanges());
        db.ChangeTracker.Clear();
    }

    public sealed class PooledContext(DbContextOptions<PooledContext> options) : DbContext(options)
    {
        protected override void OnModelCreating(ModelBuilder modelBuilder)
        {
            Office.Map(modelBuilder);
            Office.GuardReads(modelBuilder);
        }
    }
}
