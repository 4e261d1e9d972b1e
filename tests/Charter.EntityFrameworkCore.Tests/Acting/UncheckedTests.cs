namespace Charter.EntityFrameworkCore.Tests.Acting;

public class UncheckedTests
{
    private const string Rules = "role member { allow read on Chore if ProjectId == user.TenantId }";

    [DatabaseTheory]
    public void A_scope_lifts_every_guard_but_not_the_checks_that_code_asks_for(Provider provider)
    {
        using var office = new Office(provider, Rules, Office.GuardReads);
        var db = office.As(Office.Me, out var access);

        using (db.Unchecked("a repair"))
        {
            var foreign = db.Find<Chore>(3)!;
            foreign.Title = "repaired";
            Assert.Equal(1, db.SaveChanges());
            Assert.False(access.Can("read", foreign));
            Assert.Equal(2, db.Set<Chore>().Permitted(access, "read").Count());
            Assert.Equal(3, db.Set<Chore>().ExecuteDelete());
        }
    }

    [DatabaseTheory]
    public void Scopes_nest_and_each_ends_once(Provider provider)
    {
        using var office = new Office(provider, Rules, Office.GuardReads);
        var db = office.As(Office.Me);

        using (db.Unchecked("outer"))
        {
            var inner = db.Unchecked("inner");
            inner.Dispose();
            inner.Dispose();
            Assert.Equal(3, Chores(db));
        }

        Assert.Equal(2, Chores(db));
    }

    [DatabaseTheory]
    public void Scopes_that_end_out_of_order_leave_the_guard_on(Provider provider)
    {
        using var office = new Office(provider, Rules, Office.GuardReads);
        var db = office.As(Office.Me);
        IDisposable outer = db.Unchecked("outer"),
            inner = db.Unchecked("inner");

        outer.Dispose();
        inner.Dispose();

        Assert.Equal(2, Chores(db));
    }

    [DatabaseTheory]
    public async Task A_task_that_outlives_a_scope_which_threw_is_guarded(Provider provider)
    {
        using var office = new Office(provider, Rules, Office.GuardReads);
        var db = office.As(Office.Me);
        var gate = new TaskCompletionSource();
        Task<int>? straggler = null;

        await Assert.ThrowsAsync<TimeoutException>(async () =>
        {
            using var scope = db.Unchecked("a request");
            await Task.Yield();
            Assert.Equal(3, Chores(db));
            straggler = Task.Run(async () =>
            {
                await gate.Task;
                return Chores(db);
            });
            throw new TimeoutException();
        });
        gate.SetResult();

        Assert.Equal(2, await straggler!);
        Assert.Equal(2, Chores(db));
    }

    [DatabaseTheory]
    public void A_scope_holds_for_its_own_context_only(Provider provider)
    {
        using var office = new Office(provider, Rules, Office.GuardReads);

        using (office.Open().Unchecked("another context"))
        {
            Assert.Equal(2, Chores(office.As(Office.Me)));
        }
    }

    [DatabaseTheory]
    public void A_query_built_in_a_scope_and_run_after_it_is_guarded(Provider provider)
    {
        using var office = new Office(provider, Rules, Office.GuardReads);
        var db = office.As(Office.Me);
        IQueryable<Chore> query;
        using (db.Unchecked("building"))
        {
            query = db.Set<Chore>().AsNoTracking().Where(chore => chore.Id > 0);
            Assert.Equal(3, query.ToList().Count);
            Assert.Equal(3, db.Set<Chore>().ToList().Count);
        }

        Assert.Equal(2, query.ToList().Count);
        Assert.Equal(2, db.Set<Chore>().ToList().Count);
    }

    [DatabaseTheory]
    public void A_scope_is_logged_with_its_reason(Provider provider)
    {
        using var office = new Office(provider, Rules);
        using var log = new LogRecorder();
        var db = office.Open(options => options.UseLoggerFactory(log));

        db.Unchecked("nightly {import}").Dispose();

        Assert.Single(log.Messages, message => message.Contains("nightly {import}", StringComparison.Ordinal));
    }

    [DatabaseTheory]
    public void A_scope_needs_a_reason(Provider provider)
    {
        using var office = new Office(provider, Rules, Office.GuardReads);
        var db = office.As(Office.Me);

        Assert.All([null!, "", " "], reason => Assert.ThrowsAny<ArgumentException>(() => db.Unchecked(reason)));
        Assert.Equal(2, Chores(db));
    }

    private static int Chores(DbContext db) => db.Set<Chore>().Count();
}
