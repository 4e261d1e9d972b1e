namespace Charter.EntityFrameworkCore.Tests.Reads;

/// <summary>
/// A site where reads are guarded and the user, of tenant 1, may read only that tenant's rows. Visible and hidden rows
/// point at each other in every direction. Regions are not guarded.
/// </summary>
public sealed class Shop : Site
{
    public const string Rules = """
        role member { allow read on ITenanted if TenantId == user.TenantId }
        role admin { allow everything }
        """;

    public Shop(Provider provider, string policy = Rules, Action<DbContextOptionsBuilder>? options = null)
        : base(provider, policy, Map, options)
    {
        Badge red =
                new()
                {
                    Id = 1,
                    TenantId = 1,
                    Name = "red",
                },
            hidden =
                new()
                {
                    Id = 2,
                    TenantId = 2,
                    Name = "SECRET",
                };
        Seed(
            new Region { Id = 1 },
            new Customer
            {
                Id = 1,
                TenantId = 1,
                RegionId = 1,
                Name = "ann",
                Profile = new()
                {
                    Id = 1,
                    TenantId = 2,
                    Text = "SECRET",
                },
            },
            new Customer
            {
                Id = 2,
                TenantId = 2,
                RegionId = 1,
                Name = "SECRET",
            },
            new Customer
            {
                Id = 3,
                TenantId = 1,
                RegionId = 1,
                Name = "cat",
                Profile = new()
                {
                    Id = 2,
                    TenantId = 1,
                    Text = "calm",
                },
            },
            new Order
            {
                Id = 1,
                TenantId = 1,
                Total = 10,
                CustomerId = 1,
                ReferrerId = 2,
                Badges = [red, hidden],
                Delivery = new() { CarrierId = 2 },
            },
            new GiftOrder
            {
                Id = 2,
                TenantId = 1,
                Total = 20,
                CustomerId = 2,
                ReferrerId = 1,
                Badges = [hidden],
                RecipientId = 2,
                Delivery = new() { CarrierId = 3 },
            },
            new GiftOrder
            {
                Id = 3,
                TenantId = 2,
                Total = 400,
                CustomerId = 3,
                ReferrerId = 1,
                Badges = [red],
                RecipientId = 1,
            },
            new Order
            {
                Id = 4,
                TenantId = 2,
                Total = 800,
                CustomerId = 1,
            },
            new Line
            {
                Id = 1,
                TenantId = 1,
                OrderId = 1,
                Quantity = 1,
            },
            new Line
            {
                Id = 2,
                TenantId = 2,
                OrderId = 1,
                Quantity = 50,
            },
            new Line
            {
                Id = 3,
                TenantId = 1,
                OrderId = 3,
                Quantity = 2,
            },
            new Line
            {
                Id = 4,
                TenantId = 2,
                OrderId = 2,
                Quantity = 70,
            },
            new Poster { Id = 1, CustomerId = 1 },
            new Poster { Id = 2, CustomerId = 2 }
        );
        Commands.Clear();
    }

    public static void Map(ModelBuilder model)
    {
        model.Entity<Region>();
        model.Entity<Poster>().Navigation(poster => poster.Customer).AutoInclude();
        model.Entity<Customer>().Guarded(reads: true);
        model.Entity<Profile>().Guarded(reads: true);
        model.Entity<Line>().Guarded(reads: true);
        model.Entity<Badge>().Guarded(reads: true);
        model.Entity<Order>().Guarded(reads: true);
        model.Entity<Order>().HasOne(order => order.Customer).WithMany(customer => customer.Orders);
        model.Entity<Order>().HasOne(order => order.Referrer).WithMany();
        model.Entity<Order>().OwnsOne(order => order.Delivery).HasOne(delivery => delivery.Carrier).WithMany();
        model.Entity<GiftOrder>().HasOne(order => order.Recipient).WithMany();
    }
}
