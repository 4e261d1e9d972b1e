using Charter.Tests.Compatibility.Format1;
using Charter.TestSupport.Databases;
using Microsoft.EntityFrameworkCore;

namespace Charter.Tests.Compatibility;

/// <summary>The frozen records in SQLite, with saves of exhibits guarded.</summary>
public sealed class MuseumDatabase : IDisposable
{
    private readonly TestDatabase _database = TestDatabase.Create(Provider.Sqlite);

    public MuseumDatabase()
    {
        var museum = new Museum();
        using var db = Open(Frozen.Policy);
        using (db.Unchecked("seeding"))
        {
            db.Database.EnsureCreated();
            db.AddRange([.. museum.Curators, .. museum.Galleries, .. museum.Exhibits]);
            db.SaveChanges();
        }
    }

    public DbContext Open(Policy policy) =>
        new MuseumContext(_database.Options<MuseumContext>(options => options.UseCharter(policy)));

    public void Dispose() => _database.Dispose();

    private sealed class MuseumContext(DbContextOptions<MuseumContext> options) : DbContext(options)
    {
        protected override void OnModelCreating(ModelBuilder modelBuilder)
        {
            modelBuilder.Entity<Exhibit>().Guarded().Property(exhibit => exhibit.Stage).HasConversion<string>();
            modelBuilder.Entity<Painting>();
            modelBuilder.Entity<Gallery>().HasMany(gallery => gallery.Keepers).WithMany();
        }
    }
}
