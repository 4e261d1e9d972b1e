namespace Charter.EntityFrameworkCore.Tests.Lists;

/// <summary>
/// A converter, like a database's own enum type, may know only the named members, and zero need not be one.
/// </summary>
public sealed class StrictEnumTests
{
    private static readonly Dictionary<Clearance, string> Codes = new()
    {
        [Clearance.Low] = "L",
        [Clearance.High] = "H",
    };

    private enum Clearance
    {
        Low = 1,
        High = 2,
    }

    [DatabaseTheory]
    public void Only_named_members_reach_the_database(Provider provider)
    {
        var policy = Policy
            .For<Agent>(_ => [])
            .AddTypes(typeof(Cable), typeof(Clearance))
            .AddText("resource Cable { allow read if Level < Clearance.High or Level == user.Level }")
            .Build();
        using var database = TestDatabase.Create(provider);
        using var db = new Archive(database.Options<Archive>(options => options.UseCharter(policy)));
        db.Database.EnsureCreated();
        db.AddRange(new Cable { Id = 1, Level = Clearance.Low }, new Cable { Id = 2, Level = Clearance.High });
        db.SaveChanges();

        Assert.Equal([1], db.Set<Cable>().Permitted(policy.For(new Agent(null)), "read").Select(cable => cable.Id));
        Assert.Equal(2, db.Set<Cable>().Permitted(policy.For(new Agent(Clearance.High)), "read").Count());
    }

    private sealed record Agent(Clearance? Level);

    private sealed class Cable
    {
        public int Id { get; set; }

        public Clearance Level { get; set; }
    }

    private sealed class Archive(DbContextOptions options) : DbContext(options)
    {
        protected override void OnModelCreating(ModelBuilder modelBuilder) =>
            modelBuilder
                .Entity<Cable>()
                .Property(cable => cable.Level)
                .HasConversion(level => Codes[level], code => code == "L" ? Clearance.Low : Clearance.High);
    }
}
