using System.Transactions;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace Charter.EntityFrameworkCore.Tests.Writes;

/// <summary>The row that a save writes is the row that it checked, while another transaction changes it.</summary>
public class RaceTests
{
    private const string Rules = """
        resource Expense {
          allow read, update, delete
          deny update, delete if Status == ExpenseStatus.Paid or Department.Frozen
        }
        resource Tag { allow update }
        """;

    public enum Change
    {
        Column,
        Delete,
        OwnedRow,
        Json,
        Link,
        Unlink,
        TwoRows,
    }

    public enum Surrounding
    {
        Transaction,
        Ambient,
        RawTransaction,
        NoAutomaticTransactions,
        Retries,
    }

    [DatabaseTheory]
    public async Task A_save_decides_on_what_the_other_writer_commits(Provider provider, Change change, bool pays)
    {
        using var office = new Office(provider, Rules);
        var race = new Race(office, other => Pay(other, pays ? ExpenseStatus.Paid : ExpenseStatus.Submitted));
        var db = race.As(Office.Me);
        Make(db, change);

        var error = await Record.ExceptionAsync(() => race.Run(() => db.SaveChangesAsync()));

        Assert.Equal(pays ? typeof(AccessDeniedException) : null, error?.GetType());
        Assert.Null(db.Database.CurrentTransaction);
        Assert.Equal(pays, IsAsSeeded(office));
    }

    [DatabaseTheory]
    public async Task A_rule_sees_the_related_row_that_the_other_writer_added(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var race = new Race(office, other =>
            other.Find<Expense>(1)!.Department = other.Add(new Department { Id = 9, Frozen = true }).Entity
        );
        var db = race.As(Office.Me);
        Make(db, Change.Column);

        await Assert.ThrowsAsync<AccessDeniedException>(() => race.Run(() => Task.FromResult(db.SaveChanges())));
    }

    [DatabaseTheory]
    public void Nobody_can_change_the_row_between_its_check_and_its_write(Provider provider, bool ownedRow)
    {
        using var office = new Office(provider, Rules);
        Exception? blocked = null;
        var between = new BeforeCommand(ownedRow ? "INSERT" : "UPDATE", () =>
            blocked = Record.Exception(() => PayWithoutWaiting(office))
        );
        var db = office.Open(options => options.AddInterceptors(between));
        db.ActAs(Office.Me);
        Make(db, ownedRow ? Change.OwnedRow : Change.TwoRows);

        db.SaveChanges();

        Assert.IsAssignableFrom<System.Data.Common.DbException>(blocked?.GetBaseException());
        Assert.Equal(1, PayWithoutWaiting(office));
    }

    [PostgresFact]
    public async Task It_holds_in_every_kind_of_transaction()
    {
        foreach (var surrounding in Enum.GetValues<Surrounding>())
        {
            using var office = new Office(Provider.Postgres, Rules);
            var race = new Race(office, other => Pay(other));

            await Assert.ThrowsAsync<AccessDeniedException>(() =>
                race.Run(() => Task.FromResult(SaveIn(surrounding, office, id: 1)))
            );
            Assert.Equal(1, SaveIn(surrounding, office, id: 3));
            Assert.Equal((null, "mine"), (office.Stored<Expense>(1)!.Note, office.Stored<Expense>(3)!.Note));
        }
    }

    [Fact]
    public void Sqlite_saves_beside_an_ambient_transaction_that_it_ignores()
    {
        using var office = new Office(Provider.Sqlite, Rules, options: options =>
            options.ConfigureWarnings(warnings => warnings.Ignore(RelationalEventId.AmbientTransactionWarning))
        );

        Assert.Equal(1, SaveIn(Surrounding.Ambient, office, id: 1));
        Assert.Equal("mine", office.Stored<Expense>(1)!.Note);
    }

    [Fact]
    public void Sqlite_saves_in_a_transaction_that_was_begun_on_its_connection()
    {
        using var office = new Office(Provider.Sqlite, Rules);

        Assert.Equal(1, SaveIn(Surrounding.RawTransaction, office, id: 1));
    }

    [PostgresFact]
    public void A_refused_save_leaves_no_lock_in_the_transaction_of_the_app()
    {
        using var office = new Office(Provider.Postgres, Rules);
        var db = office.As(Office.Me);
        using var transaction = db.Database.BeginTransaction();
        Pay(db);

        office.Refused(db);

        Assert.Equal(1, PayWithoutWaiting(office));
    }

    [DatabaseTheory]
    public async Task A_bulk_change_passes_over_a_row_that_the_other_writer_protects(
        Provider provider,
        bool deletes,
        bool moves
    )
    {
        using var office = new Office(provider, Rules);
        var race = new Race(office, other =>
        {
            var expense = other.Find<Expense>(1)!;
            expense.DepartmentId = moves ? 2 : 1;
            expense.Status = moves ? ExpenseStatus.Draft : ExpenseStatus.Paid;
        });
        var rows = race.As(Office.Me).Set<Expense>();
        Task<int> Bulk() =>
            deletes
                ? rows.ExecuteDeleteAsync()
                : rows.ExecuteUpdateAsync(set => set.SetProperty(row => row.Note, "bulk"));

        // SQLite runs one statement at a time, so there is nothing to wait for.
        if (provider == Provider.Sqlite)
        {
            race.Other.Database.CommitTransaction();
        }

        Assert.Equal(1, await (provider == Provider.Sqlite ? Bulk() : race.Run(Bulk)));
        Assert.True(IsAsSeeded(office));
    }

    [PostgresFact]
    public async Task A_bulk_change_of_a_page_tests_the_rule_again_and_keeps_to_the_page()
    {
        using var office = new Office(Provider.Postgres, "resource Expense { allow update if not Approved }");
        var race = new Race(office, other => other.Find<Expense>(2)!.Approved = true);
        var page = race.As(Office.Me).Set<Expense>().OrderBy(row => row.Id).Skip(1).Take(2);

        Assert.Equal(
            1,
            await race.Run(() => Task.FromResult(page.ExecuteUpdate(set => set.SetProperty(row => row.Note, "bulk"))))
        );

        Assert.Equal(
            [3],
            office.Unchecked(db => db.Set<Expense>().Where(row => row.Note == "bulk").Select(row => row.Id).ToList())
        );
    }

    [PostgresFact]
    public async Task A_bulk_change_by_a_rule_on_own_columns_is_one_statement()
    {
        using var office = new Office(Provider.Postgres, "resource Expense { allow update if not Approved }");
        var race = new Race(office, other => other.Find<Expense>(2)!.Approved = true);
        var rows = race.As(Office.Me).Set<Expense>().Where(row => row.Amount > 10);
        office.Commands.Clear();

        Assert.Equal(1, await race.Run(() => rows.ExecuteUpdateAsync(set => set.SetProperty(row => row.Note, "bulk"))));

        Assert.Single(office.Commands.Texts, sql => sql.Contains("Expense", StringComparison.Ordinal));
    }

    [DatabaseTheory]
    public async Task A_loaded_row_that_somebody_deletes_is_a_concurrency_conflict(Provider provider, Change change)
    {
        using var office = new Office(provider, Rules);
        var race = new Race(office, other => other.Remove(other.Find<Expense>(1)!));
        var db = race.As(Office.Me);
        Make(db, change);

        var error = await Assert.ThrowsAsync<DbUpdateConcurrencyException>(() => race.Run(() => db.SaveChangesAsync()));

        Assert.NotEmpty(error.Entries);
        Assert.DoesNotContain(error.Entries, entry => entry.Entity is Expense { Id: not 1 });
    }

    [DatabaseTheory]
    public void A_made_up_key_does_not_tell_an_absent_row_from_a_forbidden_one(Provider provider, bool exists)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me);
        db.Remove(new Expense { Id = exists ? 2 : 404 });

        office.Refused(db);
    }

    [DatabaseTheory]
    public void A_save_that_reads_no_stored_row_sends_nothing_but_its_write(Provider provider)
    {
        using var office = new Office(provider, "role admin { allow everything }");
        var db = office.As(Office.Admin);
        Make(db, Change.Column);

        Assert.StartsWith(
            "UPDATE",
            Assert.Single(office.Commands.During(() => db.SaveChanges())),
            StringComparison.Ordinal
        );
    }

    private static int SaveIn(Surrounding surrounding, Office office, int id)
    {
        var retries = surrounding is Surrounding.Retries or Surrounding.NoAutomaticTransactions;
        var db = office.Open(options =>
            _ = retries ? options.UseNpgsql(postgres => postgres.EnableRetryOnFailure()) : options
        );
        db.ActAs(Office.Me);
        db.Find<Expense>(id)!.Note = "mine";
        if (surrounding == Surrounding.NoAutomaticTransactions)
        {
            db.Database.AutoTransactionBehavior = AutoTransactionBehavior.Never;
        }
        else if (surrounding == Surrounding.RawTransaction)
        {
            db.Database.OpenConnection();
        }

        using var ambient =
            surrounding == Surrounding.Ambient
                ? new TransactionScope(
                    TransactionScopeOption.Required,
                    new TransactionOptions { IsolationLevel = IsolationLevel.ReadCommitted }
                )
                : null;
        using var raw =
            surrounding == Surrounding.RawTransaction ? db.Database.GetDbConnection().BeginTransaction() : null;
        using var transaction = surrounding == Surrounding.Transaction ? db.Database.BeginTransaction() : null;
        var written = db.SaveChanges();
        ambient?.Complete();
        raw?.Commit();
        transaction?.Commit();
        return written;
    }

    private static void Pay(DbContext db, ExpenseStatus status = ExpenseStatus.Paid) =>
        db.Find<Expense>(1)!.Status = status;

    private static int PayWithoutWaiting(Office office) =>
        office.Unchecked(db =>
        {
            db.Database.OpenConnection();
            db.Database.SetCommandTimeout(db.Database.IsSqlite() ? 1 : null);
            db.Database.ExecuteSqlRaw(db.Database.IsSqlite() ? "PRAGMA busy_timeout = 0" : "SET lock_timeout = 20");
            return db.Set<Expense>()
                .Where(row => row.Id == 1)
                .ExecuteUpdate(set => set.SetProperty(row => row.Status, ExpenseStatus.Paid));
        });

    private static bool IsAsSeeded(Office office) =>
        office.Unchecked(db =>
            db.Set<Expense>().Include(row => row.Tags).AsSingleQuery().SingleOrDefault(row => row.Id == 1)
        )
            is { Note: null, Receipts.Count: 1, Extras.Remark: "none", Tags.Count: 1 };

    private static void Make(DbContext db, Change change)
    {
        var expense = db.Find<Expense>(1)!;
        switch (change)
        {
            case Change.Delete:
                db.Remove(expense);
                break;
            case Change.OwnedRow:
                expense.Receipts.Add(new Receipt { Id = 2 });
                break;
            case Change.Json:
                expense.Extras!.Remark = "mine";
                break;
            case Change.Link:
                expense.Tags.Add(db.Find<Tag>(3)!);
                break;
            case Change.Unlink:
                db.Entry(expense).Collection(row => row.Tags).Load();
                expense.Tags.Clear();
                break;
            case Change.TwoRows:
                db.Find<Expense>(3)!.Note = "mine";
                expense.Note = "mine";
                break;
            default:
                expense.Note = "mine";
                break;
        }
    }
}
