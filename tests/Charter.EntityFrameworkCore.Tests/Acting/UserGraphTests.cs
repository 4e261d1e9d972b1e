namespace Charter.EntityFrameworkCore.Tests.Acting;

public sealed class UserGraphTests
{
    [DatabaseTheory]
    public void Hiding_the_rows_that_a_computed_member_of_the_user_reads_does_not_lift_a_deny(Provider provider)
    {
        var policy = Policy
            .For<Guest>(_ => [])
            .AddTypes(typeof(Hall))
            .AddText("resource Hall { allow read  deny read if Id in user.BarredFrom }")
            .Build();
        using var database = TestDatabase.Create(provider);
        using var db = new Halls(database.Options<Halls>(options => options.UseCharter(policy)));
        db.Database.EnsureCreated();
        var guest = new Guest { Id = 1, Bars = [new Bar { Id = 1, HallId = 2 }] };
        using (db.Unchecked("sign-in"))
        {
            db.AddRange(new Hall { Id = 1 }, new Hall { Id = 2 }, guest);
            db.SaveChanges();
        }

        db.ActAs(guest);

        Assert.Equal([1], db.Set<Hall>().Select(hall => hall.Id));
        Assert.Null(db.Find<Bar>(1));
        Assert.Equal(0, db.SaveChanges());
    }

    private sealed class Halls(DbContextOptions options) : DbContext(options)
    {
        protected override void OnModelCreating(ModelBuilder modelBuilder)
        {
            modelBuilder.Entity<Guest>().Ignore(guest => guest.BarredFrom);
            modelBuilder.Entity<Hall>();
            modelBuilder.GuardAll(reads: true);
        }
    }

    private sealed class Guest
    {
        public int Id { get; set; }

        public List<Bar> Bars { get; set; } = [];

        public IEnumerable<int> BarredFrom => Bars.Select(bar => bar.HallId);
    }

    private sealed class Bar
    {
        public int Id { get; set; }

        public int HallId { get; set; }
    }

    private sealed class Hall
    {
        public int Id { get; set; }
    }
}
