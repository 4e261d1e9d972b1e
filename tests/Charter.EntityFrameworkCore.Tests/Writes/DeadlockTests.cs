namespace Charter.EntityFrameworkCore.Tests.Writes;

/// <summary>The locks of a guarded save stop no work that would have run without them.</summary>
public class DeadlockTests
{
    private const string Rules = """
        resource Expense { allow create, update if not Approved }
        resource Chore { allow create, update, delete if Title != "locked" }
        resource Project { allow update, delete if Name != "locked" }
        resource Tag { allow update if OwnerId > 0 }
        """;

    [PostgresFact]
    public async Task A_waiting_save_holds_none_of_its_rows()
    {
        foreach (var (first, second) in new[] { (1, 2), (2, 1) })
        {
            using var office = new Office(Provider.Postgres, Rules);
            var race = new Race(office, other => other.Find<Chore>(first)!.Title = "theirs");
            var db = race.As(Office.Me);
            db.Find<Chore>(1)!.Title = "mine";
            db.Find<Chore>(2)!.Title = "mine";
            db.Find<Project>(1)!.Name = "renamed";

            var written = await race.Run(
                () => db.SaveChangesAsync(),
                meanwhile: other =>
                {
                    other.Find<Chore>(second)!.Title = "theirs";
                    other.Find<Project>(1)!.Name = "theirs";
                }
            );

            Assert.Equal(3, written);
        }
    }

    [PostgresFact]
    public async Task Nor_does_it_hold_a_guarded_row_while_it_waits_for_an_unguarded_one()
    {
        using var office = new Office(Provider.Postgres, Rules, model => model.Entity<Project>().Guarded());
        var race = new Race(office, other => other.Find<Chore>(1)!.Title = "theirs");
        var db = race.As(Office.Me);
        db.Find<Chore>(1)!.Title = "mine";
        db.Find<Project>(1)!.Name = "renamed";

        Assert.Equal(2, await race.Run(() => db.SaveChangesAsync(), other => other.Find<Project>(1)!.Name = "theirs"));
    }

    [PostgresFact]
    public void A_locked_row_can_still_be_the_target_of_a_foreign_key()
    {
        using var office = new Office(Provider.Postgres, Rules);
        var first = office.As(Office.Me);
        var second = office.As(Office.Me);
        using var transaction = first.Database.BeginTransaction();
        first.Find<Project>(1)!.Name = "renamed";
        first.SaveChanges();
        second.Database.OpenConnection();
        second.Database.ExecuteSqlRaw("SET lock_timeout = 5000");
        second.Add(new Chore { ProjectId = 1 });

        Assert.Equal(1, second.SaveChanges());
    }

    [PostgresFact]
    public async Task Two_transactions_may_each_link_the_row_that_the_other_has_written()
    {
        using var office = new Office(Provider.Postgres, Rules);
        DbContext Begin(int written, int linked, int tag)
        {
            var db = office.As(Office.Me);
            db.Database.BeginTransaction();
            db.Find<Expense>(written)!.Note = "written";
            db.SaveChanges();
            db.Find<Expense>(linked)!.Tags.Add(db.Find<Tag>(tag)!);
            return db;
        }

        async Task<int> Finish(DbContext db)
        {
            var written = await db.SaveChangesAsync();
            await db.Database.CommitTransactionAsync();
            return written;
        }

        DbContext[] both = [Begin(written: 1, linked: 2, tag: 2), Begin(written: 2, linked: 1, tag: 3)];

        Assert.All(await Task.WhenAll(both.Select(Finish)), written => Assert.Equal(1, written));
    }

    [DatabaseTheory]
    public async Task Saves_of_random_overlapping_rows_all_go_through(Provider provider)
    {
        using var office = new Office(provider, Rules);
        int Work(int seed)
        {
            var random = new Random(seed);
            for (var round = 0; round < 10; round++)
            {
                using var db = new SiteContext(office.Configure(new DbContextOptionsBuilder()).Options, Model);
                db.ActAs(Office.Me);
                var text = $"{seed}.{round}";
                db.Find<Chore>(random.Next(1, 4))!.Title = text;
                db.Find<Chore>(random.Next(1, 4))!.Title = text;
                db.Find<Project>(random.Next(1, 3))!.Name = text;
                db.Find<Expense>(random.Next(1, 4))!.Receipts.Add(new Receipt { Id = (seed * 100) + round });
                db.Add(new Chore { ProjectId = random.Next(1, 3) });
                db.SaveChanges();
            }

            return seed;
        }

        await Task.WhenAll(
            Enumerable
                .Range(1, provider == Provider.Sqlite ? 2 : 4)
                .Select(seed => Task.Factory.StartNew(() => Work(seed), TaskCreationOptions.LongRunning))
        );

        Assert.Equal(provider == Provider.Sqlite ? 23 : 43, office.Unchecked(db => db.Set<Chore>().Count()));
    }

    private static void Model(ModelBuilder model)
    {
        Office.Map(model);
        Office.GuardWrites(model);
    }
}
