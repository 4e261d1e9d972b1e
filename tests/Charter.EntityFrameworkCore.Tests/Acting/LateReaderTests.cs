namespace Charter.EntityFrameworkCore.Tests.Acting;

/// <summary>Queries that are still being read when something else happens on their context.</summary>
public class LateReaderTests
{
    private const string Rules = "role member { allow read on Chore if Project.Name == \"mine\" }";

    [DatabaseTheory]
    public void A_reader_that_outlives_its_unchecked_scope_leaves_no_hidden_row(Provider provider, bool hasStarted)
    {
        using var office = new Office(provider, Rules, Office.GuardReads);
        var db = office.As(Office.Me);
        var scope = db.Unchecked("export");
        using var rows = db.Set<Chore>().OrderBy(chore => chore.Id).GetEnumerator();
        List<int> read = hasStarted && rows.MoveNext() ? [rows.Current.Id] : [];
        scope.Dispose();

        while (rows.MoveNext())
        {
            read.Add(rows.Current.Id);
            Assert.Null(db.Find<Chore>(3));
        }

        Assert.Equal([1, 2, 3], read);
        Assert.NotNull(db.Find<Chore>(2));
    }

    [DatabaseTheory]
    public async Task Nor_does_an_asynchronous_one(Provider provider)
    {
        using var office = new Office(provider, Rules, Office.GuardReads);
        var db = office.As(Office.Me);
        var scope = db.Unchecked("export");
        List<int> read = [];

        await foreach (var chore in db.Set<Chore>().OrderBy(chore => chore.Id).AsAsyncEnumerable())
        {
            scope.Dispose();
            read.Add(chore.Id);
        }

        Assert.Equal([1, 2, 3], read);
        Assert.Null(await db.FindAsync<Chore>(3));
        Assert.Contains(db.Set<Chore>().Local, chore => chore.Id == 2);
    }

    [DatabaseTheory]
    public void An_unchecked_query_that_has_run_still_gives_its_command(Provider provider)
    {
        using var office = new Office(provider, Rules, Office.GuardReads);
        var db = office.As(Office.Me);
        using var scope = db.Unchecked("export");
        var chores = db.Set<Chore>().OrderBy(chore => chore.Id);
        Assert.Equal(3, chores.ToList().Count);

        using var command = chores.CreateDbCommand();

        Assert.Equal(chores.ToQueryString(), command.CommandText);
    }

    [PostgresFact]
    public async Task Nor_does_a_task_that_is_awaited_after_the_scope()
    {
        using var office = new Office(Provider.Postgres, Rules, Office.GuardReads);
        var race = new Race(office, other => other.Database.ExecuteSqlRaw("LOCK TABLE \"Chore\""));
        var db = race.As(Office.Me);
        Task<Chore> loading;
        using (db.Unchecked("look-up"))
        {
            loading = db.Set<Chore>().SingleAsync(chore => chore.Id == 3);
        }

        Assert.Equal(3, await race.Run(async () => (await loading).Id));
        Assert.Null(db.Find<Chore>(3));
    }

    [DatabaseTheory]
    public void An_unchecked_query_still_shows_its_sql(Provider provider)
    {
        using var office = new Office(provider, Rules, Office.GuardReads);

        Assert.StartsWith(
            "SELECT",
            office.Unchecked(db => db.Set<Chore>().ToList().Count == 3 ? db.Set<Chore>().ToQueryString() : ""),
            StringComparison.Ordinal
        );
    }

    [DatabaseTheory]
    public async Task A_check_inside_await_foreach_works_or_names_the_remedy(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me, out var access);
        List<bool> answers = [];

        var error = await Record.ExceptionAsync(async () =>
        {
            await foreach (var chore in db.Set<Chore>().OrderBy(chore => chore.Id).AsAsyncEnumerable())
            {
                answers.Add(await access.CanAsync("read", chore));
            }
        });

        if (provider == Provider.Sqlite)
        {
            Assert.Equal([true, true, false], answers);
        }
        else
        {
            Assert.Contains(
                "ToListAsync",
                Assert.IsType<InvalidOperationException>(error).Message,
                StringComparison.Ordinal
            );
        }
    }
}
