using Charter.TestSupport.Databases;
using Microsoft.EntityFrameworkCore;
using static Charter.AspNetCore.Tests.Support.World;

namespace Charter.AspNetCore.Tests.Database;

public class SeveralContextsTests
{
    [Fact]
    public async Task Each_record_is_decided_by_the_database_that_holds_it()
    {
        using var school = School.Create(Provider.Sqlite);
        using var library = TestDatabase.Create(Provider.Sqlite);
        await using var app = await new TestApp
        {
            Policy =
                School.Policy + "\nresource Book { allow read \n deny read if Bans.any(b => b.ReaderId == user.Id) }",
            Charter = services => services.AddCharter("app.charter"),
            Services = services =>
            {
                School.Register(services, school);
                services.AddDbContextPool<Library>(options => library.Configure(options).UseCharter());
                services.AddDbContext<Unrelated>();
            },
        }.Start(app =>
        {
            app.MapGet("/books/{id}", () => "book").Guard<Book>();
            app.MapGet("/mixed", async (Access access, School courses, Library books) =>
                    await access.CanEachAsync(
                        "read",
                        [
                            await courses.Courses.SingleAsync(course => course.Id == 1),
                            await books.Set<Book>().SingleAsync(),
                            new Talk(),
                        ]
                    )
                )
                .Unguarded();
        });
        using (var scope = app.Provider.CreateScope())
        {
            var db = scope.ServiceProvider.GetRequiredService<Library>();
            db.Database.EnsureCreated();
            db.Add(new Book { Bans = { new() { ReaderId = 1 } } }).Context.SaveChanges();
        }

        Assert.Equal(["403", "book"], [await app.Text("GET /books/1", Ann), await app.Text("GET /books/1", Bob)]);
        Assert.Contains("deny read", Assert.Single(app.Log["Refused"]).Message);
        Assert.Equal(
            ["[true,false,false]", "[false,true,false]"],
            [await app.Text("GET /mixed", Ann), await app.Text("GET /mixed", Bob)]
        );
    }

    public sealed class Book
    {
        public int Id { get; set; }

        public List<Ban> Bans { get; } = [];
    }

    public sealed class Ban
    {
        public int Id { get; set; }

        public int ReaderId { get; set; }
    }

    public sealed class Library(DbContextOptions<Library> options) : DbContext(options)
    {
        protected override void OnModelCreating(ModelBuilder modelBuilder) => modelBuilder.Entity<Book>();
    }

    /// <summary>It has no provider, so it cannot even be opened.</summary>
    public sealed class Unrelated(DbContextOptions<Unrelated> options) : DbContext(options);
}
