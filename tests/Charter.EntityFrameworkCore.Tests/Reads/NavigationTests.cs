namespace Charter.EntityFrameworkCore.Tests.Reads;

/// <summary>A hidden row is absent from collections, and a reference to it is missing.</summary>
public class NavigationTests
{
    [DatabaseTheory]
    public void Collections(Provider provider)
    {
        using var cases = new QueryShapeCases(provider);
        cases.Gives("1 3", db => db.Set<Region>().SelectMany(r => r.Customers));
        cases.Gives("[1 3]", db => db.Set<Region>().Select(r => r.Customers));
        cases.Gives("1:[1] 2:[]", db => db.Set<Order>().Select(o => new { o.Id, o.Lines }));
        cases.Gives("1:[1] 2:[]", db =>
            db.Set<Order>().Select(o => new { o.Id, Quantities = o.Lines.Select(l => l.Quantity).ToArray() })
        );
        cases.Gives("1:1 2:0", db => db.Set<Order>().Select(o => new { o.Id, o.Lines.Count }));
        cases.Gives("2", db => db.Set<Region>().Select(r => r.Customers.Count));
        cases.Gives("1:1 2:0", db => db.Set<Order>().Select(o => new { o.Id, Sum = o.Lines.Sum(l => l.Quantity) }));
        cases.Gives("1:1 2:-", db =>
            db.Set<Order>()
                .Select(o => new { o.Id, Largest = o.Lines.OrderByDescending(l => l.Quantity).FirstOrDefault() })
        );
        cases.Gives("1:1 2:0", db => db.Set<Order>().Select(o => new { o.Id, Count = o.Lines.AsQueryable().Count() }));
        cases.Gives("1:[1] 2:[]", db => db.Set<Order>().Select(o => new { o.Id, Lines = o.Lines.ToList() }));
        cases.Gives("0", db => db.Set<Order>().Count(o => o.Lines.Any(l => l.Quantity > 10)));
        cases.Gives("1 2", db => db.Set<Order>().Where(o => o.Lines.All(l => l.Quantity < 10)));
        cases.Gives("0", db => db.Set<Order>().Count(o => o.Lines.Contains(new Line { Id = 2 })));
        cases.Gives("2", db => db.Set<Order>().Where(o => o.Id < 3).OrderBy(o => o.Lines.Sum(l => l.Quantity)).First());
        cases.Gives("1:1 2:-", db =>
            from o in db.Set<Order>()
            from l in o.Lines.DefaultIfEmpty()
            select new { o.Id, l }
        );
        cases.Gives("1:1 2:0", db =>
            from o in db.Set<Order>()
            let lines = o.Lines
            select new { o.Id, Count = lines.Count() }
        );
        cases.Gives("1", db =>
            db.Set<Region>().SelectMany(r => r.Customers).SelectMany(c => c.Orders).SelectMany(o => o.Lines)
        );
        cases.Gives("1:[red] 2:[]", db =>
            db.Set<Order>().Select(o => new { o.Id, Names = o.Badges.Select(b => b.Name) })
        );
        cases.Gives("1", db => db.Set<Badge>().SelectMany(b => b.Orders));
        cases.Gives("0", db => db.Set<Order>().Count(o => o.Badges.Any(b => b.Name == "SECRET")));
        cases.Gives("1:1", db =>
            db.Set<Order>()
                .GroupBy(o => o.TenantId)
                .Select(g => new { g.Key, Sum = g.Sum(o => o.Lines.Sum(l => l.Quantity)) })
        );
        cases.Gives("1:[1] 2:[]", db => db.Set<Order>().Select(o => new { o.Id, Lines = OnClient(o.Lines) }));
        cases.GivesOrRefuses("1:1 2:0", db =>
            db.Set<Order>().Select(o => new { o.Id, EF.Property<List<Line>>(o, "Lines").Count })
        );
        cases.GivesOrRefuses("1:1 2:0", db =>
            db.Set<Order>().Select(o => new { o.Id, Count = EF.Property<IEnumerable<Line>>(o, "Lines").Count() })
        );
        cases.GivesOrRefuses("1:1 2:0", db => db.Set<Order>().Select(o => new { o.Id, ((IHasLines)o).Lines.Count }));
        cases.GivesOrRefuses("1", db => LinesOf(db.Set<Order>()));
        cases.GivesOrRefuses("1", db => db.Set<Order>().Cast<IHasLines>().SelectMany(o => o.Lines));
        cases.GivesOrRefuses("1", db =>
            db.Set<Order>().Select(o => (object)o).SelectMany(o => EF.Property<List<Line>>(o, "Lines"))
        );
        cases.AssertAllHeld();
    }

    [DatabaseTheory]
    public void References(Provider provider)
    {
        using var cases = new QueryShapeCases(provider);
        cases.Gives("1:ann 2:-", db => db.Set<Order>().Select(o => new { o.Id, o.Customer.Name }));
        cases.Gives("1:- 2:ann", db => db.Set<Order>().Select(o => new { o.Id, o.Referrer!.Name }));
        cases.Gives("1:1 2:-", db => db.Set<Order>().Select(o => new { o.Id, o.Customer }));
        cases.Gives("- 1", db => db.Set<Order>().Select(o => o.Customer));
        cases.Gives("1:10 3:-", db => db.Set<Line>().Select(l => new { l.Id, Total = (int?)l.Order.Total }));
        cases.Gives("1:ann 3:-", db => db.Set<Line>().Select(l => new { l.Id, l.Order.Customer.Name }));
        cases.Gives("1:- 3:calm", db => db.Set<Customer>().Select(c => new { c.Id, c.Profile!.Text }));
        cases.Gives("3", db => db.Set<Customer>().Where(c => c.Profile != null));
        cases.Gives("0", db => db.Set<Order>().Count(o => o.Customer.Name == "SECRET"));
        cases.Gives("0", db => db.Set<Order>().Count(o => o.Referrer!.Name.StartsWith("SEC")));
        cases.Gives("0", db => db.Set<Line>().Count(l => l.Order.Total > 100));
        cases.Gives("0", db => db.Set<Poster>().Count(p => p.Customer.TenantId == 2));
        cases.Gives("1", db => db.Set<Line>().OrderByDescending(l => (int?)l.Order.Total ?? 0).First());
        cases.Gives("-:1 ann:1", db =>
            db.Set<Order>().GroupBy(o => o.Customer.Name).Select(g => new { g.Key, Count = g.Count() })
        );
        cases.Gives("10", db => db.Set<Line>().Sum(l => (int?)l.Order.Total));
        cases.Gives("1:1 3:0", db => db.Set<Line>().Select(l => new { l.Id, Count = l.Order.Badges.Count() }));
        cases.Gives("1", db => db.Set<Order>().SelectMany(o => o.Customer.Orders));
        cases.Gives("1:1 2:-", db => db.Set<Order>().Select(o => new { o.Id, Region = (int?)o.Customer.Region.Id }));
        cases.Gives("1:- 2:cat", db => db.Set<Order>().Select(o => new { o.Id, o.Delivery!.Carrier!.Name }));
        cases.Gives("-", db => db.Set<GiftOrder>().Select(o => o.Recipient!.Name));
        cases.Gives("1:- 2:-", db => db.Set<Order>().Select(o => new { o.Id, ((GiftOrder)o).Recipient!.Name }));
        cases.Gives("1:- 2:-", db => db.Set<Order>().Select(o => new { o.Id, (o as GiftOrder)!.Recipient!.Name }));
        cases.Gives("1:ann 2:-", db =>
            db.Set<Order>().Select(o => new { o.Id, Order = o }).Select(x => new { x.Id, x.Order.Customer.Name })
        );
        cases.Gives("1:- 2:ann", db =>
            db.Set<Order>().Select(o => new { o.Id, Name = o.Referrer == null ? null : o.Referrer.Name })
        );
        cases.Gives("1:1 2:-", db => db.Set<Order>().Select(o => new { o.Id, Customer = OnClient(o.Customer) }));
        cases.Gives("1:1", db =>
            db.Set<Order>().Join(db.Set<Customer>(), o => o.Customer.Name, c => c.Name, (o, c) => new { o.Id, c })
        );
        cases.GivesOrRefuses("1:ann 2:-", db =>
            db.Set<Order>().Select(o => new { o.Id, EF.Property<Customer>(o, "Customer").Name })
        );
        cases.GivesOrRefuses("1:ann 2:-", db =>
            db.Set<Order>()
                .Select(o => new { o.Id, Name = EF.Property<string>(EF.Property<object>(o, "Customer"), "Name") })
        );
        cases.GivesOrRefuses("1:ann 2:-", db =>
            db.Set<Order>().Select(o => new { o.Id, ((IHasLines)o).Customer.Name })
        );
        cases.GivesOrRefuses("1:- 2:-", db =>
            db.Set<Order>().Select(o => new { o.Id, (o.Id == 1 ? o.Referrer : o.Customer)!.Name })
        );
        cases.GivesOrRefuses("- ann", db => db.Set<Order>().Select(o => o.Customer).Distinct().Select(c => c.Name));
        cases.GivesOrRefuses("1:ann 3:-", db =>
            db.Set<Customer>().Select(c => new { c.Id, c.Orders.OrderBy(o => o.Id).First().Customer.Name })
        );
        cases.AssertAllHeld();
    }

    private static T OnClient<T>(T value) => value;

    private static IQueryable<Line> LinesOf<T>(IQueryable<T> rows)
        where T : IHasLines => rows.SelectMany(row => row.Lines);
}
