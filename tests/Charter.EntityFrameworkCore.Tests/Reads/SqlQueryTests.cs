namespace Charter.EntityFrameworkCore.Tests.Reads;

/// <summary><c>SqlQuery</c> into a class whose reads are guarded.</summary>
public class SqlQueryTests
{
    private const string Rules = "resource Kiosk { allow read if TenantId == user.TenantId }";
    private const string Sql = "SELECT * FROM \"Kiosk\"";

    [DatabaseTheory]
    public async Task It_gives_the_rows_that_the_user_may_read(Provider provider)
    {
        using var site = Filled(provider, model =>
            model.Entity<Kiosk>().Guarded(reads: true).HasQueryFilter(row => row.Id != 3)
        );
        var db = site.As(Office.Me);

        Assert.Equal(3, site.Unchecked(all => all.Database.SqlQueryRaw<Kiosk>(Sql).ToList()).Count);
        Assert.Equal([1, 3], db.Database.SqlQueryRaw<Kiosk>(Sql).ToList().Select(row => row.Id).Order());
        Assert.Equal(1, await db.Database.SqlQuery<Kiosk>($"SELECT * FROM \"Kiosk\" WHERE \"Id\" > {1}").CountAsync());
        Assert.Empty(db.ChangeTracker.Entries());
        Assert.Contains(
            "ActAs",
            Assert
                .Throws<InvalidOperationException>(() => site.Open().Database.SqlQueryRaw<Kiosk>(Sql).ToList())
                .Message,
            StringComparison.Ordinal
        );
    }

    [DatabaseTheory]
    public void Without_a_key_it_says_what_to_use(Provider provider)
    {
        using var site = new Site(provider, Rules, model => model.Entity<Kiosk>().Guarded(reads: true).HasNoKey());

        var error = Assert.Throws<NotSupportedException>(() =>
            site.As(Office.Me).Database.SqlQueryRaw<Kiosk>(Sql).ToList()
        );

        Assert.Contains("FromSql", error.Message, StringComparison.Ordinal);
        Assert.Empty(site.Unchecked(db => db.Database.SqlQueryRaw<Kiosk>(Sql).ToList()));
    }

    private static Site Filled(Provider provider, Action<ModelBuilder> model)
    {
        var site = new Site(provider, Rules, model);
        site.Seed(
            new Kiosk { Id = 1, TenantId = 1 },
            new Kiosk { Id = 2, TenantId = 2 },
            new Kiosk { Id = 3, TenantId = 1 }
        );
        return site;
    }
}

public class Kiosk
{
    public int Id { get; set; }
    public int TenantId { get; set; }
}
