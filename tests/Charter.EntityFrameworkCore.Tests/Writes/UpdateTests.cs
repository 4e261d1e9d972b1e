namespace Charter.EntityFrameworkCore.Tests.Writes;

/// <summary>An update must pass on the stored row and on the new values.</summary>
public class UpdateTests
{
    public enum Reassignment
    {
        ForeignKey,
        Reference,
        Collection,
    }

    public enum Forgery
    {
        Update,
        AttachAndChange,
        OriginalValues,
        Remove,
    }

    [DatabaseTheory]
    public void An_allowed_change_is_written(Provider provider)
    {
        using var office = new Office(provider, "resource Expense { allow update if Department == user.Department }");
        var db = office.As(Office.Me);
        db.Find<Expense>(1)!.Amount = 11;

        Assert.Equal(1, db.SaveChanges());
        Assert.Equal(11, office.Stored<Expense>(1)!.Amount);
    }

    [DatabaseTheory]
    public void Moving_a_row_out_of_reach_needs_a_then(Provider provider, Reassignment by, bool hasThen)
    {
        using var office = new Office(
            provider,
            $"resource Expense {{ allow update if Department.Name == user.Unit {(hasThen ? "then Department.Frozen" : "")} }}"
        );
        var db = office.As(Office.Me);
        Move(db, by, expense: 1, department: 2);

        office.AssertSaves(hasThen, db);
        Assert.Equal(hasThen ? 2 : 1, office.Stored<Expense>(1)!.DepartmentId);
    }

    [DatabaseTheory]
    public void Moving_a_row_into_reach_is_refused(Provider provider, Reassignment by)
    {
        using var office = new Office(provider, "resource Expense { allow update if Department.Name == user.Unit }");
        var db = office.As(Office.Me);
        Move(db, by, expense: 2, department: 1);

        Assert.Equal(RefusalReason.ConditionFailed, Assert.Single(office.Refused(db)).Reason);
    }

    [DatabaseTheory]
    public void A_list_names_a_reference_and_its_foreign_key_alike(Provider provider, Reassignment by, bool namesKey)
    {
        var member = namesKey ? "DepartmentId" : "Department";
        using var office = new Office(
            provider,
            $"role member {{ allow update({member}) on Expense }}  role admin {{ allow update on Expense  deny update({member}) on Expense }}"
        );
        SiteContext admin = office.As(Office.Admin),
            me = office.As(Office.Me);
        Move(admin, by, expense: 1, department: 2);
        Move(me, by, expense: 1, department: 2);

        Assert.StartsWith("Department", Assert.Single(office.Refused(admin)).Member, StringComparison.Ordinal);
        Assert.Equal(1, me.SaveChanges());
    }

    [DatabaseTheory]
    public void Taking_over_the_draft_of_another_is_refused(Provider provider)
    {
        using var office = new Office(provider, "resource Expense { allow update if Owner == user }");
        var db = office.As(Office.Me);
        db.Find<Expense>(2)!.OwnerId = 1;

        var refusal = Assert.Single(office.Refused(db));

        Assert.Equal(
            ("update", typeof(Expense), "Expense", "2"),
            (refusal.Privilege, refusal.ResourceType, refusal.Resource, $"{refusal.Key}")
        );
    }

    [DatabaseTheory]
    public void A_forged_object_is_judged_by_the_stored_row(Provider provider, Forgery forgery)
    {
        using var office = new Office(
            provider,
            "resource Chore { allow update, delete if ProjectId == user.TenantId }"
        );
        var db = office.As(Office.Me);
        var forged = new Chore { Id = 3, ProjectId = 1 };
        switch (forgery)
        {
            case Forgery.Update:
                db.Update(forged).Entity.Title = "mine now";
                break;
            case Forgery.AttachAndChange:
                db.Attach(forged).Entity.Title = "mine now";
                break;
            case Forgery.OriginalValues:
                var entry = db.Entry(db.Find<Chore>(3)!);
                entry.CurrentValues.SetValues(forged);
                entry.OriginalValues.SetValues(forged);
                entry.Entity.Title = "mine now";
                break;
            default:
                db.Remove(forged);
                break;
        }

        office.Refused(db);
    }

    [DatabaseTheory]
    public void A_forged_value_that_will_not_be_written_does_not_count_as_new(Provider provider)
    {
        using var office = new Office(
            provider,
            "resource Expense { allow update(Amount) then Amount < 100 or Approved }"
        );
        var db = office.As(Office.Me);
        db.Attach(
            new Expense
            {
                Id = 1,
                DepartmentId = 1,
                Approved = true,
            }
        ).Entity.Amount = 5000;

        office.Refused(db);
    }

    [DatabaseTheory]
    public void A_stub_that_writes_one_member_is_judged_with_the_stored_rest(Provider provider)
    {
        using var office = new Office(
            provider,
            "resource Expense { allow update(Note) if Owner == user and Department.Name == \"ops\" }"
        );
        var db = office.As(Office.Me);
        db.Attach(new Expense { Id = 1 }).Entity.Note = "lunch";

        Assert.Equal(1, db.SaveChanges());
    }

    [DatabaseTheory]
    public void A_detached_update_may_repeat_a_protected_member_but_not_change_it(Provider provider, bool honest)
    {
        using var office = new Office(provider, "resource Expense { allow update(Note) if TenantId == user.TenantId }");
        var expense = office.Unchecked(db => db.Set<Expense>().AsNoTracking().Single(row => row.Id == 1));
        (expense.Note, expense.Approved) = ("lunch", !honest);
        var db = office.As(Office.Me);
        db.Update(expense);

        office.AssertSaves(honest, db);
        Assert.Equal(honest ? "lunch" : null, office.Stored<Expense>(1)!.Note);
    }

    [DatabaseTheory]
    public void An_update_that_changes_nothing_tells_nothing_about_a_foreign_row(Provider provider)
    {
        using var office = new Office(provider, "resource Chore { allow update if ProjectId == user.TenantId }");
        var db = office.As(Office.Me);
        db.Update(new Chore { Id = 3, ProjectId = 2 });

        office.Refused(db);
    }

    [DatabaseTheory]
    public void A_row_that_is_gone_is_not_written(Provider provider)
    {
        using var office = new Office(provider, "resource Chore { allow update if ProjectId == user.TenantId }");
        var db = office.As(Office.Me);
        db.Update(new Chore { Id = 404, ProjectId = 1 });

        var error = Record.Exception(() => db.SaveChanges());

        Assert.True(error is AccessDeniedException or DbUpdateConcurrencyException, $"The save gave: {error}");
    }

    [DatabaseTheory]
    public void A_row_behind_a_query_filter_is_still_guarded(Provider provider, bool mine)
    {
        using var office = new Office(provider, "resource Block { allow update if AccountId == user.Id }");
        var db = office.As(mine ? Office.Me : Office.Other);
        db.Set<Block>().IgnoreQueryFilters().Single(block => block.Id == 4).Lifted = false;

        office.AssertSaves(mine, db);
    }

    [DatabaseTheory]
    public void One_rule_may_pass_the_stored_row_and_another_the_new_values(Provider provider, bool hasThen)
    {
        using var office = new Office(
            provider,
            $"resource Expense {{ allow update if Amount == 10 {(hasThen ? "then Amount == 10" : "")}  allow update if Amount == 11 }}"
        );
        var db = office.As(Office.Me);
        db.Find<Expense>(1)!.Amount = 11;

        office.AssertSaves(!hasThen, db);
    }

    [DatabaseTheory]
    public void A_deny_holds_on_the_stored_row_and_on_the_new_values(Provider provider, bool entering)
    {
        using var office = new Office(
            provider,
            "resource Expense { allow update  deny update if Status == ExpenseStatus.Submitted }"
        );
        var db = office.As(Office.Me);
        db.Find<Expense>(entering ? 1 : 3)!.Status = entering ? ExpenseStatus.Submitted : ExpenseStatus.Draft;

        Assert.Equal(RefusalReason.Denied, Assert.Single(office.Refused(db)).Reason);
    }

    [DatabaseTheory]
    public void Users_cannot_earn_a_right_by_changing_their_own_row_in_the_same_save(Provider provider)
    {
        using var office = new Office(
            provider,
            "resource Account { allow update(Unit) if this == user }  role admin { allow everything }"
        );
        var db = office.Open();
        var me = db.Find<Account>(1)!;
        db.ActAs(me);

        me.Roles = ["admin"];

        Assert.Equal("Roles", Assert.Single(office.Refused(db)).Member);
    }

    [DatabaseTheory]
    public void Users_cannot_earn_a_right_through_a_value_that_the_same_save_gives_them(Provider provider)
    {
        using var office = new Office(
            provider,
            "resource Account { allow update if this == user and user.TenantId == 2 }"
        );
        var db = office.Open();
        var me = db.Find<Account>(1)!;
        db.ActAs(me);

        me.TenantId = 2;

        office.Refused(db);
    }

    private static void Move(DbContext db, Reassignment by, int expense, int department)
    {
        var moved = db.Find<Expense>(expense)!;
        switch (by)
        {
            case Reassignment.ForeignKey:
                moved.DepartmentId = department;
                break;
            case Reassignment.Reference:
                moved.Department = db.Find<Department>(department)!;
                break;
            default:
                db.Find<Department>(department)!.Expenses.Add(moved);
                break;
        }
    }
}
