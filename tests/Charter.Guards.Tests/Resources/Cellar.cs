using Charter.TestSupport.Databases;
using Microsoft.EntityFrameworkCore;

namespace Charter.Guards.Tests.Resources;

public class Keeper
{
    public int Id { get; set; }
}

public class Crate
{
    public int Id { get; set; }

    public bool Sealed { get; set; }

    public List<Keeper> Keepers { get; } = [];
}

public class Bottle
{
    public int Id { get; set; }

    public string Label { get; set; } = "";

    public int CrateId { get; set; }

    public Crate? Crate { get; set; }
}

/// <summary>Ann keeps crates 2 and 3, and crate 3 is sealed. Bottle n is in crate n, and has the label bn.</summary>
public class Cellar(DbContextOptions<Cellar> options) : DbContext(options)
{
    internal static TestDatabase Create(Provider provider = Provider.Sqlite)
    {
        var database = TestDatabase.Create(provider);
        var policy = Policy.For<object>(_ => []).Build();
        using var db = new Cellar(database.Options<Cellar>(options => options.UseCharter(policy)));
        db.ActAs(policy.Unrestricted("test"));
        db.Database.EnsureCreated();
        var ann = new Keeper { Id = 1 };
        foreach (var id in Enumerable.Range(1, 3))
        {
            var crate = new Crate { Sealed = id == 3 };
            crate.Keepers.Add(id == 1 ? new Keeper { Id = 2 } : ann);
            db.Add(new Bottle { Label = $"b{id}", Crate = crate });
            db.SaveChanges();
        }

        return database;
    }

    internal static TestApp App(TestDatabase database, string rules, int edition = 2, params Type[] controllers) =>
        new()
        {
            Policy = $"edition {edition} using {typeof(Cellar).Namespace} {rules}",
            Controllers = controllers,
            Charter = services => services.AddCharter("app.charter"),
            Services = services => services.AddDbContext<Cellar>(options => database.Configure(options).UseCharter()),
        };

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        modelBuilder.Entity<Crate>().HasMany(crate => crate.Keepers).WithMany();
        modelBuilder.Entity<Crate>().Guarded(reads: true);
        modelBuilder.Entity<Bottle>().Guarded();
    }
}
