using Charter.TestSupport.Hazards;
using Charter.TestSupport.RandomPolicies.Model;

namespace Charter.EntityFrameworkCore.Tests.Lists;

/// <summary>
/// The cases for a bound context with guarded reads, where neither the user nor the rows have anything loaded.
/// </summary>
public class CheckAndListTests : CheckAndListCases
{
    protected override void Verify<T>(Provider provider, Actor? user, int[] allowed, string policy, T[] rows)
    {
        using var database = TestDatabase.Create(provider);
        using var plain = new HazardContext(database.Options<HazardContext>());
        plain.Database.EnsureCreated();
        plain.AddRange(user is null ? rows : [user, .. rows.AsEnumerable<object>()]);
        plain.SaveChanges();
        var bareRows = plain.Set<T>().AsNoTracking().OrderBy(row => row.Id).ToList();
        var bareUser = user is null ? null : plain.Set<Actor>().AsNoTracking().Single(actor => actor.Id == user.Id);

        var loaded = Policy.For<Actor>(actor => actor.Roles).UseTimeProvider(Domain.Clock).AddText(policy).Build();
        using var db = new GuardedContext(database.Options<GuardedContext>(options => options.UseCharter(loaded)));
        var access = db.ActAs(bareUser);

        Assert.Equal(allowed, bareRows.Where(row => access.Can("read", row)).Select(row => row.Id));
        Assert.Equal(allowed, bareRows.AsQueryable().Permitted(access, "read").Select(row => row.Id));
        Assert.Equal(allowed, db.Set<T>().Select(row => row.Id).OrderBy(id => id).ToList());
        Assert.Equal(allowed.Length, db.Set<T>().Permitted(access, "read").Count());
        using (db.Unchecked("the filter alone"))
        {
            Assert.Equal(
                allowed,
                db.Set<T>().Permitted(access, "read").Select(row => row.Id).OrderBy(id => id).ToList()
            );
        }
    }

    private sealed class GuardedContext(DbContextOptions options) : HazardContext(options)
    {
        protected override void OnModelCreating(ModelBuilder modelBuilder)
        {
            base.OnModelCreating(modelBuilder);
            modelBuilder.GuardAll(reads: true);
        }
    }
}
