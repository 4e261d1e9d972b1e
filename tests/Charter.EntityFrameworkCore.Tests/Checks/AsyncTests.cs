namespace Charter.EntityFrameworkCore.Tests.Checks;

public class AsyncTests
{
    private const string Rules = """
        resource Chore { allow read, update(Title), delete if Project.Memberships.any(m => m.AccountId == user.Id) and not user.Department.Frozen }
        """;

    [DatabaseTheory]
    public async Task Asynchronous_calls_never_block_on_the_database(Provider provider)
    {
        using var office = new Office(provider, Rules, Office.GuardReads);
        Chore mine = new() { Id = 1, ProjectId = 1 },
            theirs = new() { Id = 3, ProjectId = 2 };

        Assert.True(await Fresh().CanAsync("read", mine));
        await Fresh().DemandAsync("read", mine);
        await Assert.ThrowsAsync<AccessDeniedException>(async () => await Fresh().DemandAsync("read", theirs));
        Assert.Equal([true, false], await Fresh().CanEachAsync("read", [mine, theirs]));
        Assert.Equal(["Title"], await Fresh().ChangeableMembersAsync(mine));

        var db = office.As(Office.Me, out var access);
        (await db.Set<Chore>().Permitted(access, "update").SingleAsync(chore => chore.Id == 1)).Title = "sweep";
        Assert.Equal(1, await db.SaveChangesAsync());
        Assert.Equal(2, await db.Set<Chore>().ExecuteDeleteAsync());

        Assert.NotEqual(0, office.Commands.Count);
        Assert.Equal(0, office.Commands.SynchronousCount);

        Access Fresh() => office.Open().ActAs(Office.Me);
    }

    [DatabaseTheory]
    public async Task A_cancelled_check_throws_and_the_next_one_works(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me, out var access);
        var chore = db.Find<Chore>(1)!;
        var cancelled = new CancellationToken(canceled: true);

        await Assert.ThrowsAnyAsync<OperationCanceledException>(async () =>
            await access.CanAsync("read", chore, cancelled)
        );
        await Assert.ThrowsAnyAsync<OperationCanceledException>(async () =>
            await access.CanEachAsync("read", [chore], cancelled)
        );

        Assert.True(await access.CanAsync("read", chore));
    }

    [DatabaseTheory]
    public void A_failing_database_never_allows_and_is_not_remembered(Provider provider)
    {
        using var office = new Office(
            provider,
            "resource Room { allow read  deny read if Blocks.any(b => b.AccountId == user.Id) }"
        );
        var db = office.Open(options =>
            options.AddInterceptors(new BeforeCommand("SELECT", () => throw new TimeoutException()))
        );
        var access = db.ActAs(Office.Me);
        var room = db.Attach(new Room { Id = 2 }).Entity;

        Assert.IsType<TimeoutException>(Record.Exception(() => access.Can("read", room))?.GetBaseException());
        Assert.True(access.Can("read", room));
    }
}
