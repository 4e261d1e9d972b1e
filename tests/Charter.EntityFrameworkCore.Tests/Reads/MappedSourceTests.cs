namespace Charter.EntityFrameworkCore.Tests.Reads;

/// <summary>Guarded rows that come from something other than their table.</summary>
public class MappedSourceTests
{
    [DatabaseTheory]
    public void A_keyless_type_over_a_query_is_guarded_and_so_is_what_it_refers_to(Provider provider)
    {
        using var site = new Site(provider, Shop.Rules + " resource Turnover { allow read if Total < 500 }", model =>
        {
            Shop.Map(model);
            model
                .Entity<Turnover>()
                .HasNoKey()
                .ToSqlQuery("""SELECT "Id" AS "CustomerId", "Id" * 200 AS "Total" FROM "Customer" """)
                .Guarded(reads: true);
        });
        Seed(site);
        var db = site.As(Office.Me, out var access);

        var rows = db.Set<Turnover>().Include(row => row.Customer).OrderBy(row => row.Total).ToList();

        Assert.Equal([(200, "ann"), (400, null)], rows.Select(row => (row.Total, row.Customer?.Name)));
        Assert.True(access.Can("read", rows[0]));
    }

    [PostgresFact]
    public void A_table_valued_function_is_guarded()
    {
        using var site = new Site(Provider.Postgres, Shop.Rules, model =>
        {
            Shop.Map(model);
            model.HasDbFunction(() => CustomersAfter(0)).HasName("customers_after");
        });
        Seed(site);
        var db = site.As(Office.Me);
        db.Database.ExecuteSqlRaw(
            """CREATE FUNCTION customers_after(int) RETURNS SETOF "Customer" LANGUAGE sql AS 'SELECT * FROM "Customer" WHERE "Id" > $1'"""
        );

        Assert.Equal(["cat"], db.FromExpression(() => CustomersAfter(1)).Select(customer => customer.Name).ToList());
        Assert.Equal(1, db.Set<Region>().Select(region => CustomersAfter(region.Id).Count()).Single());
    }

    [DatabaseTheory]
    public void A_check_inside_a_projection_runs_in_the_same_statement(Provider provider)
    {
        using var shop = new Shop(
            provider,
            Shop.Rules + " resource Order { allow update if Customer.TenantId == user.TenantId }"
        );

        Assert.Equal([true, false], Editable(Office.Me));
        Assert.Equal([false, false], Editable(Office.Other));
        Assert.Equal(2, shop.Commands.Count);

        List<bool> Editable(Account user) =>
            [
                .. shop.As(user, out var access)
                    .Set<Order>()
                    .OrderBy(order => order.Id)
                    .Select(order => access.Can("update", order)),
            ];
    }

    [DatabaseTheory]
    public void A_permitted_list_can_stand_inside_a_lambda(Provider provider)
    {
        using var shop = new Shop(
            provider,
            Shop.Rules + " resource Order { allow update if Customer.TenantId == user.TenantId }"
        );

        Assert.Equal([1, 0], new[] { Office.Me, Office.Other }.Select(Editable));

        int Editable(Account user)
        {
            var db = shop.As(user, out var access);
            return db.Set<Region>().Select(_ => db.Set<Order>().Permitted(access, "update").Count()).Single();
        }
    }

    private static IQueryable<Customer> CustomersAfter(int id) =>
        throw new NotSupportedException($"Only a query can ask for the customers after {id}.");

    private static void Seed(Site site) =>
        site.Seed(
            new Region
            {
                Id = 1,
                Customers =
                [
                    new()
                    {
                        Id = 1,
                        TenantId = 1,
                        Name = "ann",
                    },
                    new()
                    {
                        Id = 2,
                        TenantId = 2,
                        Name = "SECRET",
                    },
                    new()
                    {
                        Id = 3,
                        TenantId = 1,
                        Name = "cat",
                    },
                ],
            }
        );
}

public class Turnover
{
    public int Total { get; set; }
    public int CustomerId { get; set; }
    public Customer? Customer { get; set; }
}
