using LinqToDB.EntityFrameworkCore;

namespace Charter.EntityFrameworkCore.Tests.Mappings;

/// <summary>linq2db goes past the guards, so its queries need <c>Permitted</c>.</summary>
public class Linq2DbTests
{
    [DatabaseTheory]
    public void Permitted_filters_a_query_that_linq2db_runs(Provider provider, bool asksDatabase)
    {
        var policy = Policy
            .For<Writer>(_ => [])
            .AddText(
                """
                edition 2
                resource WikiPage {
                  allow read if Id in user.Spaces or Space.Seats.any(s => s.WriterId == user.Id)
                  allow update if Title == "ops" or Title == user.Unit
                  allow delete
                  deny delete if Space.Private
                }
                """
            )
            .Build();
        using var site = Wiki.Open(provider, "", map: model =>
            model
                .Entity<WikiPage>()
                .Property(page => page.Title)
                .UseCollation(provider == Provider.Sqlite ? "NOCASE" : null)
        );
        site.Seed(
            new WikiPage
            {
                Id = 1,
                Title = "ops",
                Space = new() { Seats = [new() { WriterId = 1 }] },
            },
            new WikiPage
            {
                Id = 2,
                Title = "OPS",
                Space = new() { Private = true, Seats = [new() { WriterId = 1, Deleted = true }] },
            },
            new WikiPage
            {
                Id = 3,
                Space = new() { Private = true, Deleted = true },
            }
        );
        var user = new Writer
        {
            Id = 1,
            Unit = "ann",
            Spaces = [3],
        };
        var db = site.Open(options => options.UseCharter(policy));
        var access = asksDatabase ? db.ActAs(user) : policy.For(user);

        List<int> Ids(string privilege) =>
            [
                .. db.Set<WikiPage>()
                    .Permitted(access, privilege)
                    .OrderBy(page => page.Id)
                    .Select(page => page.Id)
                    .ToLinqToDB(),
            ];

        Assert.Equal([1, 3], Ids("read"));
        Assert.Equal(
            [1, 3],
            db.Set<WikiPage>()
                .ToLinqToDB()
                .Permitted(access, "read")
                .OrderBy(page => page.Id)
                .Select(page => page.Id)
                .ToList()
        );
        if (asksDatabase)
        {
            Assert.Equal([1], Ids("update"));
            Assert.Equal([1], Ids("delete"));
        }
    }
}
