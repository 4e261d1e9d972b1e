using Microsoft.EntityFrameworkCore.Diagnostics;

namespace Charter.EntityFrameworkCore.Tests.Writes;

public class RefusalTests
{
    private const string Rules =
        "resource Chore { allow create, update if Project.Memberships.any(m => m.AccountId == user.Id) }";

    [DatabaseTheory]
    public async Task One_refused_change_in_fifty_stops_them_all_and_changes_nothing(
        Provider provider,
        bool asynchronous
    )
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me);
        db.AddRange(Enumerable.Range(0, 48).Select(_ => new Chore { ProjectId = 1, Title = "new" }));
        db.Find<Chore>(1)!.Title = "changed";
        var foreign = db.Find<Chore>(3)!;
        foreign.Title = "changed";
        db.ChangeTracker.DetectChanges();
        var before = db.ChangeTracker.DebugView.LongView;

        var error = await Assert.ThrowsAsync<AccessDeniedException>(async () =>
            _ = asynchronous ? await db.SaveChangesAsync() : db.SaveChanges()
        );

        Assert.Equal("3", $"{Assert.Single(error.Refusals).Key}");
        Assert.Equal(before, db.ChangeTracker.DebugView.LongView);
        Assert.Equal(["", "", ""], office.Unchecked(all => all.Set<Chore>().Select(chore => chore.Title).ToList()));

        db.Entry(foreign).State = EntityState.Detached;
        Assert.Equal(49, db.SaveChanges());
    }

    [DatabaseTheory]
    public void Every_refusal_is_listed_with_its_reason_and_without_data(Provider provider)
    {
        using var office = new Office(
            provider,
            Rules + " resource Expense { allow delete  deny delete if Department.Frozen }"
        );
        var db = office.As(Office.Me);
        db.Find<Chore>(3)!.Title = "confidential";
        db.Add(new Room { Id = 9 });
        db.Remove(db.Find<Expense>(2)!);
        db.Remove(db.Find<Expense>(3)!);

        var error = Assert.Throws<AccessDeniedException>(() => db.SaveChanges());

        Assert.Equal(
            [
                ("create", "Room", RefusalReason.NoRule),
                ("delete", "Expense", RefusalReason.Denied),
                ("update", "Chore", RefusalReason.ConditionFailed),
            ],
            error.Refusals.Select(refusal => (refusal.Privilege, refusal.Resource, refusal.Reason)).Order()
        );
        Assert.DoesNotMatch("confidential|sales|Graz", error.Message);
    }

    [DatabaseTheory]
    public void A_proxy_is_judged_and_named_as_its_entity_type(Provider provider)
    {
        using var office = new Office(provider, Rules, options: options => options.UseLazyLoadingProxies());
        var db = office.As(Office.Me);
        db.Set<Chore>().ToList().ForEach(chore => chore.Title = "changed");

        Assert.Equal(typeof(Chore), Assert.Single(office.Refused(db)).ResourceType);
    }

    [DatabaseTheory]
    public void With_automatic_detection_off_whatever_is_written_is_checked(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me);
        db.ChangeTracker.AutoDetectChangesEnabled = false;
        db.Entry(db.Find<Chore>(3)!).Property(chore => chore.Title).CurrentValue = "changed";

        office.Refused(db);
    }

    [DatabaseTheory]
    public void A_change_that_another_interceptor_makes_is_checked(Provider provider, bool asEvent)
    {
        using var office = new Office(provider, Rules);
        var db = office.Open(options => options.AddInterceptors(asEvent ? [] : [new Meddler()]));
        db.ActAs(Office.Me);
        db.SavingChanges += asEvent ? (_, _) => Meddler.Meddle(db) : null;
        db.Find<Chore>(1)!.Title = "changed";

        office.Refused(db);
    }

    [DatabaseTheory]
    public void A_guarded_save_works_on_rows_that_the_user_cannot_read(Provider provider)
    {
        using var office = new Office(provider, Rules, Office.GuardReads);
        var db = office.As(Office.Me);
        db.Update(
            new Chore
            {
                Id = 1,
                ProjectId = 1,
                Title = "blind",
            }
        );

        Assert.Equal(1, db.SaveChanges());
    }

    private sealed class Meddler : SaveChangesInterceptor
    {
        public static void Meddle(DbContext db) => db.Add(new Chore { ProjectId = 2 });

        public override InterceptionResult<int> SavingChanges(
            DbContextEventData eventData,
            InterceptionResult<int> result
        )
        {
            Meddle(eventData.Context!);
            return result;
        }
    }
}
