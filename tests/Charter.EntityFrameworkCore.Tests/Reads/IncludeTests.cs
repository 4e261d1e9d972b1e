namespace Charter.EntityFrameworkCore.Tests.Reads;

/// <summary>Related rows that are loaded with others, or later, pass the guard too.</summary>
public class IncludeTests
{
    [DatabaseTheory]
    public void Includes(Provider provider, bool split, bool tracked)
    {
        using var cases = new QueryShapeCases(provider, options => Configure(options, provider, split, tracked));
        cases.Gives("1:[1] 2:[]", db => db.Set<Order>().Include(o => o.Lines).ToList().Select(o => (o, o.Lines)));
        cases.Gives("1:[1] 2:[]", db =>
            db.Set<Order>().Include("Lines").IgnoreQueryFilters().ToList().Select(o => (o, o.Lines))
        );
        cases.Gives("1:[1] 2:[]", db =>
            db.Set<Order>().Include(o => o.Lines.Where(l => l.Quantity > 0)).ToList().Select(o => (o, o.Lines))
        );
        cases.Gives("1:[1] 2:[]", db =>
            db.Set<Order>()
                .Include(o => o.Lines.OrderByDescending(l => l.Quantity).Take(1))
                .ToList()
                .Select(o => (o, o.Lines))
        );
        cases.Gives("1:[1]:[1] 2:[]:[]", db =>
            db.Set<Order>().Include(o => o.Lines).Include(o => o.Badges).ToList().Select(o => (o, o.Lines, o.Badges))
        );
        cases.Gives("1:[] 3:[]", db =>
            db.Set<Customer>()
                .Include(c => c.Orders.Where(o => o.Lines.Any(l => l.Quantity > 10)))
                .ToList()
                .Select(c => (c, c.Orders))
        );
        cases.Gives("1", db =>
            db.Set<Region>()
                .Include(r => r.Customers)
                    .ThenInclude(c => c.Orders)
                        .ThenInclude(o => o.Lines)
                .Single()
                .Customers.SelectMany(c => c.Orders)
                .SelectMany(o => o.Lines)
        );
        cases.Gives("1", db =>
            db.Set<Region>()
                .Include("Customers.Orders.Lines")
                .Single()
                .Customers.SelectMany(c => c.Orders)
                .SelectMany(o => o.Lines)
        );
        cases.Gives("[1]", db =>
            db.Set<Customer>()
                .Include(c => c.Orders)
                    .ThenInclude(o => o.Lines)
                .Include(c => c.Orders)
                    .ThenInclude(o => o.Badges)
                .First(c => c.Id == 1)
                .Orders.Select(o => o.Badges)
        );
        cases.Gives("1:1 2:-", db => db.Set<Order>().Include(o => o.Customer).ToList().Select(o => (o, o.Customer)));
        cases.Gives("1:- 2:1", db => db.Set<Order>().Include("Referrer").ToList().Select(o => (o, o.Referrer)));
        cases.Gives("1:- 3:2", db => db.Set<Customer>().Include(c => c.Profile).ToList().Select(c => (c, c.Profile)));
        cases.Gives("1:1 3:-", db =>
            db.Set<Line>().Include(l => l.Order.Customer).ToList().Select(l => (l, l.Order?.Customer))
        );
        cases.Gives("1:[1] 3:-", db =>
            db.Set<Line>().Include(l => l.Order).ThenInclude(o => o.Badges).ToList().Select(l => (l, l.Order?.Badges))
        );
        cases.Gives("-", db =>
            db.Set<Customer>()
                .Include(c => c.Orders)
                    .ThenInclude(o => o.Referrer)
                .First(c => c.Id == 1)
                .Orders.Select(o => o.Referrer)
        );
        cases.Gives("1:- 2:3", db =>
            db.Set<Order>().Include(o => o.Delivery!.Carrier).ToList().Select(o => (o, o.Delivery?.Carrier))
        );
        cases.Gives("-", db =>
            db.Set<Order>().Include(o => ((GiftOrder)o).Recipient).ToList().OfType<GiftOrder>().Select(o => o.Recipient)
        );
        cases.Gives("1:1 2:-", db => db.Set<Poster>().ToList().Select(p => (p.Id, p.Customer)));
        cases.Gives("-", db => db.Find<Poster>(2)!.Customer);
        cases.Gives("1:[1] 2:[]", db =>
            db.Set<Order>()
                .Include(o => o.Lines)
                .Select(o => new { Order = o })
                .ToList()
                .Select(x => (x.Order, x.Order.Lines))
        );
        cases.GivesOrRefuses("1:[1]", db =>
            db.Set<Customer>().SelectMany(c => c.Orders).Include(o => o.Lines).ToList().Select(o => (o, o.Lines))
        );
        cases.GivesOrRefuses("1:[1] 2:[]", db =>
            db.Set<Order>().Include(o => EF.Property<List<Line>>(o, "Lines")).ToList().Select(o => (o, o.Lines))
        );
        cases.AssertAllHeld();
    }

    [DatabaseTheory]
    public void Explicit_loading(Provider provider)
    {
        using var cases = new QueryShapeCases(provider);
        cases.Gives("1", db => Loaded(db, 1, "Lines"));
        cases.Gives("1", db => Loaded(db, 1, "Badges"));
        cases.Gives("-", db => Loaded(db, 1, "Referrer"));
        cases.Gives("-", db => Loaded(db, 2, "Customer"));
        cases.Gives("1", db => db.Entry(db.Find<Order>(1)!).Collection(o => o.Lines).Query().Sum(l => l.Quantity));
        cases.Gives("1", db => db.Entry(db.Find<Order>(1)!).Collection(o => o.Badges).Query());
        cases.Gives("0", db => db.Entry(db.Find<Order>(2)!).Reference(o => o.Customer).Query().Count());
        cases.Gives("-", db => db.Attach(new Customer { Id = 2 }).GetDatabaseValues()?["Name"]);
        cases.Gives("stub", db => Reloaded(db, new Customer { Id = 2, Name = "stub" }).Name);
        cases.AssertAllHeld();
    }

    [DatabaseTheory]
    public void Lazy_loading(Provider provider, bool tracked)
    {
        using var cases = new QueryShapeCases(provider, options =>
            Configure(options.UseLazyLoadingProxies(), provider, split: false, tracked)
        );
        cases.Gives("1", db => db.Set<Order>().Single(o => o.Id == 1).Lines);
        cases.Gives("1", db => db.Set<Order>().Single(o => o.Id == 1).Badges);
        cases.Gives("-", db => db.Set<Order>().Single(o => o.Id == 2).Customer);
        cases.Gives("-", db => db.Set<Customer>().Single(c => c.Id == 1).Profile);
        cases.Gives("1", db => db.Set<Region>().Single().Customers.SelectMany(c => c.Orders));
        cases.AssertAllHeld();
    }

    [DatabaseTheory]
    public void When_every_customer_is_readable_an_include_just_works(Provider provider)
    {
        using var shop = new Shop(provider, Shop.Rules + " resource Customer { allow read if Region.Customers.any() }");

        var orders = shop.As(Office.Me)
            .Set<Order>()
            .Include(order => order.Customer)
            .OrderBy(order => order.Id)
            .ToList();

        Assert.Equal([(1, 1), (2, 2)], orders.Select(order => (order.Id, order.Customer.Id)));
        Assert.Single(shop.Commands.Texts);
    }

    [DatabaseTheory]
    public void Saving_a_row_whose_reference_is_hidden_keeps_the_reference(Provider provider)
    {
        using var shop = new Shop(provider, Shop.Rules + " resource Order { allow update }");
        var db = shop.As(Office.Me);
        db.Set<Order>()
            .Include(order => order.Customer)
            .Include(order => order.Referrer)
            .Include(order => order.Badges)
            .ToList()
            .ForEach(order => order.Total++);

        Assert.Equal(2, db.SaveChanges());

        Assert.Equal((2, 2), (shop.Stored<Order>(1)!.ReferrerId, shop.Stored<Order>(2)!.CustomerId));
    }

    private static void Configure(DbContextOptionsBuilder options, Provider provider, bool split, bool tracked)
    {
        var splitting = split ? QuerySplittingBehavior.SplitQuery : QuerySplittingBehavior.SingleQuery;
        _ =
            provider == Provider.Sqlite
                ? options.UseSqlite(sqlite => sqlite.UseQuerySplittingBehavior(splitting))
                : options.UseNpgsql(postgres => postgres.UseQuerySplittingBehavior(splitting));
        options.UseQueryTrackingBehavior(tracked ? QueryTrackingBehavior.TrackAll : QueryTrackingBehavior.NoTracking);
    }

    private static object? Loaded(DbContext db, int order, string navigation)
    {
        var entry = db.Entry(db.Find<Order>(order)!).Navigation(navigation);
        entry.Load();
        return entry.CurrentValue;
    }

    private static Customer Reloaded(DbContext db, Customer stub)
    {
        db.Attach(stub).Reload();
        return stub;
    }
}
