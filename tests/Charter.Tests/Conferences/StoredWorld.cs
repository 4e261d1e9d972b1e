using System.Collections.Concurrent;
using Charter.TestSupport.Databases;
using Microsoft.EntityFrameworkCore;

namespace Charter.Tests.Conferences;

/// <summary>The <see cref="World"/> in each database, for tests that only read.</summary>
public sealed class StoredWorld : IDisposable
{
    private readonly ConcurrentDictionary<Provider, Lazy<TestDatabase>> _databases = [];

    /// <summary>
    /// The ids of the talks that SQL lists, as "1 2 5", after asserting that the check in memory agrees.
    /// </summary>
    public string Talks(Provider provider, Access access, string privilege = "read")
    {
        using var db = Open(provider);
        var listed = db.Set<Talk>()
            .Permitted(access, privilege)
            .OrderBy(talk => talk.Id)
            .Select(talk => talk.Id)
            .ToList();
        Assert.Equal(new World().Talks.Where(talk => access.Can(privilege, talk)).Select(talk => talk.Id), listed);
        return string.Join(' ', listed);
    }

    public DbContext Open(Provider provider) =>
        new Context(_databases.GetOrAdd(provider, _ => new(() => Seed(provider))).Value.Options<Context>());

    public void Dispose() => _databases.Values.ToList().ForEach(database => database.Value.Dispose());

    private static TestDatabase Seed(Provider provider)
    {
        var database = TestDatabase.Create(provider);
        using var db = new Context(database.Options<Context>());
        db.Database.EnsureCreated();
        db.AddRange(new World().Talks);
        db.SaveChanges();
        return database;
    }

    private sealed class Context(DbContextOptions<Context> options) : DbContext(options)
    {
        protected override void OnModelCreating(ModelBuilder modelBuilder)
        {
            modelBuilder.Entity<Talk>();
            modelBuilder.Entity<Workshop>();
            modelBuilder.Entity<Conference>().HasMany(conference => conference.Organizers).WithMany();
        }
    }
}

[CollectionDefinition(nameof(StoredWorld))]
public sealed class StoredWorldUsers : ICollectionFixture<StoredWorld>;
