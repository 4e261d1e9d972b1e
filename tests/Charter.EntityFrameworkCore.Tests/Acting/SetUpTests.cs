using Microsoft.EntityFrameworkCore.Infrastructure;

namespace Charter.EntityFrameworkCore.Tests.Acting;

/// <summary>Guards beside the other things that an app sets up.</summary>
public class SetUpTests
{
    private const string Rules =
        "resource Station { allow read if OwnerId == user.Id }  resource Track { allow read if Station != null }";

    [DatabaseTheory]
    public void Charter_may_come_before_the_provider_and_seeding_runs_unchecked(Provider provider)
    {
        using var database = TestDatabase.Create(provider);
        var options = database
            .Configure(new DbContextOptionsBuilder().UseCharter(Site.Load(Rules)))
            .ReplaceService<IModelCacheKeyFactory, SiteContext.ModelKey>()
            .UseSeeding(
                (db, _) =>
                {
                    using (db.Unchecked("seeding"))
                    {
                        db.Add(new Station { Id = 2, OwnerId = 2 });
                        db.SaveChanges();
                    }
                }
            );
        using var db = new SiteContext(options.Options, model =>
            model.GuardAll(reads: true).Entity<Station>().HasData(new Station { Id = 1, OwnerId = 1 })
        );

        db.Database.EnsureCreated();
        db.ActAs(Office.Me);

        Assert.Equal(1, db.Set<Station>().Single().Id);
        Assert.Null(db.Find<Station>(2));
    }

    [DatabaseTheory]
    public void Named_filters_that_read_the_context_bind_rules_even_when_ignored(Provider provider)
    {
        using var database = TestDatabase.Create(provider);
        var options = database.Options<TenantContext>(options => options.UseCharter(Site.Load(Rules)));
        using (var seed = new TenantContext(options, "a"))
        using (seed.Unchecked("test set-up"))
        {
            seed.Database.EnsureCreated();
            seed.AddRange(
                new[] { ("a", false), ("b", false), ("a", true) }.Select(
                    (row, i) =>
                        new Track
                        {
                            Id = i + 1,
                            Station = new()
                            {
                                Code = row.Item1,
                                Closed = row.Item2,
                                OwnerId = 1,
                            },
                        }
                )
            );
            seed.SaveChanges();
        }

        foreach (var (tenant, visible) in new[] { ("a", 1), ("b", 2) })
        {
            using var db = new TenantContext(options, tenant);
            var access = db.ActAs(Office.Me);

            Assert.Equal(tenant, db.Set<Track>().Include(track => track.Station).AsNoTracking().Single().Station!.Code);
            Assert.Equal(
                visible,
                db.Set<Track>().IgnoreQueryFilters(["tenant"]).Include(track => track.Station).Single().Id
            );
            Assert.Equal(visible, db.Set<Track>().IgnoreQueryFilters().Single().Id);
            Assert.Equal(2, db.Set<Station>().IgnoreQueryFilters(["tenant"]).Count());
            Assert.True(access.Can("read", new Track { Id = visible }));
            Assert.False(access.Can("read", new Track { Id = 3 - visible }));
        }
    }

    private sealed class TenantContext(DbContextOptions options, string tenant) : DbContext(options)
    {
        private string Tenant => tenant;

        protected override void OnModelCreating(ModelBuilder modelBuilder)
        {
            modelBuilder.GuardAll(reads: true).Entity<Track>();
            modelBuilder
                .Entity<Station>()
                .HasQueryFilter("tenant", station => station.Code == Tenant)
                .HasQueryFilter("open", station => !station.Closed);
        }
    }
}
