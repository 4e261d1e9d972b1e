namespace Charter.EntityFrameworkCore.Tests.Writes;

/// <summary>Foreign keys that name an alternate key, or that the database matches in its own way.</summary>
public class ForeignKeyTests
{
    private const string Owners = "resource Station { allow update, delete if OwnerId == user.Id }";

    [DatabaseTheory]
    public void A_cascade_through_an_alternate_key_needs_no_right_of_its_own(Provider provider, bool setsNull)
    {
        using var site = new Site(provider, Owners, model => MapAlternate(model, setsNull));
        Seed(site);
        var (forged, honest) = (site.As(Office.Me), site.As(Office.Me));

        forged.Find<Track>(2);
        forged.Remove(forged.Attach(new Station { Id = 1, Code = "theirs" }).Entity);
        honest.Remove(honest.Set<Track>().Include(track => track.Station).Single(track => track.Id == 1).Station!);

        Assert.Equal("Track", site.Refused(forged).Single().Resource);
        site.AssertSaves(true, honest);
    }

    [DatabaseTheory]
    public void A_stub_cannot_link_another_row_by_claiming_its_alternate_key(Provider provider, bool isHonest)
    {
        using var site = new Site(provider, Owners, model => MapAlternate(model, setsNull: false));
        Seed(site);
        var db = site.As(Office.Me);

        db.Attach(new Station { Id = 1, Code = isHonest ? "mine" : "theirs" }).Entity.Trains.Add(db.Find<Train>(1)!);

        site.AssertSaves(isHonest, db);
    }

    [PostgresFact]
    public void A_deny_holds_however_the_database_lets_a_key_be_spelled()
    {
        using var site = new Site(
            Provider.Postgres,
            "resource Track { allow create  deny create if Station.Closed }",
            model =>
            {
                model.HasCollation("ignore_accents", locale: "und-u-ks-level1", provider: "icu", deterministic: false);
                model.Entity<Station>().Ignore(station => station.Trains).HasKey(station => station.Code);
                model.Entity<Station>().Property(station => station.Code).UseCollation("ignore_accents");
                model.Entity<Track>().Guarded().Property(track => track.StationCode).UseCollation("ignore_accents");
            }
        );
        site.Seed(new Station { Code = "koln", Closed = true }, new Station { Code = "bonn" });
        var db = site.As(Office.Me);
        string[] codes = ["koln", "KOLN", "köln", "bonn", "bönn", "nowhere"];

        db.AddRange(codes.Select((code, i) => new Track { Id = i + 1, StationCode = code }));

        Assert.Equal([1, 2, 3], site.Refused(db).Select(refusal => (int)refusal.Key!).Order());
    }

    [DatabaseTheory]
    public void A_key_in_another_case_is_another_row_where_the_database_says_so(Provider provider)
    {
        using var site = new Site(provider, "resource Track { allow read if Station.Closed }", model =>
            MapAlternate(model, setsNull: false)
        );
        site.Seed(new Station { Code = "ops", Closed = true });
        site.As(Office.Me, out var access);

        Assert.Equal(
            [true, false],
            access.CanEach(
                "read",
                new Track[]
                {
                    new() { StationCode = "ops" },
                    new() { StationCode = "OPS" },
                }
            )
        );
    }

    [DatabaseTheory]
    public void A_parent_that_was_added_and_then_declared_unchanged_is_not_believed(Provider provider)
    {
        using var site = new Site(provider, "resource Track { allow create if Station.OwnerId == user.Id }", model =>
            MapAlternate(model, setsNull: false)
        );
        Seed(site);
        var db = site.As(Office.Me, out var access);
        Assert.NotNull(db.Find<Train>(1));

        var track = db.Add(
            new Track
            {
                Id = 9,
                Station = new()
                {
                    Id = 2,
                    Code = "theirs",
                    OwnerId = 1,
                },
            }
        ).Entity;
        db.Entry(track.Station!).State = EntityState.Unchanged;

        Assert.False(access.Can("create", track));
    }

    [DatabaseTheory]
    public void A_cascade_reaches_a_subtype_with_a_table_of_its_own(Provider provider, bool isTablePerConcreteType)
    {
        using var site = new Site(provider, Owners, model =>
        {
            MapAlternate(model, setsNull: false);
            _ = isTablePerConcreteType
                ? model.Entity<Track>().UseTpcMappingStrategy()
                : model.Entity<Track>().UseTptMappingStrategy();
            model.Entity<Track>().Property(track => track.Id).ValueGeneratedNever();
            model.Entity<Siding>();
        });
        site.Seed(
            new Siding
            {
                Id = 1,
                Station = new()
                {
                    Id = 1,
                    Code = "mine",
                    OwnerId = 1,
                },
            }
        );
        var (alone, along) = (site.As(Office.Me), site.As(Office.Me));

        alone.Remove(alone.Find<Siding>(1)!);
        along.Remove(along.Set<Track>().Include(track => track.Station).Single().Station!);

        site.AssertSaves(false, alone);
        site.AssertSaves(true, along);
        Assert.Null(site.Stored<Track>(1));
    }

    private static void Seed(Site site) =>
        site.Seed(
            new Track
            {
                Id = 1,
                Station = new()
                {
                    Id = 1,
                    Code = "mine",
                    OwnerId = 1,
                },
            },
            new Track
            {
                Id = 2,
                Station = new()
                {
                    Id = 2,
                    Code = "theirs",
                    OwnerId = 2,
                },
            },
            new Train { Id = 1 }
        );

    private static void MapAlternate(ModelBuilder model, bool setsNull)
    {
        model
            .Entity<Track>()
            .Guarded()
            .HasOne(track => track.Station)
            .WithMany()
            .HasForeignKey(track => track.StationCode)
            .HasPrincipalKey(station => station.Code)
            .OnDelete(setsNull ? DeleteBehavior.SetNull : DeleteBehavior.Cascade);
        model
            .Entity<Station>()
            .Guarded()
            .HasMany(station => station.Trains)
            .WithMany()
            .UsingEntity(
                link => link.HasOne(typeof(Train)).WithMany(),
                link => link.HasOne(typeof(Station)).WithMany().HasPrincipalKey(nameof(Station.Code))
            );
    }
}
