namespace Charter.EntityFrameworkCore.Tests.Reads;

/// <summary>Rows that the user may not read come out of no query root.</summary>
public class RootTests
{
    [DatabaseTheory]
    public void Roots_and_aggregates(Provider provider)
    {
        using var cases = new QueryShapeCases(provider);
        cases.Gives("1 2", db => db.Set<Order>());
        cases.Gives("1 2", db => db.Set<Order>().AsNoTracking());
        cases.Gives("1 2", db => db.Set<Order>().AsNoTrackingWithIdentityResolution().TagWith("tagged"));
        cases.Gives("1 2", db => db.Set<Order>().IgnoreQueryFilters());
        cases.Gives("1 2", db => db.Set<Order>().IgnoreQueryFilters(["Charter"]).IgnoreAutoIncludes());
        cases.Gives("1 2", db => db.Set<Order>().AsAsyncEnumerable().ToBlockingEnumerable());
        cases.Gives("1 2", db => db.Set<Order>().Where(o => o.Id > 0 || o.TenantId == 2));
        cases.Gives("2", db => db.Set<GiftOrder>());
        cases.Gives("2", db => db.Set<Order>().OfType<GiftOrder>());
        cases.Gives("1 2", db => db.Set<Order>().Cast<ITenanted>().Select(o => o.Id));
        cases.Gives("-", db => db.Find<Order>(3));
        cases.Gives("-", db => db.Find<GiftOrder>(3));
        cases.Gives("-", db => db.Set<Order>().SingleOrDefault(o => o.Id == 4));
        cases.Gives("2", db => db.Set<Order>().OrderByDescending(o => o.Total).First());
        cases.Gives("2", db => db.Set<Order>().OrderBy(o => o.Id).Last());
        cases.Gives("2", db => db.Set<Order>().OrderBy(o => o.Id).Skip(1).Take(2));
        cases.Gives("1", db => db.Set<Order>().OrderByDescending(o => o.Id).ElementAt(1));
        cases.Gives("2", db => db.Set<Order>().Count());
        cases.Gives("2", db => db.Set<Order>().LongCount(o => o.Total > 0));
        cases.Gives("30", db => db.Set<Order>().Sum(o => o.Total));
        cases.Gives("20", db => db.Set<Order>().Max(o => o.Total));
        cases.Gives("15", db => (int)db.Set<Order>().Average(o => o.Total));
        cases.Gives("False", db => db.Set<Order>().Any(o => o.Total > 100));
        cases.Gives("True", db => db.Set<Order>().All(o => o.Total < 100));
        cases.Gives("False", db => db.Set<Order>().Select(o => o.Total).Contains(400));
        cases.Gives("False", db => db.Set<Order>().Contains(new Order { Id = 3 }));
        cases.Gives("1", db => db.Set<Order>().Select(o => o.TenantId).Distinct());
        cases.Gives("1:30", db =>
            db.Set<Order>().GroupBy(o => o.TenantId).Select(g => new { g.Key, Sum = g.Sum(o => o.Total) })
        );
        cases.Gives("1 2", db =>
            db.Set<Order>().GroupBy(o => o.CustomerId).Select(g => g.OrderByDescending(o => o.Total).First())
        );
        cases.Gives("[1 2]", db => db.Set<Order>().GroupBy(o => o.TenantId).ToList().Select(g => g.ToList()));
        cases.Gives("-", db => db.Set<Order>().Where(o => o.Total > 100).DefaultIfEmpty());
        cases.AssertAllHeld();
    }

    [DatabaseTheory]
    public void Joins_subqueries_and_set_operations(Provider provider)
    {
        using var cases = new QueryShapeCases(provider);
        cases.Gives("1:ann", db =>
            db.Set<Order>().Join(db.Set<Customer>(), o => o.CustomerId, c => c.Id, (o, c) => new { o.Id, c.Name })
        );
        cases.Gives("1:ann 2:-", db =>
            db.Set<Order>().LeftJoin(db.Set<Customer>(), o => o.CustomerId, c => c.Id, (o, c) => new { o.Id, c!.Name })
        );
        cases.Gives("1:ann 2:-", db =>
            db.Set<Customer>().RightJoin(db.Set<Order>(), c => c.Id, o => o.CustomerId, (c, o) => new { o.Id, c!.Name })
        );
        cases.Gives("1:1 3:0", db =>
            db.Set<Customer>()
                .GroupJoin(
                    db.Set<Order>(),
                    c => c.Id,
                    o => o.CustomerId,
                    (c, orders) => new { c.Id, Count = orders.Count() }
                )
        );
        cases.Gives("ann cat", db => from r in db.Set<Region>() from c in db.Set<Customer>() select c.Name);
        cases.Gives("ann cat", db =>
            from r in db.Set<Region>()
            from c in db.Set<Customer>().Where(c => c.RegionId == r.Id).DefaultIfEmpty()
            select c.Name
        );
        cases.Gives("2", db => db.Set<Region>().Select(r => db.Set<Order>().Count()));
        cases.Gives("20", db =>
            db.Set<Region>()
                .Select(r => db.Set<Order>().OrderByDescending(o => o.Total).Select(o => o.Total).FirstOrDefault())
        );
        cases.Gives("[1 3]", db =>
            db.Set<Region>().Select(r => db.Set<Customer>().Where(c => c.RegionId == r.Id).ToList())
        );
        cases.Gives("0", db => db.Set<Region>().Count(r => db.Set<Customer>().Any(c => c.Name == "SECRET")));
        cases.Gives("1", db => db.Set<Line>().Where(l => db.Set<Order>().Select(o => o.Id).Contains(l.OrderId)));
        cases.Gives("1:1 2:1", db =>
            db.Set<Order>()
                .Select(o => new { o.Id, Peers = db.Set<Order>().Count(other => other.CustomerId == o.CustomerId) })
        );
        cases.Gives("1 1 2 3", db => db.Set<Order>().Select(o => o.Id).Concat(db.Set<Customer>().Select(c => c.Id)));
        cases.Gives("1 3", db =>
            db.Set<Customer>().Where(c => c.Id == 1).Union(db.Set<Customer>().Where(c => c.Id > 1))
        );
        cases.Gives("2", db => db.Set<Order>().Select(o => o.Id).Except(db.Set<Customer>().Select(c => c.Id)));
        cases.Gives("1", db => db.Set<Order>().Select(o => o.Id).Intersect(db.Set<Line>().Select(l => l.Id)));
        cases.Gives("2", db => Counted(db.Set<Region>(), db.Set<Order>()));
        cases.Gives("2", db => Counted(db.Set<Region>(), db.Set<Order>().IgnoreQueryFilters().Where(o => o.Total > 0)));
        cases.AssertAllHeld();
    }

    [DatabaseTheory]
    public void Roots_from_sql(Provider provider)
    {
        using var cases = new QueryShapeCases(provider);
        cases.Gives("1 3", db => db.Set<Customer>().FromSqlRaw("""SELECT * FROM "Customer" """));
        cases.Gives("3", db => db.Set<Customer>().FromSql($"""SELECT * FROM "Customer" WHERE "Id" > {1}"""));
        cases.Gives("2", db =>
            db.Set<Customer>().FromSqlRaw("""SELECT * FROM "Customer" """).IgnoreQueryFilters().Count()
        );
        cases.Gives("1:[1] 3:[]", db =>
            db.Set<Customer>()
                .FromSqlRaw("""SELECT * FROM "Customer" """)
                .Include(c => c.Orders)
                .ToList()
                .Select(c => (c, c.Orders))
        );
        cases.Gives("1 3", db =>
            db.Set<Region>().FromSqlRaw("""SELECT * FROM "Region" """).SelectMany(r => r.Customers)
        );
        cases.Gives("2", db =>
            Counted(db.Set<Region>(), db.Set<Customer>().FromSqlRaw("""SELECT * FROM "Customer" """))
        );
        cases.AssertAllHeld();
    }

    [DatabaseTheory]
    public void Compiled_queries(Provider provider)
    {
        using var cases = new QueryShapeCases(provider);
        var all = EF.CompileQuery((DbContext db) => db.Set<Order>());
        var byKey = EF.CompileQuery((DbContext db, int id) => db.Set<Order>().FirstOrDefault(o => o.Id == id));
        var nested = EF.CompileAsyncQuery((DbContext db) => db.Set<Region>().Select(r => r.Customers.Count));
        cases.Gives("1 2", db => all(db));
        cases.Gives("-", db => byKey(db, 3));
        cases.Gives("2", db => nested(db).ToBlockingEnumerable());
        cases.AssertAllHeld();
    }

    [DatabaseTheory]
    public void Sql_that_cannot_be_composed_is_not_run(Provider provider)
    {
        using var shop = new Shop(provider);
        var query = shop.As(Office.Me)
            .Set<Customer>()
            .FromSqlRaw("""UPDATE "Customer" SET "Name" = "Name" RETURNING *""");

        var error = Record.Exception(() => query.ToList());

        Assert.True(error is NotSupportedException or InvalidOperationException, $"The query gave: {error}");
        Assert.Empty(shop.Commands.Texts);
    }

    // The inner query reaches EF Core as a captured variable.
    private static IQueryable<int> Counted<T>(IQueryable<Region> regions, IQueryable<T> rows) =>
        regions.Select(_ => rows.Count());
}
