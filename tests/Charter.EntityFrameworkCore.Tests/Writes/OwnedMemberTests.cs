namespace Charter.EntityFrameworkCore.Tests.Writes;

/// <summary>A change to an owned or complex member is an update of its owner.</summary>
public class OwnedMemberTests
{
    private static readonly (string Member, int Expense, Action<Expense> Change)[] Changes =
    [
        ("Venue", 1, expense => expense.Venue!.City = "Linz"),
        ("Venue", 1, expense => expense.Venue = new Venue { City = "Linz" }),
        ("Venue", 1, expense => expense.Venue = null),
        ("Venue", 3, expense => expense.Venue = new Venue { City = "Linz" }),
        ("Extras", 1, expense => expense.Extras!.Remark = "late"),
        ("Extras", 1, expense => expense.Extras = null),
        ("Extras", 3, expense => expense.Extras = new Extras { Remark = "late" }),
        ("Receipts", 1, expense => expense.Receipts[0].Shop = "bar"),
        ("Receipts", 1, expense => expense.Receipts.Add(new Receipt { Id = 2 })),
        ("Receipts", 1, expense => expense.Receipts.Clear()),
        ("Route", 1, expense => expense.Route.Distance = 5),
        ("Route", 1, expense => expense.Route = new Route { Distance = 5 }),
        ("Keywords", 1, expense => expense.Keywords.Add("travel")),
    ];

    [DatabaseTheory]
    public void A_change_without_the_right_to_that_member_is_refused(Provider provider, bool guardsAll)
    {
        using var office = new Office(
            provider,
            "resource Expense { allow update(Note) }",
            guardsAll ? null : model => model.Entity<Expense>().Guarded()
        );

        Assert.All(Changes, change =>
        {
            var db = office.As(Office.Me);
            change.Change(db.Find<Expense>(change.Expense)!);
            var refusal = Assert.Single(office.Refused(db));
            Assert.Equal(
                ("update", typeof(Expense), change.Member),
                (refusal.Privilege, refusal.ResourceType, refusal.Member)
            );
        });
    }

    [DatabaseTheory]
    public void A_change_with_the_right_to_that_member_is_written(Provider provider)
    {
        using var office = new Office(
            provider,
            "resource Expense { allow update(Venue, Extras, Receipts, Route, Keywords) if not Department.Frozen }"
        );

        Assert.All(Changes, change =>
        {
            using var db = office.As(Office.Me);
            using var rolledBack = db.Database.BeginTransaction();
            change.Change(db.Find<Expense>(change.Expense)!);
            Assert.NotEqual(0, db.SaveChanges());
        });
    }

    [DatabaseTheory]
    public void A_condition_sees_the_stored_and_the_new_owned_values(Provider provider)
    {
        using var office = new Office(
            provider,
            """
            resource Expense {
              allow update if Venue.City == "Graz" and Extras.Remark == "none" and Route.Distance == 0 and Receipts.any() and Receipts.all(r => r.Shop == "kiosk") and not Keywords.any()
            }
            """
        );

        Assert.All(Changes, change =>
        {
            var db = office.As(Office.Me);
            change.Change(db.Find<Expense>(change.Expense)!);
            office.Refused(db);
        });
        var honest = office.As(Office.Me);
        honest.Find<Expense>(1)!.Receipts.Add(new Receipt { Id = 2, Shop = "kiosk" });
        Assert.Equal(1, honest.SaveChanges());
    }

    [DatabaseTheory]
    public void An_owned_row_without_its_owner_in_the_context_is_not_written(Provider provider)
    {
        using var office = new Office(provider, "resource Expense { allow update if Owner == user }");
        var db = office.As(Office.Me);
        var entry = db.Entry(new Receipt { Id = 1, Shop = "forged" });
        entry.Property("ExpenseId").CurrentValue = 2;
        entry.State = EntityState.Modified;

        office.Refused(db);
    }

    [DatabaseTheory]
    public void Owned_members_come_and_go_with_their_owner(Provider provider)
    {
        using var office = new Office(provider, "resource Expense { allow create, delete if Owner == user }");
        var db = office.As(Office.Me);
        db.Remove(db.Find<Expense>(1)!);
        db.Add(
            new Expense
            {
                Id = 9,
                OwnerId = 1,
                DepartmentId = 1,
                Venue = new(),
                Extras = new(),
                Receipts = [new() { Id = 1 }],
            }
        );

        db.SaveChanges();

        Assert.Null(office.Stored<Expense>(1));
        Assert.Single(office.Stored<Expense>(9)!.Receipts);
    }

    [DatabaseTheory]
    public void Owned_members_of_a_new_row_count_as_set(Provider provider)
    {
        using var office = new Office(provider, "resource Expense { allow create(Department) }");
        var db = office.As(Office.Me);
        db.Add(
            new Expense
            {
                Id = 9,
                DepartmentId = 1,
                Venue = new() { City = "Linz" },
                Route = new() { Distance = 1 },
                Receipts = [new() { Id = 1 }],
            }
        );

        Assert.Equal(["Receipts", "Route", "Venue"], office.Refused(db).Select(refusal => refusal.Member).Order());
    }
}
