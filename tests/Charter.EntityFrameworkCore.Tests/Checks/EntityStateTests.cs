namespace Charter.EntityFrameworkCore.Tests.Checks;

/// <summary>A check judges the object's own values as they stand, and related rows as stored.</summary>
public class EntityStateTests
{
    private const string Rules = """
        resource Expense { allow read, create if not Department.Frozen and Amount < 100 }
        resource Project { allow read if Memberships.any(m => m.AccountId == user.Id) }
        resource Chore { allow read, create if can read Project }
        resource Block { allow read if Room.Blocks.all(b => b.AccountId != user.Id) }
        """;

    [DatabaseTheory]
    public void A_modified_value_counts(Provider provider, bool tracked)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me, out var access);
        var expense = Expenses(db, tracked).Single(row => row.Id == 1);

        Assert.True(access.Can("read", expense));
        expense.Amount = 100;
        Assert.False(access.Can("read", expense));
        expense.Amount = 99;
        Assert.True(access.Can("read", expense));
    }

    [DatabaseTheory]
    public void A_foreign_key_that_changed_beats_the_reference_that_did_not(Provider provider, bool tracked)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me, out var access);
        var expenses = Expenses(db, tracked).Include(row => row.Department).OrderBy(row => row.Id).ToList();
        Assert.Equal([true, false, true], expenses.Select(expense => access.Can("read", expense)));

        (expenses[0].DepartmentId, expenses[1].DepartmentId) = (2, 1);

        Assert.Equal([false, true, true], expenses.Select(expense => access.Can("read", expense)));
        Assert.Equal([false, true, true], access.CanEach("read", expenses));
    }

    [DatabaseTheory]
    public void A_reference_that_changed_beats_the_foreign_key_that_did_not(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me, out var access);
        var expense = db.Find<Expense>(1)!;
        Assert.True(access.Can("read", expense));

        expense.Department = db.Find<Department>(2)!;

        Assert.False(access.Can("read", expense));
    }

    [DatabaseTheory]
    public void A_new_object_is_decided_by_the_stored_row_that_its_key_names(Provider provider, bool added)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me, out var access);
        Chore[] chores = [new() { ProjectId = 1 }, new() { ProjectId = 2 }, new() { ProjectId = 404 }];
        db.AddRange(added ? chores : []);

        Assert.Equal([true, false, false], chores.Select(chore => access.Can("create", chore)));
        Assert.Equal([true, false, false], access.CanEach("create", chores));
    }

    [DatabaseTheory]
    public void A_new_graph_counts_as_it_stands(Provider provider, bool added)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me, out var access);
        Chore[] chores =
        [
            new() { Project = new() { Memberships = [new() { AccountId = 1 }] } },
            new() { Project = new() },
        ];
        db.AddRange(added ? chores : []);

        Assert.Equal([true, false], chores.Select(chore => access.Can("create", chore)));
    }

    [DatabaseTheory]
    public void A_membership_that_is_not_saved_proves_nothing(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me, out var access);
        var chore = db.Set<Chore>().Include(row => row.Project.Memberships).Single(row => row.Id == 3);

        chore.Project.Memberships.Add(new Membership { AccountId = 1 });

        Assert.False(access.Can("read", chore));
        db.ChangeTracker.DetectChanges();
        Assert.False(access.Can("read", chore));
    }

    [DatabaseTheory]
    public void An_unsaved_change_to_a_related_row_proves_nothing(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me, out var access);
        var expense = db.Set<Expense>().Include(row => row.Department).Single(row => row.Id == 2);

        expense.Department.Frozen = false;

        Assert.False(access.Can("read", expense));
    }

    [DatabaseTheory]
    public void A_shadow_foreign_key_of_an_untracked_row_comes_from_the_database(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me, out var access);

        Assert.Equal(
            [false, false, true],
            db.Set<Block>().AsNoTracking().OrderBy(row => row.Id).ToList().Select(block => access.Can("read", block))
        );
    }

    [DatabaseTheory]
    public void Owned_complex_and_json_members_can_be_used_in_rules(Provider provider)
    {
        using var office = new Office(
            provider,
            """
            resource Expense { allow read if Venue.City == "Graz" and Extras.Remark == "none" and Route.Distance == 0 and Receipts.any(r => r.Shop == "kiosk") and not Department.Frozen }
            """
        );
        var db = office.As(Office.Me, out var access);

        Assert.Equal([1], db.Set<Expense>().Permitted(access, "read").Select(row => row.Id).ToList());
        Assert.Equal(
            [true, false, false],
            db.Set<Expense>()
                .AsNoTracking()
                .OrderBy(row => row.Id)
                .ToList()
                .Select(expense => access.Can("read", expense))
        );
    }

    private static IQueryable<Expense> Expenses(DbContext db, bool tracked) =>
        tracked ? db.Set<Expense>() : db.Set<Expense>().AsNoTracking();
}
