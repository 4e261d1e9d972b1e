namespace Charter.EntityFrameworkCore.Tests.Checks;

/// <summary>The number of queries does not grow with the number of rows.</summary>
public class QueryCountTests
{
    private const string Rules = """
        resource Project { relation member = Memberships.any(m => m.AccountId == user.Id)  allow read if member }
        resource Chore {
          allow read
          allow update, create if member of Project
          allow delete if Project.Memberships.any(m => m.Account == user and m.Leads)
          allow print if Title == ""
          allow plan if Project in user.Memberships.Project
        }
        role admin { allow everything }
        """;

    [DatabaseTheory]
    public void What_memory_proves_costs_no_query(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me, out var access);
        var chore = db.Set<Chore>().Include(row => row.Project.Memberships).Single(row => row.Id == 1);
        var admin = office.Open().ActAs(Office.Admin);
        office.Commands.Clear();

        Assert.True(access.Can("read", chore));
        Assert.True(access.Can("print", chore));
        Assert.True(access.Can("update", chore));
        Assert.False(access.Can("delete", chore.Project));
        Assert.True(admin.Can("delete", new Chore { Id = 3, ProjectId = 2 }));
        Assert.Empty(office.Commands.Texts);
    }

    [DatabaseTheory]
    public void Binding_and_building_a_filter_run_no_query(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me, out var access);

        var chores = db.Set<Chore>().Permitted(access, "plan").Where(access.Filter<Chore>("update"));

        Assert.Empty(office.Commands.Texts);
        Assert.Equal(2, chores.Count());
        Assert.Single(office.Commands.Texts);
    }

    [DatabaseTheory]
    public async Task Single_checks_on_a_tracked_page_batch_themselves(Provider provider, bool asynchronous)
    {
        using var office = Crowded(provider, 200);
        var db = office.As(Office.Me, out var access);
        var page = db.Set<Chore>().ToList();
        office.Commands.Clear();

        foreach (var chore in page)
        {
            foreach (var privilege in new[] { "update", "delete" })
            {
                Assert.Equal(
                    IsMine(chore),
                    asynchronous ? await access.CanAsync(privilege, chore) : access.Can(privilege, chore)
                );
            }
        }

        Assert.InRange(office.Commands.Count, 1, 4);
    }

    [DatabaseTheory]
    public void A_batch_check_costs_the_same_for_few_rows_and_for_many(Provider provider, bool tracked)
    {
        using var office = Crowded(provider, 400);

        Assert.Equal(Queries(6), Queries(400));

        int Queries(int rows)
        {
            var db = office.As(Office.Me, out var access);
            var page = (tracked ? db.Set<Chore>() : db.Set<Chore>().AsNoTracking())
                .OrderByDescending(chore => chore.Id)
                .Take(rows)
                .ToList();
            return office
                .Commands.During(() => Assert.Equal(page.Select(IsMine), access.CanEach("update", page)))
                .Count;
        }
    }

    [DatabaseTheory]
    public void A_batch_keeps_the_order_and_the_repeats_of_its_input(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me, out var access);
        Chore mine = db.Find<Chore>(1)!,
            theirs = db.Find<Chore>(3)!;

        Assert.Equal(
            [false, true, false, true],
            access.CanEach("update", [theirs, mine, theirs, new Chore { ProjectId = 1 }])
        );
        Assert.Empty(access.CanEach("update", Array.Empty<Chore>()));
    }

    [DatabaseTheory]
    public void Permissions_come_in_the_same_statement_as_the_rows(Provider provider)
    {
        using var office = Crowded(provider, 200);
        var db = office.As(Office.Me, out var access);

        var page = db.Set<Chore>()
            .Include(chore => chore.Project)
            .OrderBy(chore => chore.Id)
            .WithPermissions(access, "update", "read", "archive")
            .Skip(1)
            .Take(100)
            .ToList();

        Assert.Single(office.Commands.Texts);
        Assert.Equal(100, page.Count);
        Assert.Equal(2, page[0].Record.Id);
        Assert.All(page, row =>
            Assert.Equal((IsMine(row.Record), true, false), (row.Can("update"), row.Can("read"), row.Can("archive")))
        );
        Assert.All(page, row => Assert.NotNull(row.Record.Project));
        Assert.Contains(
            "delete",
            Assert.ThrowsAny<Exception>(() => page[0].Can("delete")).Message,
            StringComparison.Ordinal
        );
    }

    [DatabaseTheory]
    public void A_save_costs_the_same_checks_for_few_changes_and_for_many(Provider provider, bool creating)
    {
        using var office = Crowded(provider, 200);

        Assert.Equal(Checks(4), Checks(90));

        int Checks(int rows)
        {
            var db = office.As(Office.Me, out var access);
            foreach (
                var chore in db.Set<Chore>().Permitted(access, "update").OrderBy(chore => chore.Id).Take(rows).ToList()
            )
            {
                (creating ? db.Add(new Chore { ProjectId = chore.ProjectId }).Entity : chore).Title = $"one of {rows}";
            }

            return office
                .Commands.During(() => Assert.Equal(rows, db.SaveChanges()))
                .Count(sql => sql.StartsWith("SELECT", StringComparison.Ordinal));
        }
    }

    [DatabaseTheory]
    public void A_remembered_answer_does_not_survive_a_write(Provider provider, bool inBulk)
    {
        using var office = new Office(provider, Rules + " resource Membership { allow delete }");
        var db = office.As(Office.Me, out var access);
        var chores = db.Set<Chore>().Where(chore => chore.ProjectId == 1).ToList();
        Assert.All(chores, chore => Assert.True(access.Can("update", chore)));

        if (inBulk)
        {
            db.Set<Membership>().ExecuteDelete();
        }
        else
        {
            db.Remove(db.Find<Membership>(1, 1)!);
            db.SaveChanges();
        }

        Assert.All(chores, chore => Assert.False(access.Can("update", chore)));
    }

    [DatabaseTheory]
    public void A_save_does_not_rely_on_a_remembered_answer(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me, out var access);
        var chore = db.Set<Chore>().Include(row => row.Project.Memberships).Single(row => row.Id == 1);
        Assert.True(access.Can("update", chore));
        office.Unchecked(other => other.Set<Membership>().ExecuteDelete());

        chore.Title = "too late";

        office.Refused(db);
    }

    private static bool IsMine(Chore chore) => chore.ProjectId % 2 == 1;

    // Each chore has a project of its own, and the user leads the odd ones.
    private static Office Crowded(Provider provider, int chores)
    {
        var office = new Office(provider, Rules);
        office.Seed(
            Enumerable
                .Range(10, chores)
                .Select(id => new Project
                {
                    Id = id,
                    Chores = [new() { Id = id }],
                    Memberships = [new() { AccountId = 2 - (id % 2), Leads = true }],
                })
        );
        office.Commands.Clear();
        return office;
    }
}
