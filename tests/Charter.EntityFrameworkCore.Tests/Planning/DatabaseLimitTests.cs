namespace Charter.EntityFrameworkCore.Tests.Planning;

/// <summary>
/// A recursion that is written out step by step can outgrow a database. Verifying the policy says so.
/// </summary>
public class DatabaseLimitTests
{
    [Theory]
    [InlineData(4, true)]
    [InlineData(32, false)]
    public void SQLite_runs_what_is_verified_and_nothing_else(int bound, bool runs)
    {
        var policy =
            $"resource Bin {{ allow read if OwnerId == user.Id or Children.all(c => can read c up to {bound}) }}";
        using var site = Archive.Open(Provider.Sqlite, policy);
        var db = site.As(new Staffer { Id = 1 }, out var access);

        var ofVerifying = Record.Exception(db.VerifyPolicy);
        var ofRunning = Record.Exception(() => db.Set<Bin>().Permitted(access, "read").Count());

        Assert.Equal(runs, ofRunning is null);
        Assert.Equal(runs, ofVerifying is null);
        Assert.True(runs || ofVerifying!.Message.Contains("too large for SQLite"), ofVerifying?.Message);
    }

    [Theory]
    [InlineData("up to 8", null)]
    [InlineData("up to 32", "SQL Server takes 32")]
    [InlineData("", "Give the recursion a small bound")]
    public void SQL_Server_needs_a_small_bound(string bound, string? refusal)
    {
        var policy = Site.Load(
            $"resource Bin {{ allow read if Grants.any(g => g.Crew.Members.any(m => m.Id == user.Id)) or can read Children {bound} }}"
        );
        using var db = new BinsOnSqlServer(SqlServerText.Options().UseCharter(policy).Options);

        if (refusal is null)
        {
            db.VerifyPolicy();
            Assert.DoesNotContain(
                "RECURSIVE",
                db.Set<Bin>().Permitted(db.ActAs(new Account()), "read").ToQueryString()
            );
        }
        else
        {
            Assert.Contains(refusal, Assert.Throws<PolicyException>(db.VerifyPolicy).Message);
        }
    }

    private sealed class BinsOnSqlServer(DbContextOptions options) : DbContext(options)
    {
        protected override void OnModelCreating(ModelBuilder modelBuilder) =>
            Archive.Map(modelBuilder, softDeletes: false, guardsReads: false);
    }
}
