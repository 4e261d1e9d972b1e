namespace Charter.Explorer.Tests;

public sealed class Clerk
{
    public int Id { get; set; }

    public string Role { get; set; } = "";

    public List<Order> Orders { get; } = [];
}

public sealed class Order
{
    public int Id { get; set; }

    public int ClerkId { get; set; }

    public bool Paid { get; set; }

    public string Note { get; set; } = "";

    public int Length => Note.Length;
}

public sealed record Memo(int Id, int Tenant);

public sealed class ShopDb(DbContextOptions<ShopDb> options) : DbContext(options)
{
    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        modelBuilder
            .Entity<Clerk>()
            .HasData(new Clerk { Id = 1, Role = "clerk" }, new Clerk { Id = 2, Role = "clerk" });
        modelBuilder
            .Entity<Order>()
            .Guarded(reads: true)
            .HasData(
                new Order { Id = 1, ClerkId = 1 },
                new Order
                {
                    Id = 2,
                    ClerkId = 1,
                    Paid = true,
                }
            );
    }
}
