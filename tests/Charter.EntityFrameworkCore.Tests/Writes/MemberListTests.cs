using System.Text.Json;

namespace Charter.EntityFrameworkCore.Tests.Writes;

/// <summary>Each member that a save sets or changes is decided on its own.</summary>
public class MemberListTests
{
    private const string Rules = """
        role member {
          allow create(Note, Amount, Department, Owner) on Expense if Owner == user
          allow update(Note, Amount) on Expense if Owner == user and Status == ExpenseStatus.Draft
          allow update(Note) on Expense if not Department.Frozen
          allow update(Status) on Expense if Owner == user and Status == ExpenseStatus.Draft
            then Owner == user and Status == ExpenseStatus.Submitted
        }
        role admin {
          allow update on Expense
          deny update(Amount) on Expense if Department.Frozen
        }
        """;

    [DatabaseTheory]
    public void A_json_body_cannot_set_a_protected_member_of_a_new_row(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me);
        db.Add(
            JsonSerializer.Deserialize<Expense>(
                """{ "Id": 9, "OwnerId": 1, "DepartmentId": 1, "Note": "taxi", "Approved": true, "Currency": "CHF" }"""
            )!
        );

        Assert.Equal(
            [("create", "Approved"), ("create", "Currency")],
            office.Refused(db).Select(refusal => (refusal.Privilege, refusal.Member)).Order()
        );
        Assert.Contains(
            "Approved",
            Assert.Throws<AccessDeniedException>(() => db.SaveChanges()).Message,
            StringComparison.Ordinal
        );
    }

    [DatabaseTheory]
    public void Keys_defaults_and_initial_values_do_not_count_as_set(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me);
        db.Add(
            new Expense
            {
                Id = 9,
                OwnerId = 1,
                DepartmentId = 1,
                Note = "taxi",
                Approved = false,
                Currency = "EUR",
                Keywords = [],
            }
        );

        Assert.Equal(1, db.SaveChanges());
    }

    [DatabaseTheory]
    public void A_json_body_cannot_change_a_protected_member(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me);
        var body = JsonSerializer.Deserialize<Expense>(
            """{ "Id": 1, "TenantId": 1, "OwnerId": 1, "DepartmentId": 1, "Amount": 12, "Approved": true }"""
        )!;
        db.Entry(db.Find<Expense>(1)!).CurrentValues.SetValues(body);

        Assert.Equal("Approved", Assert.Single(office.Refused(db)).Member);
    }

    [DatabaseTheory]
    public void A_then_allows_one_transition(Provider provider, bool submitted)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me);
        db.Find<Expense>(1)!.Status = submitted ? ExpenseStatus.Submitted : ExpenseStatus.Paid;

        office.AssertSaves(submitted, db);
    }

    [DatabaseTheory]
    public void Each_member_sees_all_the_new_values(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me);
        var expense = db.Find<Expense>(1)!;
        (expense.Status, expense.Note, expense.Amount) = (ExpenseStatus.Submitted, "taxi", 11);

        Assert.Equal("Amount", Assert.Single(office.Refused(db)).Member);
    }

    [DatabaseTheory]
    public void A_deny_with_a_list_leaves_the_other_members_alone(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Admin, out var access);
        var expense = db.Find<Expense>(2)!;

        Assert.True(access.Can("update", expense));
        expense.Note = "seen";
        Assert.Equal(1, db.SaveChanges());
        expense.Amount = 0;
        Assert.Equal(
            ("Amount", RefusalReason.Denied),
            office.Refused(db).Select(refusal => (refusal.Member, refusal.Reason)).Single()
        );
    }

    [DatabaseTheory]
    public void A_shadow_property_is_a_member_that_no_list_names(Provider provider)
    {
        using var office = new Office(provider, Rules, model =>
        {
            model.Entity<Expense>().Property<int>("Rank");
            model.Entity<Expense>().Guarded();
        });
        var db = office.As(Office.Me);
        db.Entry(db.Find<Expense>(1)!).Property("Rank").CurrentValue = 1;

        Assert.Equal("Rank", Assert.Single(office.Refused(db)).Member);
    }

    [DatabaseTheory]
    public void A_form_can_ask_which_members_may_change(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me, out var access);

        Assert.Equal(["Amount", "Note", "Status"], access.ChangeableMembers(db.Find<Expense>(1)!).Order());
        Assert.Equal(["Note"], access.ChangeableMembers(db.Find<Expense>(3)!));
        Assert.Empty(access.ChangeableMembers(db.Find<Expense>(2)!));

        var forAdmin = office.Open().ActAs(Office.Admin).ChangeableMembers(office.Stored<Expense>(2)!);
        Assert.Superset(new HashSet<string> { "Note", "Approved", "Status", "Venue", "Tags" }, forAdmin.ToHashSet());
        Assert.DoesNotContain("Amount", forAdmin);
    }
}
