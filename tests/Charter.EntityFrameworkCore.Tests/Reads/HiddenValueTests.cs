namespace Charter.EntityFrameworkCore.Tests.Reads;

/// <summary>Order 2 has a hidden customer, and line 3 a hidden order.</summary>
public class HiddenValueTests
{
    [DatabaseTheory]
    public void A_number_selected_through_a_hidden_reference_is_its_default(Provider provider)
    {
        using var cases = new QueryShapeCases(provider);

        cases.Gives("0 1", db => db.Set<Order>().Select(o => o.Customer.TenantId).ToList());
        cases.Gives("1:1 2:0", db => db.Set<Order>().Select(o => new { o.Id, o.Customer.RegionId }).ToList());
        cases.Gives("0 1", db => db.Set<Order>().Select(o => new Line { Id = o.Customer.TenantId }).ToList());
        cases.Gives("0 3", db => db.Set<Order>().Select(o => o.Customer.Name.Length).ToList());
        cases.Gives("0 10", db => db.Set<Order>().Select(o => o.Total / o.Customer.TenantId).ToList());
        cases.Gives("0 1", db => db.Set<Order>().Select(o => (long)o.Customer.TenantId).ToList());
        cases.Gives("0 1", db => db.Set<Order>().Select(o => o.Customer.TenantId).Distinct().ToList());
        cases.Gives("0 1", db => db.Set<Line>().Select(l => l.Order.Customer.TenantId).ToList());
        cases.Gives("0", db => db.Set<Order>().Where(o => o.Id == 2).Select(o => o.Customer.TenantId).Single());
        cases.Gives("0", db =>
            db.Set<Order>().OrderBy(o => o.Id).Skip(1).Take(1).Select(o => o.Customer.TenantId).ToList()
        );
        cases.Gives("1:1 2:0", db => db.Set<Order>().Select(o => Pair(o.Id, o.Customer.TenantId)).ToList());
        cases.Gives("0 1", db => db.Set<Order>().Select(o => o.Total > 0 ? o.Customer.TenantId : -1).ToList());
        cases.Gives("[0 10] [0 10]", db =>
            db.Set<Order>()
                .Select(o => db.Set<Line>().Where(l => l.TenantId == o.TenantId).Select(l => l.Order.Total).ToList())
                .ToList()
        );
        cases.Gives("0:1 1:1", db =>
            db.Set<Order>().GroupBy(o => o.Customer.TenantId).Select(g => new { g.Key, Count = g.Count() }).ToList()
        );
        cases.Gives("1:1 2:0", db =>
            db.Set<Order>()
                .GroupBy(o => o.Id)
                .Select(g => new { g.Key, Most = g.Max(o => o.Customer.TenantId) })
                .ToList()
        );

        cases.AssertAllHeld();
    }

    [DatabaseTheory]
    public void Tests_aggregates_and_nullable_values_still_see_no_value(Provider provider)
    {
        using var cases = new QueryShapeCases(provider);

        cases.Gives("- 1", db => db.Set<Order>().Select(o => (int?)o.Customer.TenantId).ToList());
        cases.Gives("1", db => db.Set<Order>().Select(o => o.Customer.TenantId).Where(tenant => tenant < 2).ToList());
        cases.Gives("False True", db => db.Set<Order>().Select(o => o.Customer.TenantId < 2).ToList());
        cases.Gives("1", db =>
            db.Set<Order>().Where(o => o.Id < 3).Select(o => o.Customer.TenantId).Average() == 1 ? 1 : 0
        );

        cases.AssertAllHeld();
    }

    [DatabaseTheory]
    public void So_is_any_other_value_that_a_mapper_nests(Provider provider)
    {
        using var site = new Site(provider, "resource Courier { allow read if Id == 1 }", model =>
        {
            model.Entity<Tour>();
            model.Entity<Courier>().Guarded(reads: true).OwnsOne(courier => courier.Route);
            model.Entity<Courier>().Property(courier => courier.Day).HasConversion<string>();
        });
        TourStop By(int id) =>
            new()
            {
                Id = id,
                Courier = new()
                {
                    Id = id,
                    Badge = Guid.NewGuid(),
                    Day = DayOfWeek.Friday,
                    Route = new() { Distance = 5 },
                },
            };
        site.Seed(new Tour { Id = 1, Stops = [By(1), By(2)] });

        var stops = site.As(Office.Me)
            .Set<Tour>()
            .Select(tour =>
                tour.Stops.OrderBy(stop => stop.Id)
                    .Select(stop => new
                    {
                        Inner = new
                        {
                            stop.Courier.Badge,
                            stop.Courier.Day,
                            stop.Courier.Route.Distance,
                        },
                        IsNull = stop.Courier == null,
                    })
                    .ToList()
            )
            .Single();

        Assert.Equal(
            [(false, DayOfWeek.Friday, 5, false), (true, DayOfWeek.Sunday, 0, true)],
            stops.Select(stop => (stop.Inner.Badge == Guid.Empty, stop.Inner.Day, stop.Inner.Distance, stop.IsNull))
        );
    }

    private static (int, int) Pair(int first, int second) => (first, second);
}

public class Tour
{
    public int Id { get; set; }
    public List<TourStop> Stops { get; set; } = [];
}

public class TourStop
{
    public int Id { get; set; }
    public Courier Courier { get; set; } = null!;
}

public class Courier
{
    public int Id { get; set; }
    public Guid Badge { get; set; }
    public DayOfWeek Day { get; set; }
    public Route Route { get; set; } = new();
}
