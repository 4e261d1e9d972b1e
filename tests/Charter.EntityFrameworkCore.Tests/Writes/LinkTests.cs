namespace Charter.EntityFrameworkCore.Tests.Writes;

/// <summary>A many-to-many link is a member of each guarded side, unless one side owns it.</summary>
public class LinkTests
{
    private const string Rules = """
        resource Expense { allow create, delete, update(Tags) if Owner == user }
        resource Tag { allow update(Expenses) if OwnerId == user.Id }
        """;

    public enum Way
    {
        FromExpense,
        FromTag,
        JoinRow,
    }

    [DatabaseTheory]
    public void A_link_needs_both_sides(Provider provider, Way way)
    {
        using var office = new Office(provider, Rules);

        Assert.Equal([("Tag", "Expenses")], Members(office.Refused(Linking(office, way, expense: 1, tag: 2))));
        Assert.Equal([("Expense", "Tags")], Members(office.Refused(Linking(office, way, expense: 2, tag: 3))));
        Assert.Equal(1, Linking(office, way, expense: 1, tag: 3).SaveChanges());
    }

    [DatabaseTheory]
    public void A_link_needs_only_the_side_that_owns_it(Provider provider, Way way)
    {
        using var office = new Office(provider, Rules, model =>
        {
            model.GuardAll(reads: false);
            model.Entity<Expense>().Navigation(expense => expense.Tags).OwnsLinks();
        });

        Assert.Equal([("Expense", "Tags")], Members(office.Refused(Linking(office, way, expense: 2, tag: 3))));
        Assert.Equal(1, Linking(office, way, expense: 1, tag: 2).SaveChanges());
    }

    [DatabaseTheory]
    public void A_link_needs_only_the_side_that_is_guarded(Provider provider, Way way)
    {
        using var office = new Office(provider, Rules, model => model.Entity<Tag>().Guarded());

        Assert.Equal([("Tag", "Expenses")], Members(office.Refused(Linking(office, way, expense: 1, tag: 2))));
        Assert.Equal(1, Linking(office, way, expense: 2, tag: 3).SaveChanges());
    }

    [DatabaseTheory]
    public void Clearing_links_is_an_update_of_every_row_that_loses_one(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me);
        db.Set<Tag>().Include(tag => tag.Expenses).Single(tag => tag.Id == 1).Expenses.Clear();

        var refusal = Assert.Single(office.Refused(db));

        Assert.Equal(
            ("update", "Expense", "2", "Tags"),
            (refusal.Privilege, refusal.Resource, $"{refusal.Key}", refusal.Member)
        );
    }

    [DatabaseTheory]
    public void The_new_values_hold_the_stored_links_with_the_changes(Provider provider, bool keepsOwnTag)
    {
        using var office = new Office(
            provider,
            "resource Expense { allow update if Tags.any(t => t.OwnerId == user.Id) }",
            model => model.Entity<Expense>().Guarded()
        );
        var db = office.As(Office.Me);
        var expense = db.Set<Expense>().Include(row => row.Tags.Where(_ => !keepsOwnTag)).Single(row => row.Id == 1);
        expense.Tags.Clear();
        expense.Tags.Add(db.Find<Tag>(2)!);

        office.AssertSaves(keepsOwnTag, db);
    }

    [DatabaseTheory]
    public void A_new_row_cannot_link_itself_to_a_foreign_one(Provider provider, bool ownTag)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me);
        db.Add(
            new Expense
            {
                Id = 9,
                OwnerId = 1,
                DepartmentId = 1,
                Tags = [db.Find<Tag>(ownTag ? 3 : 2)!],
            }
        );

        office.AssertSaves(ownTag, db);
    }

    [DatabaseTheory]
    public void Links_go_with_a_deleted_row(Provider provider, bool loaded)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Other);
        db.Remove(db.Set<Expense>().Include(row => row.Tags.Where(_ => loaded)).Single(row => row.Id == 2));

        db.SaveChanges();

        Assert.Null(office.Stored<Expense>(2));
    }

    [DatabaseTheory]
    public void A_bulk_delete_of_join_rows_does_not_get_round_the_guard(Provider provider)
    {
        using var office = new Office(provider, Rules);

        var error = Record.Exception(() => Links(office.As(Office.Me)).ExecuteDelete());

        Assert.True(error is null or AccessDeniedException or NotSupportedException, $"The delete gave: {error}");
        Assert.Equal(1, office.Unchecked(db => Links(db).Count(link => (int)link["ExpensesId"] == 2)));
    }

    private static DbSet<Dictionary<string, object>> Links(DbContext db) =>
        db.Set<Dictionary<string, object>>("ExpenseTag");

    private static IEnumerable<(string, string?)> Members(IEnumerable<Refusal> refusals) =>
        refusals.Select(refusal => (refusal.Resource, refusal.Member));

    private static SiteContext Linking(Office office, Way way, int expense, int tag)
    {
        var db = office.As(Office.Me);
        switch (way)
        {
            case Way.FromExpense:
                db.Find<Expense>(expense)!.Tags.Add(db.Find<Tag>(tag)!);
                break;
            case Way.FromTag:
                db.Find<Tag>(tag)!.Expenses.Add(db.Find<Expense>(expense)!);
                break;
            default:
                Links(db).Add(new() { ["ExpensesId"] = expense, ["TagsId"] = tag });
                break;
        }

        return db;
    }
}
