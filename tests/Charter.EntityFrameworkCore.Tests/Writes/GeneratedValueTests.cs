namespace Charter.EntityFrameworkCore.Tests.Writes;

/// <summary>Saves that a value would decide which only the database knows.</summary>
public class GeneratedValueTests
{
    [DatabaseTheory]
    public void A_refusal_for_an_sql_default_names_the_member(Provider provider)
    {
        using var site = new Site(provider, "resource Posting { allow create if AuthorId == user.Id }", model =>
            model.Entity<Posting>().Guarded().Property(row => row.AuthorId).HasDefaultValueSql("(1 + 1)")
        );
        var db = site.As(Office.Me);
        var remark = db.Add(new Posting { Id = 1 }).Entity;

        var refusal = Assert.Single(site.Refused(db));
        remark.AuthorId = 2;

        Assert.Equal("AuthorId", refusal.Member);
        Assert.Contains("database's default", refusal.ToString(), StringComparison.Ordinal);
        Assert.EndsWith("a condition failed.", Assert.Single(site.Refused(db)).ToString(), StringComparison.Ordinal);
    }

    [DatabaseTheory]
    public void So_does_one_for_a_computed_column(Provider provider)
    {
        using var site = new Site(provider, "resource Posting { allow update if AuthorId == 1 }", model =>
            model
                .Entity<Posting>()
                .Guarded()
                .Property(row => row.AuthorId)
                .HasComputedColumnSql("length(\"Text\")", stored: true)
        );
        site.Seed(new Posting { Id = 1, Text = "a" });
        var db = site.As(Office.Me);
        db.Find<Posting>(1)!.Text = "longer";

        var refusal = Assert.Single(site.Refused(db));

        Assert.Equal("AuthorId", refusal.Member);
        Assert.Contains("the database computes", refusal.ToString(), StringComparison.Ordinal);
    }
}
