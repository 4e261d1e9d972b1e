namespace Charter.EntityFrameworkCore.Tests.Lists;

public class InheritanceTests
{
    private const string Rules = """
        resource Transfer { allow read, update, delete }
        resource WireTransfer { deny read, update, delete }
        resource CardTransfer { deny read, update, delete if Stolen }
        resource Ledger { allow read  allow close if Transfers.all(t => can read t) }
        """;

    public enum Mapping
    {
        Hierarchy,
        Type,
        ConcreteType,
    }

    [DatabaseTheory]
    public void A_denied_subtype_is_in_no_list_of_its_base(Provider provider, Mapping mapping)
    {
        using var site = Create(provider, mapping, model => model.GuardAll(reads: true));
        var db = site.As(Office.Me, out var access);
        var ledgers = db.Set<Ledger>().AsNoTracking().OrderBy(ledger => ledger.Id);

        Assert.Equal([1, 4], Keys(db.Set<Transfer>()));
        Assert.Equal([1, 4], site.Unchecked(all => Keys(all.Set<Transfer>().Permitted(access, "read"))));
        Assert.Equal(
            [1, 4],
            site.Unchecked(all => Keys(all.Set<Transfer>().Permitted(site.Policy.For(Office.Me), "read")))
        );
        Assert.Empty(db.Set<ForeignTransfer>());
        Assert.Empty(db.Set<Transfer>().OfType<WireTransfer>());
        Assert.Equal([4], Keys(db.Set<CardTransfer>()));
        Assert.Equal(
            [1, 1],
            ledgers.Include(ledger => ledger.Transfers).ToList().Select(ledger => ledger.Transfers.Count)
        );
        Assert.Equal([false, true], ledgers.ToList().Select(ledger => access.Can("close", ledger)));
    }

    [DatabaseTheory]
    public void A_guard_on_a_subtype_holds_in_a_query_of_its_base(Provider provider, Mapping mapping)
    {
        using var site = Create(provider, mapping, model => model.Entity<WireTransfer>().Guarded(reads: true));
        var db = site.As(Office.Me);

        Assert.Equal([1, 4, 5], Keys(db.Set<Transfer>()));
        Assert.Equal(3, db.Set<Ledger>().SelectMany(ledger => ledger.Transfers).Count());
    }

    [DatabaseTheory]
    public void A_guard_on_the_base_holds_for_writes_to_a_subtype(Provider provider, Mapping mapping)
    {
        using var site = Create(provider, mapping, model => model.Entity<Transfer>().Guarded());
        var db = site.As(Office.Me);
        db.Set<Transfer>().ToList().ForEach(transfer => transfer.Sum = 9);

        Assert.Equal(["2", "3", "5"], site.Refused(db).Select(refusal => $"{refusal.Key}").Order());
    }

    [DatabaseTheory]
    public void A_stub_of_the_base_type_is_judged_by_the_stored_type(Provider provider, bool delete)
    {
        using var site = Create(provider, Mapping.Hierarchy, model => model.Entity<Transfer>().Guarded());
        var db = site.As(Office.Me);
        var stub = new CardTransfer
        {
            Id = 2,
            LedgerId = 1,
            Sum = 9,
        };
        db.Entry(stub).State = delete ? EntityState.Deleted : EntityState.Modified;

        var error = Record.Exception(() => db.SaveChanges());

        Assert.True(error is AccessDeniedException or DbUpdateConcurrencyException, $"The save gave: {error}");
        Assert.Equal(0, Assert.IsType<WireTransfer>(site.Stored<Transfer>(2)).Sum);
    }

    [DatabaseTheory]
    public void A_bulk_delete_of_the_base_spares_a_guarded_subtype(Provider provider)
    {
        using var site = Create(provider, Mapping.Hierarchy, model => model.Entity<WireTransfer>().Guarded());

        site.As(Office.Me).Set<Transfer>().ExecuteDelete();

        Assert.Equal([2, 3], site.Unchecked(db => Keys(db.Set<Transfer>())));
    }

    private static List<int> Keys(IQueryable<Transfer> transfers) =>
        [.. transfers.Select(transfer => transfer.Id).OrderBy(id => id)];

    private static Site Create(Provider provider, Mapping mapping, Action<ModelBuilder> guards)
    {
        var site = new Site(provider, Rules, model =>
        {
            var transfer = model.Entity<Transfer>();
            transfer.Property(row => row.Id).ValueGeneratedNever();
            _ = mapping switch
            {
                Mapping.Hierarchy => transfer.UseTphMappingStrategy(),
                Mapping.Type => transfer.UseTptMappingStrategy(),
                _ => transfer.UseTpcMappingStrategy(),
            };
            model.Entity<Ledger>();
            model.Entity<WireTransfer>();
            model.Entity<ForeignTransfer>();
            model.Entity<CardTransfer>();
            guards(model);
        });
        site.Seed(
            new Ledger
            {
                Id = 1,
                Transfers =
                [
                    new() { Id = 1 },
                    new WireTransfer { Id = 2 },
                    new ForeignTransfer { Id = 3 },
                    new CardTransfer { Id = 5, Stolen = true },
                ],
            },
            new Ledger { Id = 2, Transfers = [new CardTransfer { Id = 4 }] }
        );
        return site;
    }
}

public class Ledger
{
    public int Id { get; set; }
    public List<Transfer> Transfers { get; set; } = [];
}

public class Transfer
{
    public int Id { get; set; }
    public int LedgerId { get; set; }
    public int Sum { get; set; }
}

public class WireTransfer : Transfer;

public class ForeignTransfer : WireTransfer;

public class CardTransfer : Transfer
{
    public bool Stolen { get; set; }
}
