namespace Charter.EntityFrameworkCore.Tests.Reads;

/// <summary>What unchecked code loaded must not come back through the change tracker.</summary>
public class IdentityMapTests
{
    [DatabaseTheory]
    public async Task A_hidden_row_that_unchecked_code_loaded_is_not_found_by_key(Provider provider, bool bindsFirst)
    {
        using var shop = new Shop(provider);
        var db = bindsFirst ? shop.As(Office.Me) : shop.Open();
        using (db.Unchecked("a report"))
        {
            Assert.Equal(4, db.Set<Order>().ToList().Count);
        }

        if (!bindsFirst)
        {
            db.ActAs(Office.Me);
        }

        Assert.Null(db.Find<Order>(4));
        Assert.Null(await db.Set<Order>().FindAsync(3));
        Assert.Null(db.Set<Order>().SingleOrDefault(order => order.Id == 4));
        Assert.Equal(10, db.Find<Order>(1)!.Total);
    }

    [DatabaseTheory]
    public void A_hidden_row_that_unchecked_code_loaded_is_not_attached_to_visible_ones(
        Provider provider,
        bool visibleFirst
    )
    {
        using var shop = new Shop(provider);
        var db = shop.As(Office.Me);
        db.Set<Order>().Where(_ => visibleFirst).Load();
        using (db.Unchecked("a report"))
        {
            db.Set<Line>().Load();
            db.Set<Customer>().Load();
        }

        var orders = db.Set<Order>()
            .Include(order => order.Lines)
            .Include(order => order.Customer)
            .OrderBy(order => order.Id)
            .ToList();

        Assert.Equal([1], orders.SelectMany(order => order.Lines).Select(line => line.Id));
        Assert.Equal(["ann", null], orders.Select(order => order.Customer?.Name));
        Assert.Equal(0, db.SaveChanges());
    }

    [DatabaseTheory]
    public void A_hidden_row_that_unchecked_code_saved_is_not_found_by_key(Provider provider)
    {
        using var shop = new Shop(provider);
        var db = shop.As(Office.Me);
        using (db.Unchecked("an import"))
        {
            db.Add(new Badge { Id = 9, TenantId = 2 });
            db.SaveChanges();
        }

        Assert.Null(db.Find<Badge>(9));
        Assert.NotNull(shop.Stored<Badge>(9));
    }

    [DatabaseTheory]
    public void A_change_left_unsaved_by_unchecked_code_is_checked_and_not_lost(Provider provider)
    {
        using var shop = new Shop(provider);
        var db = shop.As(Office.Me);
        using (db.Unchecked("a repair"))
        {
            db.Find<Order>(4)!.Total = 0;
        }

        Assert.Equal("4", $"{Assert.Single(shop.Refused(db)).Key}");
    }

    [DatabaseTheory]
    public void Forgetting_a_hidden_parent_keeps_the_row_that_shares_its_key(Provider provider)
    {
        using var site = new Site(provider, "resource Profile { allow read, update, delete }", model =>
        {
            Shop.Map(model);
            model
                .Entity<Customer>()
                .HasOne(customer => customer.Profile)
                .WithOne()
                .HasForeignKey<Profile>(profile => profile.Id);
        });
        site.Seed(
            new Customer
            {
                Id = 1,
                Region = new(),
                Profile = new(),
            }
        );
        var db = site.As(Office.Me);
        var profile = db.Find<Profile>(1)!;
        using (db.Unchecked("a report"))
        {
            db.Set<Customer>().Load();
        }

        profile.Text = "kept";

        Assert.Null(db.Find<Customer>(1));
        Assert.Equal(1, db.SaveChanges());
        Assert.Equal("kept", site.Stored<Profile>(1)!.Text);
    }

    [DatabaseTheory]
    public void A_user_loaded_by_unchecked_code_can_be_bound_and_saved(Provider provider)
    {
        using var office = new Office(
            provider,
            "resource Account { allow read, update(Unit) if this == user }",
            Office.GuardReads
        );
        var db = office.Open();
        using (db.Unchecked("sign-in"))
        {
            db.ActAs(db.Find<Account>(1));
        }

        db.Find<Account>(1)!.Unit = "hr";

        Assert.Equal(1, db.SaveChanges());
    }

    [DatabaseTheory]
    public void Checks_and_saves_do_not_load_hidden_rows_into_the_context(Provider provider)
    {
        using var shop = new Shop(
            provider,
            Shop.Rules
                + " resource Order { allow update if Customer.TenantId == 2 and Lines.any(l => l.TenantId == 2) }"
        );
        var db = shop.As(Office.Me, out var access);
        var order = db.Find<Order>(2)!;

        Assert.True(access.Can("update", order));
        order.Total++;
        Assert.Equal(1, db.SaveChanges());

        Assert.Null(order.Customer);
        Assert.Empty(order.Lines);
        Assert.Null(db.Find<Customer>(2));
    }
}
