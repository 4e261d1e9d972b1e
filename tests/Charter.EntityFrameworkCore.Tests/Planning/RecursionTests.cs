using Charter.EntityFrameworkCore.Tests.Mappings;

namespace Charter.EntityFrameworkCore.Tests.Planning;

/// <summary>Recursive rules on rows with cycles: the list, the check and the save agree with a plain search.</summary>
public class RecursionTests
{
    private const string Inherited = "resource Bin { allow read, create if OwnerId == user.Id or can read Parent }";

    private static readonly int?[] Bounds = [1, 3, 32, null];

    [DatabaseTheory]
    public void Nested_bins_are_shared_with_nested_crews(Provider provider, bool softDeletes)
    {
        foreach (var bound in Bounds)
        {
            using var site = Archive.Open(provider, NestedOverNested(bound), softDeletes);
            var archive = Stored(site, seed: bound ?? 0);
            IEnumerable<Bin> Shown(Bin? bin) => bin is null || (softDeletes && bin.Deleted) ? [] : [bin];

            foreach (var me in archive.Staffers.Take(2))
            {
                bool IsMember(BinGrant grant) =>
                    Archive.Reaches(grant.Crew, crew => crew.Subcrews, crew => crew.Members.Contains(me), bound);
                bool Reads(Bin start) =>
                    Archive.Reaches(
                        start,
                        bin => Shown(bin.Parent),
                        bin => bin.OwnerId == me.Id || bin.Grants.Exists(IsMember),
                        bound
                    );

                AssertAllows(site, me, "read", archive.Bins.SelectMany(Shown).Where(Reads));
                AssertAllows(site, me, "read", archive.Papers.Where(paper => Shown(paper.Bin).Any(Reads)));
                AssertAllows(
                    site,
                    me,
                    "update",
                    archive.Papers.Where(paper => paper.OwnerId == me.Id || Shown(paper.Bin).Any(Reads))
                );
            }
        }
    }

    [DatabaseTheory]
    public void A_deny_on_the_way_ends_the_chain(Provider provider, bool guardsReads)
    {
        using var site = Archive.Open(
            provider,
            Inherited + " resource Bin { deny read if Locked } resource Paper { allow read }",
            guardsReads: guardsReads
        );
        var archive = Stored(site, seed: 5);

        foreach (var me in archive.Staffers)
        {
            var expected = archive
                .Bins.Where(start =>
                    Archive.Reaches(start, bin => bin.Locked ? [] : Up(bin), bin => !bin.Locked && bin.OwnerId == me.Id)
                )
                .ToList();
            AssertAllows(site, me, "read", expected);
            var loaded = site.As(new Staffer { Id = me.Id })
                .Set<Paper>()
                .Include(paper => paper.Bin)
                .OrderBy(paper => paper.Id)
                .ToList();
            Assert.Equal(
                archive.Papers.Select(paper => !guardsReads || expected.Contains(paper.Bin!) ? paper.BinId : null),
                loaded.Select(paper => paper.Bin?.Id)
            );
        }
    }

    [DatabaseTheory]
    public void A_recursion_can_deny(Provider provider, bool softDeletes)
    {
        foreach (var bound in Bounds)
        {
            var policy =
                $"resource Bin {{ relation sealed = Locked or sealed of Parent {UpTo(bound)}  allow read  deny read if sealed }}";
            using var site = Archive.Open(provider, policy, softDeletes);
            var archive = Stored(site, seed: 7);

            // Past its bound a recursion gives the answer that denies.
            bool IsSealed(Bin bin, int steps) =>
                bin.Locked
                || (bin.Parent is { } parent && (steps == bound || (steps < 100 && IsSealed(parent, steps + 1))));

            AssertAllows(
                site,
                archive.Staffers[0],
                "read",
                archive.Bins.Where(bin => !(softDeletes && bin.Deleted) && !IsSealed(bin, 0))
            );
        }
    }

    [DatabaseTheory]
    public void The_users_own_relations_may_end_or_start_a_chain(Provider provider, bool softDeletes)
    {
        using var site = Archive.Open(
            provider,
            """
            resource Crew { relation leads = Id == 3 or leads of Subcrews }
            resource Bin {
              allow read if Grants.any(g => g.Crew in user.Crews) or can read Parent
              allow update if leads of user.Crews and (OwnerId == user.Id or can update Parent)
            }
            """,
            softDeletes
        );
        var archive = Stored(site, seed: 3);
        IEnumerable<Bin> Shown(IEnumerable<Bin> bins) => bins.Where(bin => !(softDeletes && bin.Deleted));
        IEnumerable<Bin> Below(Func<Bin, bool> passes) =>
            Shown(archive.Bins).Where(start => Archive.Reaches(start, bin => Shown(Up(bin)), passes));

        foreach (var me in archive.Staffers)
        {
            var leads = me.Crews.Exists(own => Archive.Reaches(own, crew => crew.Subcrews, crew => crew.Id == 3));

            AssertAllows(site, me, "read", Below(bin => bin.Grants.Exists(grant => me.Crews.Contains(grant.Crew))));
            AssertAllows(site, me, "update", Below(bin => leads && bin.OwnerId == me.Id));
        }
    }

    [DatabaseTheory]
    public void A_cycle_may_cross_two_types(Provider provider)
    {
        using var site = Archive.Open(
            provider,
            """
            resource Bin { allow read if Papers.any(p => can read p) or can read Parent }
            resource Paper { allow read if OwnerId == user.Id or can read Bin }
            """
        );
        var archive = Stored(site, seed: 11);
        static IEnumerable<IRow> Next(IRow row) =>
            row is Bin bin ? [.. bin.Papers, .. Up(bin)] : new[] { ((Paper)row).Bin }.OfType<IRow>();

        foreach (var me in archive.Staffers)
        {
            bool Reads(IRow start) => Archive.Reaches(start, Next, row => row is Paper paper && paper.OwnerId == me.Id);

            AssertAllows(site, me, "read", archive.Bins.Where(Reads));
            AssertAllows(site, me, "read", archive.Papers.Where(Reads));
        }
    }

    [DatabaseTheory]
    public void A_chain_may_be_ten_thousand_long_and_a_check_is_one_query(Provider provider)
    {
        using var site = Archive.Open(provider, Inherited);
        site.Unchecked(db =>
            db.Database.ExecuteSqlRaw(
                """
                INSERT INTO "Bin" ("Id", "OwnerId", "ParentId", "Locked", "Deleted")
                WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 10000)
                SELECT i, i, NULLIF(i - 1, 0), false, false FROM n;
                ANALYZE
                """
            )
        );

        foreach (var (id, expected) in new[] { (1, 10_000), (9_001, 1_000), (0, 0) })
        {
            var db = site.As(new Staffer { Id = id }, out var access);
            Assert.Equal(expected, db.Set<Bin>().Permitted(access, "read").Count());
            var last = db.Find<Bin>(10_000)!;
            site.Commands.Clear();
            Assert.Equal(expected > 0, access.Can("read", last));
            Assert.Single(site.Commands.Texts);
        }
    }

    [DatabaseTheory]
    public void A_save_follows_the_chain_from_the_new_values(Provider provider, bool staysInOwnTree)
    {
        using var site = Archive.Open(provider, Inherited + " resource Bin { allow update if can read Parent }");
        site.Seed(Chain(first: 100, owner: 1), Chain(first: 200, owner: 2));
        var target = staysInOwnTree ? 101 : 202;

        var mover = site.As(new Staffer { Id = 1 });
        mover.Find<Bin>(103)!.ParentId = target;
        site.AssertSaves(staysInOwnTree, mover);

        var adder = site.As(new Staffer { Id = 1 });
        adder.Add(
            new Bin
            {
                Id = 301,
                Parent = new Bin { Id = 300, ParentId = target },
            }
        );
        site.AssertSaves(staysInOwnTree, adder);

        static Bin Chain(int first, int owner) =>
            Enumerable
                .Range(first + 1, 3)
                .Aggregate(new Bin { Id = first, OwnerId = owner }, (parent, id) =>
                    new Bin { Id = id, Parent = parent }
                );
    }

    [DatabaseTheory]
    public void New_rows_that_point_at_each_other_prove_nothing(Provider provider)
    {
        using var site = Archive.Open(provider, Inherited);
        var db = site.As(new Staffer { Id = 1 }, out var access);
        var first = new Bin
        {
            Id = 1,
            Parent = new Bin { Id = 2 },
        };
        first.Parent.Parent = first;
        db.Add(first);

        Assert.False(access.Can("create", first));
        first.Parent.OwnerId = 1;
        Assert.True(access.Can("create", first));
    }

    [DatabaseTheory]
    public void The_SQL_does_not_grow_with_the_bound(Provider provider)
    {
        int LengthAt(int bound)
        {
            using var site = Archive.Open(provider, NestedOverNested(bound), softDeletes: true);
            var db = site.As(new Staffer { Id = 1 }, out var access);
            db.VerifyPolicy();
            return db.Set<Paper>().Permitted(access, "read").ToQueryString().Length;
        }

        Assert.Equal(LengthAt(16), LengthAt(32));
    }

    [DatabaseTheory]
    public void A_key_may_have_several_columns_of_any_type(Provider provider)
    {
        var policy = "edition 2 resource Berth { allow read if OwnerId == user.Id or can read Parent }";
        using var site = new Site(provider, policy, model =>
        {
            var berths = model.Entity<Berth>();
            berths.HasKey(berth => new { berth.Dock, berth.Code });
            berths.Property(berth => berth.Code).HasMaxLength(8);
            berths
                .HasOne(berth => berth.Parent)
                .WithMany()
                .HasForeignKey(berth => new { berth.Dock, berth.ParentCode });
        });
        Berth Chain(int first, int owner, Guid dock) =>
            new()
            {
                Id = first + 2,
                Dock = dock,
                Code = "c",
                Parent = new()
                {
                    Id = first + 1,
                    Dock = dock,
                    Code = "b",
                    Parent = new()
                    {
                        Id = first,
                        Dock = dock,
                        Code = "a",
                        OwnerId = owner,
                    },
                },
            };
        site.Seed(Chain(1, owner: 1, Guid.NewGuid()), Chain(4, owner: 2, Guid.NewGuid()));

        site.AssertAllows<Berth>(new Account { Id = 2 }, "read", 4, 5, 6);
    }

    private static string UpTo(int? bound) => bound is null ? "" : $"up to {bound}";

    private static string NestedOverNested(int? bound) =>
        $$"""
            resource Crew { relation member = user in Members or member of Subcrews {{UpTo(bound)}} }
            resource Bin { allow read if OwnerId == user.Id or member of Grants.Crew or can read Parent {{UpTo(
                bound
            )}} }
            resource Paper { allow read if can read Bin  allow update if OwnerId == user.Id or can read Bin }
            """;

    private static IEnumerable<Bin> Up(Bin bin) => bin.Parent is null ? [] : [bin.Parent];

    private static Archive Stored(Site site, int seed)
    {
        var archive = new Archive(seed);
        archive.StoreIn(site);
        return archive;
    }

    private static void AssertAllows<T>(Site site, Staffer me, string privilege, IEnumerable<T> expected)
        where T : class, IRow =>
        site.AssertAllows<T>(new Staffer { Id = me.Id }, privilege, [.. expected.Select(row => row.Id)]);

    public class Berth : IRow
    {
        public int Id { get; set; }
        public Guid Dock { get; set; }
        public string Code { get; set; } = "";
        public int OwnerId { get; set; }
        public string? ParentCode { get; set; }
        public Berth? Parent { get; set; }
    }
}
