namespace Charter.EntityFrameworkCore.Tests.Acting;

/// <summary>What the user changed before an unchecked scope began is still the user's change.</summary>
public class PendingChangeTests
{
    private const string Rules = "resource Expense { allow update(Note) if OwnerId == user.Id }";

    public enum Change
    {
        Update,
        Create,
        Delete,
        Link,
        Owned,
    }

    [DatabaseTheory]
    public void A_refused_change_does_not_ride_along_with_an_audit_row(Provider provider, Change change, bool edition2)
    {
        using var log = new LogRecorder();
        using var office = new Office(provider, TestEditions.In(edition2, Rules), options: options =>
            options.UseLoggerFactory(log)
        );
        var db = office.As(Office.Me);
        Make(db, change);
        office.Refused(db);

        using (db.Unchecked("audit"))
        {
            db.Add(new Room { Id = 9 });
            var error = Record.Exception(() => db.SaveChanges());

            Assert.Equal(edition2 ? typeof(AccessDeniedException) : null, error?.GetType());
            Assert.Equal(edition2, error?.Message.Contains("ChangeTracker.Clear()", StringComparison.Ordinal) == true);
        }

        log.AssertWarned("CHR1301", edition2);
        Assert.Equal(edition2, office.Stored<Room>(9) is null);
    }

    [DatabaseTheory]
    public void After_clearing_the_tracker_the_audit_row_is_saved_alone(Provider provider)
    {
        using var office = new Office(provider, "edition 2 " + Rules);
        var db = office.As(Office.Me);
        Make(db, Change.Update);
        office.Refused(db);

        db.ChangeTracker.Clear();
        using (db.Unchecked("audit"))
        {
            db.Add(new Room { Id = 9 });
            Assert.Equal(1, db.SaveChanges());
        }

        Assert.Null(office.Stored<Expense>(2)!.Note);
    }

    [DatabaseTheory]
    public void The_scope_may_add_to_a_change_that_is_allowed(Provider provider)
    {
        using var office = new Office(provider, "edition 2 " + Rules);
        var db = office.As(Office.Me);
        var expense = db.Find<Expense>(1)!;
        expense.Note = "the user's";

        using (db.Unchecked("approval"))
        {
            expense.Approved = true;
            Assert.Equal(1, db.SaveChanges());
            expense.OwnerId = 2;
            db.SaveChanges();
            expense.Note = "the app's";
            Assert.Equal(1, db.SaveChanges());
        }
    }

    [DatabaseTheory]
    public void A_change_that_nothing_has_detected_yet_is_pending_too(Provider provider)
    {
        using var office = new Office(provider, "edition 2 " + Rules);
        var db = office.As(Office.Me);
        db.ChangeTracker.AutoDetectChangesEnabled = false;
        Make(db, Change.Update);

        using (db.Unchecked("outer"))
        using (db.Unchecked("inner"))
        {
            db.ChangeTracker.DetectChanges();
            office.Refused(db);
        }
    }

    [DatabaseTheory]
    public void While_nobody_is_acting_it_is_not_checked(Provider provider)
    {
        using var office = new Office(provider, "edition 2 " + Rules);
        var db = office.Open();
        Make(db, Change.Create);

        using (db.Unchecked("import"))
        {
            Assert.Equal(1, db.SaveChanges());
        }
    }

    private static void Make(DbContext db, Change change)
    {
        var foreign = db.Find<Expense>(2)!;
        switch (change)
        {
            case Change.Create:
                db.Add(new Expense { Id = 9, DepartmentId = 1 });
                break;
            case Change.Delete:
                db.Remove(foreign);
                break;
            case Change.Link:
                foreign.Tags.Add(db.Find<Tag>(3)!);
                break;
            case Change.Owned:
                foreign.Venue!.City = "Linz";
                break;
            default:
                foreign.Note = "mine now";
                break;
        }
    }
}
