namespace Charter.EntityFrameworkCore.Tests.Acting;

/// <summary>
/// An entity that the user object is or holds has its relations as stored, however a rule comes to it.
/// </summary>
public sealed class HeldEntityTests
{
    [DatabaseTheory]
    public void A_relation_of_the_user_as_a_record_is_read_from_the_database(Provider provider) =>
        AssertDenied(
            provider,
            new Rider { Id = 1 },
            "resource Rider { relation fined = Fines.any() } resource Tram { allow read  deny read if fined of user }"
        );

    [DatabaseTheory]
    public void So_is_a_relation_of_an_entity_in_a_collection_of_the_user(Provider provider) =>
        AssertDenied(
            provider,
            new Household([new Rider { Id = 2 }, new Rider { Id = 1 }]),
            "resource Tram { allow read  deny read if user.Riders.any(r => r.Fines.any()) }"
        );

    private static void AssertDenied<TUser>(Provider provider, TUser user, string rules)
        where TUser : class
    {
        var policy = Policy.For<TUser>(_ => []).AddTypes(typeof(Tram), typeof(Rider)).AddText(rules).Build();
        using var database = TestDatabase.Create(provider);
        var options = database.Options<Transit>(builder => builder.UseCharter(policy));
        using var db = new Transit(options);
        db.Database.EnsureCreated();
        db.AddRange(new Tram { Id = 1 }, new Rider { Id = 1, Fines = [new Fine()] }, new Rider { Id = 2 });
        db.SaveChanges();
        db.ChangeTracker.Clear();
        var access = db.ActAs(user);

        Assert.Empty(db.Set<Tram>().Permitted(access, "read"));
        Assert.False(access.Can("read", new Tram { Id = 1 }));

        db.Set<Fine>().ExecuteDelete();
        Assert.Single(db.Set<Tram>().Permitted(access, "read"));
        Assert.True(access.Can("read", new Tram { Id = 1 }));
    }

    private sealed record Household(List<Rider> Riders);

    private sealed class Rider
    {
        public int Id { get; set; }

        public List<Fine> Fines { get; set; } = [];
    }

    private sealed class Fine
    {
        public int Id { get; set; }
    }

    private sealed class Tram
    {
        public int Id { get; set; }
    }

    private sealed class Transit(DbContextOptions options) : DbContext(options)
    {
        protected override void OnModelCreating(ModelBuilder modelBuilder)
        {
            modelBuilder.Entity<Rider>();
            modelBuilder.Entity<Tram>();
        }
    }
}
