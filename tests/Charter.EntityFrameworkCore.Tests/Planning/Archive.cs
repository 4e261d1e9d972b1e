using Charter.EntityFrameworkCore.Tests.Mappings;

namespace Charter.EntityFrameworkCore.Tests.Planning;

public class Staffer : Account
{
    public List<Crew> Crews { get; set; } = [];
}

public class Crew : IRow
{
    public int Id { get; set; }
    public List<Staffer> Members { get; set; } = [];
    public List<Crew> Subcrews { get; set; } = [];
}

public class Bin : IRow
{
    public int Id { get; set; }
    public int OwnerId { get; set; }
    public bool Locked { get; set; }
    public bool Deleted { get; set; }
    public int? ParentId { get; set; }
    public Bin? Parent { get; set; }
    public List<Bin> Children { get; set; } = [];
    public List<BinGrant> Grants { get; set; } = [];
    public List<Paper> Papers { get; set; } = [];
}

public class BinGrant
{
    public int Id { get; set; }
    public int CrewId { get; set; }
    public Crew Crew { get; set; } = null!;
}

public class Paper : IRow
{
    public int Id { get; set; }
    public int OwnerId { get; set; }
    public string Title { get; set; } = "";
    public int? BinId { get; set; }
    public Bin? Bin { get; set; }
    public List<Staffer> Readers { get; set; } = [];
}

/// <summary>Papers in bins that nest, granted to crews that nest. The rows are random, and have cycles.</summary>
internal sealed class Archive
{
    public Archive(int seed)
    {
        var random = new Random(seed);
        List<T> Some<T>(List<T> all, int most) => [.. all.OrderBy(_ => random.Next()).Take(random.Next(most + 1))];

        Staffers = [.. Enumerable.Range(1, 4).Select(id => new Staffer { Id = id })];
        Crews =
        [
            .. Enumerable
                .Range(1, 12)
                .Select(id => new Crew { Id = id, Members = id % 3 == 0 ? Some(Staffers, 1) : [] }),
        ];
        Crews.ForEach(crew => crew.Subcrews = Some(Crews, 2));
        Bins =
        [
            .. Enumerable
                .Range(1, 40)
                .Select(id => new Bin
                {
                    Id = id,
                    OwnerId = random.Next(16),
                    Locked = random.Next(10) == 0,
                    Deleted = random.Next(10) == 0,
                    Grants = id % 5 == 0 ? [.. Some(Crews, 2).Select(crew => new BinGrant { Crew = crew })] : [],
                }),
        ];
        Papers =
        [
            .. Enumerable
                .Range(1, 30)
                .Select(id => new Paper
                {
                    Id = id,
                    OwnerId = random.Next(16),
                    Bin = Some(Bins, 8).FirstOrDefault(),
                    Readers = id % 4 == 0 ? Some(Staffers, 2) : [],
                }),
        ];
        Parents = Bins.ToDictionary(bin => bin, _ => Some(Bins, 12).FirstOrDefault());
    }

    public List<Staffer> Staffers { get; }

    public List<Crew> Crews { get; }

    public List<Bin> Bins { get; }

    public List<Paper> Papers { get; }

    private Dictionary<Bin, Bin?> Parents { get; }

    /// <summary>
    /// Whether a chain of at most so many steps leads to a row that passes. This is the tests' own reading of
    /// recursion.
    /// </summary>
    public static bool Reaches<T>(T start, Func<T, IEnumerable<T>> next, Func<T, bool> passes, int? bound = null)
    {
        HashSet<T> reached = [start];
        for (var step = 0; step < (bound ?? 100); step++)
        {
            reached.UnionWith([.. reached.SelectMany(next)]);
        }

        return reached.Any(passes);
    }

    public static Site Open(Provider provider, string policy, bool softDeletes = false, bool guardsReads = false)
    {
        var built = Policy.For<Staffer>(staffer => staffer.Roles).Edition(2).AddText(policy).Build();
        return new Site(
            provider,
            "",
            model => Map(model, softDeletes, guardsReads),
            options => options.UseCharter(built)
        );
    }

    /// <summary>EF Core inserts no cycle, so the parents are set in a second save.</summary>
    public void StoreIn(Site site) =>
        site.Unchecked(db =>
        {
            db.AddRange([.. Staffers, .. Crews, .. Bins, .. Papers]);
            db.SaveChanges();
            Bins.ForEach(bin => bin.Parent = Parents[bin]);
            return db.SaveChanges();
        });

    public static void Map(ModelBuilder model, bool softDeletes, bool guardsReads)
    {
        model.Ignore<Account>().Ignore<Department>().Ignore<Membership>();
        model.Entity<Crew>().HasMany(crew => crew.Members).WithMany(staffer => staffer.Crews);
        model.Entity<Crew>().HasMany(crew => crew.Subcrews).WithMany();
        model.Entity<Paper>().Guarded(guardsReads).HasMany(paper => paper.Readers).WithMany();
        model.Entity<Paper>().HasIndex(paper => paper.OwnerId);
        model.Entity<Bin>().Guarded(guardsReads).HasIndex(bin => bin.OwnerId);
        if (softDeletes)
        {
            model.Entity<Bin>().HasQueryFilter(bin => !bin.Deleted);
        }
    }
}
