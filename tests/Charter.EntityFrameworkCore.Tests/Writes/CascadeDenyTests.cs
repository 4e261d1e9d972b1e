namespace Charter.EntityFrameworkCore.Tests.Writes;

/// <summary>
/// Binder 1 holds binder 2, which holds binder 3 with sheet 1, which is held. Binder 4 has sheet 2, which is not.
/// </summary>
public class CascadeDenyTests
{
    private const string Rules = """
        resource Binder { allow read, create, update, delete }
        resource Sheet { allow read, update(Binder)  deny delete if Held }
        """;

    public enum Way
    {
        Unloaded,
        Loaded,
        Stub,
        Bulk,
    }

    [DatabaseTheory]
    public async Task A_deny_at_any_depth_stops_the_delete_in_edition_2(Provider provider, Way way, bool edition2)
    {
        using var log = new LogRecorder();
        using var site = Filled(provider, TestEditions.In(edition2, Rules), Cascading, log);

        await Delete(site.As(Office.Me), 4, way);
        var error = await Record.ExceptionAsync(() => Delete(site.As(Office.Me), 1, way));

        Assert.Null(site.Stored<Sheet>(2));
        Assert.Equal(edition2, site.Stored<Sheet>(1) is not null);
        log.AssertWarned("CHR1302", edition2);
        if (edition2)
        {
            var refusal = Assert.Single(Assert.IsType<AccessDeniedException>(error).Refusals);
            Assert.Equal(
                (typeof(Sheet), "delete", RefusalReason.Denied, 1),
                (refusal.ResourceType, refusal.Privilege, refusal.Reason, refusal.Key)
            );
            Assert.Contains("deleting Binder would reach", refusal.ToString(), StringComparison.Ordinal);
        }
    }

    [DatabaseTheory]
    public async Task A_deny_of_the_update_stops_a_foreign_key_from_being_cleared(Provider provider, Way way)
    {
        (string Deny, bool Stops)[] cases =
        [
            ("update if Held", true),
            ("update(Binder) if Held", true),
            ("update if false then Held and Binder == null", true),
            ("update(Held) if Held", false),
            ("delete if Held", false),
        ];
        foreach (var (deny, stops) in cases)
        {
            var rules =
                $"edition 2 resource Binder {{ allow read, delete }} resource Sheet {{ allow read deny {deny} }}";
            using var site = Filled(provider, rules, Clearing);

            await Delete(site.As(Office.Me), 4, way);
            var error = await Record.ExceptionAsync(() => Delete(site.As(Office.Me), 1, way));

            Assert.Null(site.Stored<Sheet>(2)!.BinderId);
            Assert.Equal((deny, stops ? typeof(AccessDeniedException) : null), (deny, error?.GetType()));
            Assert.Equal(stops ? 3 : null, site.Stored<Sheet>(1)!.BinderId);
        }
    }

    [DatabaseTheory]
    public async Task It_holds_for_hidden_rows_below_an_unguarded_type(Provider provider, bool inBulk, bool isBound)
    {
        using var site = Filled(provider, "edition 2 resource Sheet { deny delete if Held }", OnlyHiddenSheetsGuarded);
        var db = isBound ? site.As(Office.Me) : site.Open();

        await Assert.ThrowsAsync<AccessDeniedException>(() => Delete(db, 1, inBulk ? Way.Bulk : Way.Stub));
    }

    [DatabaseTheory]
    public void A_row_that_the_save_moves_counts_where_it_goes(Provider provider, bool movesIn)
    {
        using var site = Filled(provider, "edition 2 " + Rules, Cascading);
        site.Seed(new Binder { Id = 5, ParentId = 4 });
        var db = site.As(Office.Me);
        db.Find<Sheet>(1)!.BinderId = 5;
        db.ChangeTracker.DetectChanges();
        db.Remove(db.Find<Binder>(movesIn ? 4 : 3)!);

        site.AssertSaves(!movesIn, db);
        Assert.NotNull(site.Stored<Sheet>(1));
    }

    [DatabaseTheory]
    public async Task It_sees_a_row_that_another_writer_adds_or_holds(Provider provider, bool adds, bool inBulk)
    {
        using var site = Filled(provider, "edition 2 " + Rules, Cascading);
        var race = new Race(site, other =>
            (adds ? other.Add(new Sheet { Id = 9, BinderId = 4 }).Entity : other.Find<Sheet>(2)!).Held = true
        );
        var db = race.As(Office.Me);

        await Assert.ThrowsAsync<AccessDeniedException>(() =>
            race.Run(() => Delete(db, 4, inBulk ? Way.Bulk : Way.Unloaded))
        );
    }

    [DatabaseTheory]
    public void A_ring_ends_the_search(Provider provider)
    {
        using var site = Filled(provider, "edition 2 " + Rules, Cascading);
        site.Unchecked(db =>
            db.Set<Binder>().Where(row => row.Id == 4).ExecuteUpdate(set => set.SetProperty(row => row.ParentId, 4))
        );

        Assert.Equal(1, site.As(Office.Me).Set<Binder>().Where(row => row.Id == 4).ExecuteDelete());
    }

    [DatabaseTheory]
    public void A_foreign_key_in_an_owned_type_reaches_its_owner(Provider provider, bool isProtected)
    {
        var rules =
            "edition 2 role member { allow everything }"
            + $" resource Order {{ deny delete if Total == {(isProtected ? 20 : 21)} }}";
        using var shop = new Reads.Shop(provider, rules);
        shop.Unchecked(db => db.Set<Reads.Order>().Where(order => order.Id == 3).ExecuteDelete());
        var db = shop.As(Office.Me);
        db.Remove(new Reads.Customer { Id = 3 });

        shop.AssertSaves(!isProtected, db);
    }

    [DatabaseTheory]
    public void Composite_keys_reach_their_own_rows_and_no_mix_of_them(Provider provider, bool inBulk, bool isProtected)
    {
        using var site = new Site(
            provider,
            "edition 2 resource Locker { allow delete } resource Sheet { deny delete if Held }",
            model =>
            {
                model.GuardAll().Ignore<Binder>();
                model.Entity<Locker>().HasKey(locker => new { locker.Hall, locker.Number });
                model.Entity<Locker>().HasMany(locker => locker.Sheets).WithOne().OnDelete(DeleteBehavior.Cascade);
            }
        );
        site.Seed(
            new Locker
            {
                Hall = "a",
                Number = 1,
                Sheets = [new() { Id = 1, Held = isProtected }],
            },
            new Locker { Hall = "b", Number = 2 },
            new Locker
            {
                Hall = "a",
                Number = 2,
                Sheets = [new() { Id = 2, Held = true }],
            }
        );
        var db = site.As(Office.Me);
        var lockers = db.Set<Locker>().Where(locker => locker.Hall == "b" || locker.Number == 1);
        db.RemoveRange(inBulk ? [] : lockers.ToList());

        var error = Record.Exception(() => Assert.Equal(2, inBulk ? lockers.ExecuteDelete() : db.SaveChanges()));

        Assert.Equal(isProtected ? typeof(AccessDeniedException) : null, error?.GetType());
        Assert.NotNull(site.Stored<Sheet>(2));
    }

    [DatabaseTheory]
    public void It_follows_an_alternate_key_to_a_guarded_subtype(Provider provider, bool isSiding)
    {
        using var site = new Site(provider, "edition 2 resource Siding { deny delete }", model =>
        {
            model.Entity<Siding>().Guarded();
            model
                .Entity<Track>()
                .UseTptMappingStrategy()
                .HasOne(track => track.Station)
                .WithMany()
                .HasPrincipalKey(station => station.Code)
                .OnDelete(DeleteBehavior.Cascade);
        });
        var track = isSiding ? new Siding() : new Track();
        track.Station = new Station { Id = 1, Code = "north" };
        site.Seed(track);
        var db = site.As(Office.Me);
        db.Remove(new Station { Id = 1, Code = "made up" });

        site.AssertSaves(!isSiding, db);
    }

    [DatabaseTheory]
    public void A_link_that_goes_is_an_update_of_its_other_end(Provider provider, bool loaded)
    {
        (string Deny, bool Stops)[] cases =
        [
            ("update if Amount == 20", true),
            ("update(Tags) if false then not Tags.any()", true),
            ("update(Note) if Amount == 20", false),
            ("update if Amount == 30", false),
        ];
        foreach (var (deny, stops) in cases)
        {
            using var office = new Office(
                provider,
                $"edition 2 resource Tag {{ allow delete }} resource Expense {{ deny {deny} }}"
            );
            var db = office.As(Office.Me);
            var tags = loaded ? db.Set<Tag>().Include(tag => tag.Expenses).AsSingleQuery() : db.Set<Tag>();
            db.Remove(tags.Single(tag => tag.Id == 1));

            office.AssertSaves(!stops, db);
        }
    }

    [DatabaseTheory]
    public void Without_a_deny_in_reach_a_delete_asks_nothing_more(Provider provider)
    {
        using var site = Filled(provider, "edition 2 resource Binder { allow delete }", Cascading);
        var db = site.As(Office.Me);
        db.Remove(new Binder { Id = 1 });

        Assert.Single(site.Commands.During(() => db.SaveChanges()));
    }

    private static Task<int> Delete(DbContext db, int id, Way way)
    {
        if (way == Way.Bulk)
        {
            return db.Set<Binder>().Where(binder => binder.Id == id).ExecuteDeleteAsync();
        }

        if (way == Way.Loaded)
        {
            db.Set<Binder>().Load();
            db.Set<Sheet>().Load();
        }

        db.Remove(way == Way.Stub ? new Binder { Id = id } : db.Find<Binder>(id)!);
        return db.SaveChangesAsync();
    }

    private static Site Filled(Provider provider, string rules, Action<ModelBuilder> model, LogRecorder? log = null)
    {
        var site = new Site(provider, rules, model, options => options.UseLoggerFactory(log));
        site.Seed(
            new Binder { Id = 1 },
            new Binder { Id = 2, ParentId = 1 },
            new Binder { Id = 3, ParentId = 2 },
            new Binder { Id = 4 },
            new Sheet
            {
                Id = 1,
                BinderId = 3,
                Held = true,
            },
            new Sheet { Id = 2, BinderId = 4 }
        );
        return site;
    }

    private static void Cascading(ModelBuilder model) => Map(model.GuardAll(reads: true), DeleteBehavior.Cascade);

    private static void Clearing(ModelBuilder model) => Map(model.GuardAll(), DeleteBehavior.SetNull);

    private static void OnlyHiddenSheetsGuarded(ModelBuilder model)
    {
        Map(model, DeleteBehavior.Cascade);
        model.Entity<Sheet>().Guarded(reads: true).HasQueryFilter(sheet => !sheet.Held);
    }

    private static void Map(ModelBuilder model, DeleteBehavior sheets)
    {
        model
            .Entity<Binder>()
            .HasOne<Binder>()
            .WithMany()
            .HasForeignKey(binder => binder.ParentId)
            .OnDelete(DeleteBehavior.Cascade);
        model.Entity<Sheet>().HasOne(sheet => sheet.Binder).WithMany().OnDelete(sheets);
    }
}

public class Binder
{
    public int Id { get; set; }
    public int? ParentId { get; set; }
}

public class Sheet
{
    public int Id { get; set; }
    public bool Held { get; set; }
    public int? BinderId { get; set; }
    public Binder? Binder { get; set; }
}

public class Locker
{
    public string Hall { get; set; } = "";
    public int Number { get; set; }
    public List<Sheet> Sheets { get; set; } = [];
}
