namespace Charter.EntityFrameworkCore.Tests.Writes;

/// <summary>Guarded saves on models that are not plain classes with public setters.</summary>
public class ModelShapeTests
{
    [DatabaseTheory]
    public void An_entity_with_a_constructor_and_backing_fields_is_guarded(Provider provider)
    {
        using var site = Create(
            provider,
            "resource Invoice { allow create(OwnerId), update(Sum) if OwnerId == user.Id and Sum < 100 and not Holds.any() }"
        );

        site.AssertSaves(true, Changed(site, db => db.Add(new Invoice(9, 1))));
        site.AssertSaves(false, Changed(site, db => db.Add(new Invoice(10, 2))));
        site.AssertSaves(false, Changed(site, db => db.Add(new Invoice(11, 1)).Entity.Raise(5)));
        site.AssertSaves(true, Changed(site, db => db.Find<Invoice>(1)!.Raise(99)));
        site.AssertSaves(false, Changed(site, db => db.Find<Invoice>(1)!.Raise(1)));
        site.AssertSaves(false, Changed(site, db => db.Find<Invoice>(2)!.Raise(1)));
    }

    [DatabaseTheory]
    public void A_default_that_the_database_supplies_cannot_slip_past_a_condition(Provider provider)
    {
        using var site = Create(provider, "resource Invoice { allow create if Priority < 5 }");

        site.AssertSaves(true, Changed(site, db => db.Add(new Invoice(9, 1) { Priority = 1 })));
        site.AssertSaves(false, Changed(site, db => db.Add(new Invoice(10, 1))));
    }

    [DatabaseTheory]
    public void A_rule_can_read_an_entity_that_shares_the_table(Provider provider)
    {
        using var site = Create(provider, "resource Invoice { allow update if Terms.Days < 30 }");

        site.AssertSaves(true, Changed(site, db => db.Find<Invoice>(1)!.Raise(1)));
        site.AssertSaves(false, Changed(site, db => db.Find<Invoice>(2)!.Raise(1)));
    }

    [DatabaseTheory]
    public void Swapping_the_dependent_of_a_one_to_one_is_checked(Provider provider)
    {
        using var site = Create(provider, "resource Invoice { allow update }  resource Signature { allow create }");

        var db = Changed(site, db =>
            db.Set<Invoice>().Include(invoice => invoice.Signature).Single(invoice => invoice.Id == 1).Signature =
                new Signature()
        );

        Assert.Equal(
            ("delete", "Signature"),
            site.Refused(db).Select(refusal => (refusal.Privilege, refusal.Resource)).Single()
        );
    }

    [DatabaseTheory]
    public void A_rule_sees_the_new_dependent_of_a_new_row(Provider provider, bool isSigned)
    {
        using var site = Create(
            provider,
            "resource Invoice { allow create if Signature != null }  resource Signature { allow create }"
        );

        site.AssertSaves(
            isSigned,
            Changed(site, db => db.Add(new Invoice(9, 1) { Signature = isSigned ? new() : null }))
        );
    }

    private static SiteContext Changed(Site site, Action<DbContext> change)
    {
        var db = site.As(Office.Me);
        change(db);
        return db;
    }

    private static Site Create(Provider provider, string policy)
    {
        var site = new Site(provider, policy, model =>
        {
            var invoice = model.Entity<Invoice>();
            invoice.Guarded();
            invoice.ToTable("Invoice").Property(row => row.Id).ValueGeneratedNever();
            invoice.Property(row => row.OwnerId);
            invoice.Property(row => row.Priority).HasDefaultValue(9);
            invoice.HasOne(row => row.Terms).WithOne().HasForeignKey<Terms>(terms => terms.Id);
            model.Entity<Terms>().ToTable("Invoice");
            model.Entity<Signature>().Guarded();
        });
        var held = new Invoice(2, 1) { Terms = new() { Days = 60 } };
        held.PutOnHold();
        site.Seed(
            new Invoice(1, 1)
            {
                Terms = new() { Days = 14 },
                Signature = new(),
            },
            held
        );
        return site;
    }
}

public class Invoice(int id, int ownerId)
{
    private readonly List<Hold> _holds = [];

    public int Id { get; } = id;
    public int OwnerId { get; } = ownerId;
    public int Sum { get; private set; }
    public int Priority { get; set; }
    public Terms? Terms { get; set; }
    public Signature? Signature { get; set; }
    public IReadOnlyCollection<Hold> Holds => _holds.AsReadOnly();

    public void Raise(int by) => Sum += by;

    public void PutOnHold() => _holds.Add(new Hold());
}

public class Hold
{
    public int Id { get; set; }
}

/// <summary>Shares the table of its invoice.</summary>
public class Terms
{
    public int Id { get; set; }
    public int Days { get; set; }
}

public class Signature
{
    public int Id { get; set; }
    public int InvoiceId { get; set; }
}
