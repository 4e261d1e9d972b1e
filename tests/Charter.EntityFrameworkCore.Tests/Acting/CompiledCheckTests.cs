namespace Charter.EntityFrameworkCore.Tests.Acting;

/// <summary>
/// <c>Can</c> runs compiled code where it may. <c>CanEach</c> always interprets, and the two must agree.
/// </summary>
public class CompiledCheckTests
{
    private const string Rules = """
        resource Errand {
          allow own if DoerId == user.Id
          allow assigned if Doer == user
          allow near if not Crew.Closed
          allow far if Crew.Yard.OwnerId == user.Id
          allow loose if Crew.Yard == null or Reviewer == null
          allow review if Reviewer.TenantId == user.TenantId
          allow delegated if can run Crew
        }
        resource ErrandCrew { allow run if not Closed and Yard.OwnerId != 2 }
        """;

    private static readonly string[] Privileges = ["own", "assigned", "near", "far", "loose", "review", "delegated"];

    [DatabaseTheory]
    public void It_agrees_with_the_interpreter_whatever_happens_to_the_objects(Provider provider)
    {
        using var site = Filled(provider);
        HashSet<bool> answers = [];
        for (var seed = 0; seed < 12; seed++)
        {
            var random = new Random(seed);
            using var db = site.As(Office.Me, out var access);
            using var rolledBack = db.Database.BeginTransaction();
            var world = new World(db, random);
            for (var step = 0; step < 25; step++)
            {
                var change = world.Change();
                var errand = world.Errands[random.Next(world.Errands.Count)];
                foreach (var privilege in Privileges.OrderBy(_ => random.Next()))
                {
                    var answer = access.Can(privilege, errand);
                    answers.Add(answer);
                    Assert.True(
                        answer == access.CanEach(privilege, [errand])[0],
                        $"Seed {seed}, step {step} ({change}): Can gives {answer} for {privilege} on {errand.Id}."
                    );
                }
            }
        }

        Assert.Equal(2, answers.Count);
    }

    [DatabaseTheory]
    public void With_its_rows_loaded_it_allocates_nothing(Provider provider)
    {
        using var site = Filled(provider);
        var db = site.As(Office.Me, out var access);
        var errand = new World(db, new Random(0)).Errands[0];
        long Allocated()
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            foreach (var privilege in Privileges)
            {
                access.Can(privilege, errand);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated();

        Assert.Equal(0, Allocated());
    }

    [DatabaseTheory]
    public void A_related_row_that_is_no_longer_tracked_comes_from_the_database(Provider provider)
    {
        using var site = Filled(provider);
        var db = site.As(Office.Me, out var access);
        var errand = db.Set<Errand>().Include(row => row.Crew).Single(row => row.Id == 1);
        Assert.True(access.Can("near", errand));
        site.Unchecked(other =>
            other.Set<ErrandCrew>().ExecuteUpdate(set => set.SetProperty(crew => crew.Closed, true))
        );

        db.ChangeTracker.Clear();

        Assert.False(access.Can("near", errand));
    }

    private static Site Filled(Provider provider)
    {
        var site = new Site(provider, Rules, Map);
        Account[] accounts = [new() { Id = 1, TenantId = 1 }, new() { Id = 2, TenantId = 2 }];
        ErrandCrew[] crews =
        [
            new()
            {
                Id = 1,
                Yard = new() { Id = 1, OwnerId = 1 },
            },
            new()
            {
                Id = 2,
                Yard = new() { Id = 2, OwnerId = 2 },
                Closed = true,
            },
            new() { Id = 3 },
        ];
        site.Seed(
            Enumerable
                .Range(0, 4)
                .Select(i => new Errand
                {
                    Id = i + 1,
                    Crew = crews[i % 3],
                    Doer = accounts[i % 2],
                    Reviewer = i < 3 ? accounts[i / 2] : null,
                })
        );
        return site;
    }

    private static void Map(ModelBuilder model)
    {
        model.Entity<Account>().Ignore(account => account.Memberships).Ignore(account => account.Department);
        model.Entity<Errand>().HasOne(errand => errand.Doer).WithMany();
    }

    /// <summary>All rows, loaded, and the things that an app can do to them.</summary>
    private sealed class World(DbContext db, Random random)
    {
        private readonly List<ErrandCrew> _crews = [.. db.Set<ErrandCrew>().OrderBy(crew => crew.Id)];
        private readonly List<Yard> _yards = [.. db.Set<Yard>().OrderBy(yard => yard.Id)];
        private readonly List<Account> _accounts = [.. db.Set<Account>().OrderBy(account => account.Id)];

        public List<Errand> Errands { get; } = [.. db.Set<Errand>().OrderBy(errand => errand.Id)];

        /// <summary>Makes one change, and names it.</summary>
        public string Change()
        {
            var errand = Pick(Errands);
            var crew = Pick(_crews);
            var yard = Pick(_yards);
            var account = Pick(_accounts);
            (string Name, Action Make)[] changes =
            [
                ("related column", () => crew.Closed = !crew.Closed),
                ("far column", () => yard.OwnerId = random.Next(1, 3)),
                ("reference", () => errand.Crew = crew),
                ("foreign key", () => errand.CrewId = crew.Id),
                ("optional reference", () => errand.Doer = random.Next(2) == 0 ? account : null),
                ("optional foreign key", () => errand.DoerId = random.Next(2) == 0 ? account.Id : null),
                ("reference with a shadow key", () => errand.Reviewer = random.Next(2) == 0 ? account : null),
                ("shadow key", () => db.Entry(errand).Property("ReviewerId").CurrentValue = account.Id),
                ("related reference", () => crew.Yard = random.Next(2) == 0 ? yard : null),
                ("related foreign key", () => crew.YardId = yard.Id),
                ("detection", db.ChangeTracker.DetectChanges),
                ("save", () => db.SaveChanges()),
                ("save", () => db.SaveChanges()),
                ("reload", () => Reload(crew)),
                ("bulk change", () =>
                    db.Set<Yard>().ExecuteUpdate(set => set.SetProperty(row => row.OwnerId, row => 3 - row.OwnerId))
                ),
                ("clearing", ClearAtTimes),
            ];
            var (name, make) = Pick(changes);
            make();
            return name;
        }

        private void Reload(ErrandCrew crew)
        {
            if (db.Entry(crew).State != EntityState.Detached)
            {
                db.Entry(crew).Reload();
            }
        }

        private void ClearAtTimes()
        {
            if (random.Next(3) == 0)
            {
                db.ChangeTracker.Clear();
            }
        }

        private T Pick<T>(IReadOnlyList<T> items) => items[random.Next(items.Count)];
    }
}

public class Errand
{
    public int Id { get; set; }
    public int CrewId { get; set; }
    public ErrandCrew Crew { get; set; } = null!;
    public int? DoerId { get; set; }
    public Account? Doer { get; set; }
    public Account? Reviewer { get; set; }
}

public class ErrandCrew
{
    public int Id { get; set; }
    public bool Closed { get; set; }
    public int? YardId { get; set; }
    public Yard? Yard { get; set; }
}

public class Yard
{
    public int Id { get; set; }
    public int OwnerId { get; set; }
}
