namespace Charter.EntityFrameworkCore.Tests.Lists;

/// <summary>Keys and conversions come from the model, not from the names of members.</summary>
public class KeyTests
{
    private static readonly Guid Open = Guid.NewGuid();
    private static readonly Guid Sealed = Guid.NewGuid();

    public enum Loading
    {
        Tracked,
        Untracked,
        Included,
    }

    [DatabaseTheory]
    public void Composite_converted_and_shadow_keys_find_the_right_rows(Provider provider, Loading loading)
    {
        using var site = Create(
            provider,
            "resource Crate { allow read if not Shelf.Vault.Locked and Shelf.Crates.any(c => c != this) }"
        );
        var db = site.As(Office.Me, out var access);
        var query = db.Set<Crate>().OrderBy(crate => crate.Weight).AsQueryable();

        var crates = (
            loading switch
            {
                Loading.Tracked => query,
                Loading.Untracked => query.AsNoTracking(),
                _ => query.Include(crate => crate.Shelf!.Vault),
            }
        ).ToList();

        Assert.Equal([1, 2], query.Permitted(access, "read").Select(crate => crate.Weight).ToList());
        Assert.Equal([true, true, false, false, false, false], crates.Select(crate => access.Can("read", crate)));
        Assert.Equal([true, true, false, false, false, false], access.CanEach("read", crates));
    }

    [DatabaseTheory]
    public void A_batch_tells_composite_keys_apart(Provider provider)
    {
        using var site = Create(provider, "resource Shelf { allow read if Crates.any(c => c.Weight in [3, 4]) }");
        var db = site.As(Office.Me, out var access);
        var shelves = db.Set<Shelf>()
            .AsNoTracking()
            .OrderBy(shelf => shelf.Aisle)
            .ThenBy(shelf => shelf.Number)
            .ToList();

        Assert.Equal([false, true, true, false], access.CanEach("read", shelves));
    }

    [DatabaseTheory]
    public void A_save_follows_a_shadow_foreign_key(Provider provider, bool toOpenVault)
    {
        using var site = Create(
            provider,
            "resource Crate { allow update if Shelf != null and not Shelf.Vault.Locked }"
        );
        var db = site.As(Office.Me);
        var crate = db.Entry(db.Find<Crate>(new Barcode("c1"))!);
        (crate.Property("ShelfAisle").CurrentValue, crate.Property("ShelfNumber").CurrentValue) = toOpenVault
            ? ("a", 2)
            : ("b", 1);

        site.AssertSaves(toOpenVault, db);
    }

    [DatabaseTheory]
    public void A_row_whose_primary_key_is_a_shadow_property_is_checked(Provider provider)
    {
        using var site = Create(provider, "resource Seal { allow read, update if not Vault.Locked }");
        var db = site.As(Office.Me, out var access);
        var seals = db.Set<Seal>().OrderBy(seal => seal.Mark).ToList();

        Assert.Equal([true, false], seals.Select(seal => access.Can("read", seal)));
        seals.ForEach(seal => seal.Mark += 10);
        Assert.Equal(typeof(Seal), Assert.Single(site.Refused(db)).ResourceType);
    }

    [DatabaseTheory]
    public void Enums_stored_in_different_ways_compare_by_value(Provider provider, bool equal)
    {
        using var site = Create(provider, $"resource Vault {{ allow read if Danger {(equal ? "==" : "<")} Limit }}");
        var db = site.As(Office.Me, out var access);

        Assert.Equal(
            [equal ? Sealed : Open],
            db.Set<Vault>().Permitted(access, "read").Select(vault => vault.Token).ToList()
        );
    }

    [DatabaseTheory]
    public void A_converted_boolean_is_read_through_its_converter(Provider provider)
    {
        using var site = Create(provider, "resource Vault { allow read  deny read if Locked }");
        var db = site.As(Office.Me, out var access);

        Assert.Equal([Open], db.Set<Vault>().Permitted(access, "read").Select(vault => vault.Token).ToList());
    }

    private static Site Create(Provider provider, string policy)
    {
        var site = new Site(provider, policy, model =>
        {
            model.Entity<Vault>().HasKey(vault => vault.Token);
            model
                .Entity<Vault>()
                .Property(vault => vault.Locked)
                .HasConversion(locked => locked ? "Y" : "N", text => text == "Y");
            model.Entity<Vault>().Property(vault => vault.Danger).HasConversion<string>();
            model.Entity<Shelf>().HasKey(shelf => new { shelf.Aisle, shelf.Number });
            model.Entity<Crate>().HasKey(crate => crate.Code);
            model
                .Entity<Crate>()
                .Property(crate => crate.Code)
                .HasConversion(code => code.Text, text => new Barcode(text));
            model.Entity<Seal>().Property<int>("Serial");
            model.Entity<Seal>().HasKey("Serial");
            model.GuardAll(reads: false);
        });
        Vault open = new()
        {
            Token = Open,
            Danger = Danger.Low,
            Limit = Danger.High,
        };
        Vault locked = new()
        {
            Token = Sealed,
            Locked = true,
            Danger = Danger.High,
            Limit = Danger.High,
        };
        site.Seed(
            new Shelf
            {
                Aisle = "a",
                Number = 1,
                Vault = open,
                Crates = [Crate(1), Crate(2)],
            },
            new Shelf
            {
                Aisle = "a",
                Number = 2,
                Vault = open,
                Crates = [Crate(3)],
            },
            new Shelf
            {
                Aisle = "b",
                Number = 1,
                Vault = locked,
                Crates = [Crate(4), Crate(5)],
            },
            new Shelf
            {
                Aisle = "b",
                Number = 2,
                Vault = locked,
            },
            Crate(6),
            new Seal { Mark = 1, Vault = open },
            new Seal { Mark = 2, Vault = locked }
        );
        return site;

        static Crate Crate(int weight) => new() { Code = new Barcode($"c{weight}"), Weight = weight };
    }
}

public enum Danger
{
    Low,
    Medium,
    High,
}

public readonly record struct Barcode(string Text);

public class Vault
{
    public Guid Token { get; set; }
    public bool Locked { get; set; }
    public Danger Danger { get; set; }
    public Danger Limit { get; set; }
}

public class Shelf
{
    public string Aisle { get; set; } = "";
    public int Number { get; set; }
    public Vault Vault { get; set; } = null!;
    public List<Crate> Crates { get; set; } = [];
}

public class Crate
{
    public Barcode Code { get; set; }
    public int Weight { get; set; }
    public Shelf? Shelf { get; set; }
}

public class Seal
{
    public int Mark { get; set; }
    public Vault Vault { get; set; } = null!;
}
