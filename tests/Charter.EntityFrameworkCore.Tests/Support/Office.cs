namespace Charter.EntityFrameworkCore.Tests.Support;

/// <summary>
/// A site with expenses, projects and rooms. Unless a test says otherwise, writes to every type are guarded.
/// </summary>
public sealed class Office : Site
{
    public Office(
        Provider provider,
        string policy,
        Action<ModelBuilder>? guards = null,
        Action<DbContextOptionsBuilder>? options = null
    )
        : base(provider, policy, (Action<ModelBuilder>)Map + (guards ?? GuardWrites), options)
    {
        Tag mine = new() { Id = 1, OwnerId = 1 };
        Seed(
            new Department { Id = 1, Name = "ops" },
            new Department
            {
                Id = 2,
                Name = "sales",
                Frozen = true,
            },
            Me,
            Other,
            Admin,
            mine,
            new Tag { Id = 2, OwnerId = 2 },
            new Tag { Id = 3, OwnerId = 1 },
            Furnished(
                new Expense
                {
                    Id = 1,
                    TenantId = 1,
                    DepartmentId = 1,
                    OwnerId = 1,
                    Amount = 10,
                    Tags = [mine],
                }
            ),
            Furnished(
                new Expense
                {
                    Id = 2,
                    TenantId = 2,
                    DepartmentId = 2,
                    OwnerId = 2,
                    Amount = 20,
                    Tags = [mine],
                }
            ),
            new Expense
            {
                Id = 3,
                TenantId = 1,
                DepartmentId = 1,
                OwnerId = 2,
                Amount = 30,
                Status = ExpenseStatus.Submitted,
            },
            new Project
            {
                Id = 1,
                Name = "mine",
                Memberships = [new() { AccountId = 1, Leads = true }],
                Chores = [new() { Id = 1 }, new() { Id = 2 }],
            },
            new Project
            {
                Id = 2,
                Name = "theirs",
                Memberships = [new() { AccountId = 2, Leads = true }],
                Chores = [new() { Id = 3 }],
            },
            new Room { Id = 1, Blocks = [new() { Id = 1, AccountId = 2 }, new() { Id = 2, AccountId = 1 }] },
            new Room { Id = 2, Blocks = [new() { Id = 3, AccountId = 2 }] },
            new Room
            {
                Id = 3,
                Blocks =
                [
                    new()
                    {
                        Id = 4,
                        AccountId = 1,
                        Lifted = true,
                    },
                ],
            }
        );
        Commands.Clear();
    }

    /// <summary>
    /// Owns expense 1, leads project 1 and is blocked from room 1. Like the others, a fresh object with nothing loaded.
    /// </summary>
    public static Account Me =>
        new()
        {
            Id = 1,
            TenantId = 1,
            DepartmentId = 1,
            Unit = "ops",
            Roles = ["member"],
        };

    /// <summary>Owns expenses 2 and 3, leads project 2 and is blocked from rooms 1 and 2.</summary>
    public static Account Other =>
        new()
        {
            Id = 2,
            TenantId = 2,
            DepartmentId = 2,
            Roles = ["member"],
        };

    public static Account Admin => new() { Id = 3, Roles = ["admin"] };

    public static void GuardWrites(ModelBuilder model) => model.GuardAll(reads: false);

    public static void GuardReads(ModelBuilder model) => model.GuardAll(reads: true);

    public static void Map(ModelBuilder model)
    {
        var expense = model.Entity<Expense>();
        expense.ComplexProperty(row => row.Route);
        expense.OwnsOne(row => row.Venue);
        expense.OwnsOne(row => row.Extras).ToJson();
        expense.OwnsMany(row => row.Receipts).Property(receipt => receipt.Id).ValueGeneratedNever();
        expense.HasMany(row => row.Tags).WithMany(tag => tag.Expenses).UsingEntity("ExpenseTag");
        model.Entity<Membership>().HasKey(row => new { row.ProjectId, row.AccountId });
        model.Entity<Project>().Property(row => row.Id).HasIdentityOptions(startValue: 1000);
        model.Entity<Chore>().Property(row => row.Id).HasIdentityOptions(startValue: 1000);
        model.Entity<Block>().HasQueryFilter(row => !row.Lifted);
    }

    private static Expense Furnished(Expense expense)
    {
        expense.Venue = new() { City = "Graz" };
        expense.Extras = new() { Remark = "none" };
        expense.Receipts = [new() { Id = 1, Shop = "kiosk" }];
        return expense;
    }
}
