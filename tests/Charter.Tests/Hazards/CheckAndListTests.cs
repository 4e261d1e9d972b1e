using Charter.TestSupport.Databases;
using Charter.TestSupport.Hazards;

namespace Charter.Tests.Hazards;

/// <summary>
/// The cases for an <see cref="Access"/> without a database, and a context that knows nothing of Charter.
/// </summary>
public class CheckAndListTests : CheckAndListCases
{
    protected override void Verify<T>(Provider provider, Actor? user, int[] allowed, string policy, T[] rows)
    {
        using var database = TestDatabase.Create(provider);
        using var db = new HazardContext(database.Options<HazardContext>());
        db.Database.EnsureCreated();
        db.AddRange(user is null ? rows : [user, .. rows.AsEnumerable<object>()]);
        db.SaveChanges();
        var access = HazardPolicy.Load(policy).For(user);

        Assert.Equal(allowed, rows.Where(row => access.Can("read", row)).Select(row => row.Id));
        Assert.Equal(allowed, rows.AsQueryable().Permitted(access, "read").Select(row => row.Id));
        Assert.Equal(allowed, db.Set<T>().Permitted(access, "read").Select(row => row.Id).OrderBy(id => id).ToList());
        Assert.Equal(allowed.Length, db.Set<T>().Permitted(access, "read").Count());
    }
}
