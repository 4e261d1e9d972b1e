namespace Charter.EntityFrameworkCore.Tests.Checks;

/// <summary>A check never takes what happens to be loaded for all that there is.</summary>
public class LoadingTests
{
    private const string Rooms = "resource Room { allow read  deny read if Blocks.any(b => b.AccountId == user.Id) }";

    public enum Loading
    {
        Tracked,
        Untracked,
        Detached,
        Stub,
        AttachedStub,
        Included,
        FilteredInclude,
        UntrackedFilteredInclude,
        PartlyFixedUp,
        ClearedInMemory,
        LazyProxy,
    }

    [DatabaseTheory]
    public async Task A_block_binds_however_the_room_was_loaded(Provider provider, Loading loading)
    {
        using var office = new Office(
            provider,
            Rooms,
            options: loading == Loading.LazyProxy ? options => options.UseLazyLoadingProxies() : null
        );
        var db = office.As(Office.Me, out var access);
        var asyncDb = office.As(Office.Me, out var asyncAccess);

        Assert.False(access.Can("read", Load(db, loading, 1)));
        Assert.True(access.Can("read", Load(db, loading, 2)));
        Assert.False(await asyncAccess.CanAsync("read", Load(asyncDb, loading, 1)));
        Assert.True(await asyncAccess.CanAsync("read", Load(asyncDb, loading, 2)));
    }

    [DatabaseTheory]
    public void Explain_and_demand_ask_the_database_too(Provider provider)
    {
        using var office = new Office(provider, Rooms);
        office.As(Office.Me, out var access);

        Assert.False(access.Explain("read", new Room { Id = 1 }).Allowed);
        Assert.True(access.Explain("read", new Room { Id = 2 }).Allowed);
        Assert.Equal(
            RefusalReason.Denied,
            Assert
                .Single(Assert.Throws<AccessDeniedException>(() => access.Demand("read", new Room { Id = 1 })).Refusals)
                .Reason
        );
    }

    [DatabaseTheory]
    public void Relations_of_the_user_need_not_be_loaded(Provider provider, bool userIsTracked)
    {
        using var office = new Office(
            provider,
            """
            resource Project { allow read  deny read if user.Memberships.any(m => m.Project == this) }
            resource Expense { allow read if not user.Department.Frozen }
            """
        );
        foreach (var (id, project, readsExpenses) in new[] { (1, 2, true), (2, 1, false) })
        {
            var db = office.Open();
            var accounts = db.Set<Account>()
                .Include(account => account.Memberships.Where(membership => !membership.Leads));
            var access = db.ActAs(
                (userIsTracked ? accounts : accounts.AsNoTracking()).Single(account => account.Id == id)
            );

            Assert.Equal([project], db.Set<Project>().Permitted(access, "read").Select(row => row.Id).ToList());
            Assert.Equal(
                [project],
                db.Set<Project>().AsNoTracking().ToList().Where(row => access.Can("read", row)).Select(row => row.Id)
            );
            Assert.Equal(readsExpenses, access.Can("read", db.Find<Expense>(1)!));
        }
    }

    [DatabaseTheory]
    public void A_context_without_a_type_can_depend_on_relations_of_the_user(Provider provider)
    {
        using var office = new Office(
            provider,
            "context Planner  role member { allow read on Planner if user.Memberships.any() and not user.Department.Frozen }"
        );

        Assert.True(office.Open().ActAs(Office.Me).Can("read", "Planner"));
        Assert.False(office.Open().ActAs(Office.Other).Can("read", "Planner"));
    }

    [DatabaseTheory]
    public void A_row_that_the_user_may_not_read_still_binds_them(Provider provider)
    {
        using var office = new Office(provider, Rooms + " role moderator { allow read on Block }", Office.GuardReads);
        var db = office.As(Office.Me, out var access);

        Assert.Empty(db.Set<Block>());
        Assert.Equal([2, 3], db.Set<Room>().Select(room => room.Id).OrderBy(id => id).ToList());
        Assert.Equal(
            [2, 3],
            db.Set<Room>().Permitted(access, "read").Select(room => room.Id).OrderBy(id => id).ToList()
        );
        Assert.False(access.Can("read", new Room { Id = 1 }));
    }

    [DatabaseTheory]
    public void A_hidden_row_still_binds_in_every_kind_of_list_and_write(Provider provider)
    {
        using var office = new Office(
            provider,
            "resource Room { allow read  allow delete if not Blocks.any(b => b.AccountId == user.Id) }",
            Office.GuardReads
        );
        var db = office.As(Office.Me, out var access);
        var rooms = db.Set<Room>().OrderBy(room => room.Id);

        Assert.Equal([2, 3], rooms.Permitted(access, "delete").Select(room => room.Id).ToList());
        Assert.Equal(
            [2, 3],
            rooms.Where(office.Policy.For(Office.Me).Filter<Room>("delete")).Select(room => room.Id).ToList()
        );
        Assert.Equal(
            [false, true, true],
            rooms.WithPermissions(access, "delete").ToList().Select(row => row.Can("delete"))
        );
        Assert.Equal(
            [false, true, true],
            rooms.Include(room => room.Blocks).ToList().Select(room => access.Can("delete", room))
        );
        db.Remove(db.Find<Room>(1)!);
        office.Refused(db);
        Assert.Equal(2, db.Set<Room>().ExecuteDelete());
    }

    [DatabaseTheory]
    public void Rules_see_related_rows_through_the_query_filters_of_the_app(Provider provider)
    {
        using var office = new Office(provider, Rooms);
        var db = office.As(Office.Me, out var access);

        Assert.Contains(3, db.Set<Room>().Permitted(access, "read").Select(room => room.Id).ToList());
        Assert.Contains(
            3,
            db.Set<Room>().IgnoreQueryFilters().Permitted(access, "read").Select(room => room.Id).ToList()
        );
        Assert.True(access.Can("read", new Room { Id = 3 }));
    }

    [DatabaseTheory]
    public void A_row_loaded_past_a_query_filter_does_not_change_the_answer(Provider provider)
    {
        using var office = new Office(
            provider,
            "resource Room { allow read if Blocks.any(b => b.AccountId == user.Id) }"
        );
        var db = office.As(Office.Me, out var access);

        Assert.False(
            access.Can(
                "read",
                db.Set<Room>().IgnoreQueryFilters().Include(room => room.Blocks).Single(room => room.Id == 3)
            )
        );
    }

    [DatabaseTheory]
    public void Ignoring_query_filters_does_not_widen_what_a_rule_allows(Provider provider)
    {
        using var office = new Office(
            provider,
            "resource Room { allow read, delete if Blocks.any(b => b.AccountId == user.Id) }",
            Office.GuardReads
        );
        var rooms = office.As(Office.Me).Set<Room>().IgnoreQueryFilters();

        Assert.Equal([1], rooms.Select(room => room.Id).ToList());
        Assert.Equal(1, rooms.ExecuteDelete());
    }

    [DatabaseTheory]
    public void A_check_leaves_the_change_tracker_and_the_object_alone(Provider provider, bool proxies)
    {
        using var office = new Office(
            provider,
            Rooms,
            options: proxies ? options => options.UseLazyLoadingProxies() : null
        );
        var db = office.As(Office.Me, out var access);
        var room = db.Find<Room>(1)!;

        Assert.False(access.Can("read", room));

        Assert.Same(room, Assert.Single(db.ChangeTracker.Entries()).Entity);
        Assert.False(db.Entry(room).Collection(row => row.Blocks).IsLoaded);
    }

    private static Room Load(DbContext db, Loading loading, int id)
    {
        var query = db.Set<Room>().Where(room => room.Id == id);
        var room = loading switch
        {
            Loading.Untracked => query.AsNoTracking().Single(),
            Loading.Stub => new Room { Id = id },
            Loading.AttachedStub => db.Attach(new Room { Id = id }).Entity,
            Loading.Included => query.Include(room => room.Blocks).Single(),
            Loading.FilteredInclude => query.Include(room => room.Blocks.Where(block => block.AccountId == 2)).Single(),
            Loading.UntrackedFilteredInclude or Loading.ClearedInMemory => query
                .AsNoTracking()
                .Include(room => room.Blocks.Where(block => block.AccountId == 2))
                .Single(),
            _ => query.Single(),
        };
        switch (loading)
        {
            case Loading.Detached:
                db.Entry(room).State = EntityState.Detached;
                break;
            case Loading.PartlyFixedUp:
                db.Set<Block>().Where(block => block.AccountId == 2).Load();
                break;
            case Loading.ClearedInMemory:
                room.Blocks = null!;
                break;
        }

        return room;
    }
}
