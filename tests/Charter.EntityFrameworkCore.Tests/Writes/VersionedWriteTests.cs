using Microsoft.EntityFrameworkCore.Diagnostics;

namespace Charter.EntityFrameworkCore.Tests.Writes;

/// <summary>
/// On PostgreSQL, a save of one statement names the version or the values that it checked, and takes no lock.
/// </summary>
public class VersionedWriteTests
{
    private const string Rules = "resource Expense { allow update, delete if not Approved and not Department.Frozen }";

    private const string OwnColumns = """
        resource Expense {
          allow update if Owner == user and Currency == "EUR"
          deny update if Status == ExpenseStatus.Paid or Note != null
        }
        """;

    [PostgresFact]
    public void It_costs_one_query_and_no_transaction()
    {
        using var office = new Office(Provider.Postgres, Rules);
        var transactions = new TransactionCounter();
        var db = office.Open(options => options.AddInterceptors(transactions));
        db.ActAs(Office.Me);
        db.Find<Expense>(1)!.Note = "mine";
        var update = office.Commands.During(() => db.SaveChanges());
        db.Remove(new Expense { Id = 3, Route = new() });
        var delete = office.Commands.During(() => db.SaveChanges());

        Assert.All([update, delete], commands => Assert.Equal(2, commands.Count));
        Assert.Equal(0, transactions.Count);
        Assert.Null(office.Stored<Expense>(3));
    }

    [PostgresFact]
    public void A_change_after_the_check_has_it_checked_again_unseen_by_the_app()
    {
        foreach (var approves in new[] { true, false })
        {
            using var office = new Office(Provider.Postgres, Rules);
            var between = new BeforeCommand("UPDATE", () =>
                office.Unchecked(other =>
                    other.Set<Expense>().ExecuteUpdate(set => set.SetProperty(row => row.Approved, approves))
                )
            );
            var db = office.Open(options => options.AddInterceptors(between, new SuppressConflicts()));
            db.ActAs(Office.Me);
            db.Find<Expense>(1)!.Note = "mine";

            var error = Record.Exception(() => db.SaveChanges());

            Assert.Equal(approves ? typeof(AccessDeniedException) : null, error?.GetType());
            Assert.Equal(approves ? null : "mine", office.Stored<Expense>(1)!.Note);
            Assert.Equal(approves ? EntityState.Modified : EntityState.Unchanged, db.Entry(db.Find<Expense>(1)!).State);
            Assert.Equal(EntityState.Unchanged, db.Entry(db.Find<Expense>(1)!.Venue!).State);
        }
    }

    [PostgresFact]
    public void A_table_that_is_really_a_view_is_locked_instead()
    {
        using var site = new Site(Provider.Postgres, "resource Train { allow delete if Id < 3 }", model =>
            model.Entity<Train>().Guarded()
        );
        site.Seed(new Train { Id = 1 }, new Train { Id = 2 });
        site.Unchecked(db =>
            db.Database.ExecuteSqlRaw("""ALTER TABLE "Train" RENAME TO t; CREATE VIEW "Train" AS SELECT * FROM t""")
        );

        Assert.All([1, 2], id =>
            Assert.Equal(1, site.As(Office.Me).Remove(new Train { Id = id }).Context.SaveChanges())
        );
        Assert.Single(site.Commands.Texts, sql => sql.Contains("xmin", StringComparison.Ordinal));
    }

    [PostgresFact]
    public void A_loaded_row_that_its_own_columns_decide_costs_no_query()
    {
        using var office = new Office(Provider.Postgres, OwnColumns);
        var db = office.As(Office.Me);
        db.Find<Expense>(1)!.Amount = 11;

        var sql = Assert.Single(office.Commands.During(() => db.SaveChanges()));

        Assert.StartsWith("UPDATE", sql, StringComparison.Ordinal);
        Assert.Equal(11, office.Stored<Expense>(1)!.Amount);
    }

    [PostgresFact]
    public async Task Each_column_that_decided_must_still_be_as_loaded()
    {
        (Action<Expense> Change, bool Passes)[] cases =
        [
            (row => row.OwnerId = 2, false),
            (row => row.Status = ExpenseStatus.Paid, false),
            (row => row.Currency = "eur", false),
            (row => row.Note = "frozen", false),
            (row => row.TenantId = 5, true),
            (row => row.Status = ExpenseStatus.Submitted, true),
        ];
        foreach (var (change, passes) in cases)
        {
            using var office = new Office(Provider.Postgres, OwnColumns);
            var race = new Race(office, other => change(other.Find<Expense>(1)!));
            var db = race.As(Office.Me);
            db.Find<Expense>(1)!.Amount = 11;

            var error = await Record.ExceptionAsync(() => race.Run(() => db.SaveChangesAsync()));

            Assert.Equal(passes ? null : typeof(AccessDeniedException), error?.GetType());
            Assert.Equal(passes ? 11 : 10, office.Stored<Expense>(1)!.Amount);
        }
    }

    [PostgresFact]
    public void A_row_that_was_forbidden_when_it_was_loaded_is_decided_as_it_is_stored()
    {
        using var office = new Office(Provider.Postgres, OwnColumns);
        var db = office.As(Office.Me);
        db.Find<Expense>(2)!.Amount = 11;
        office.Unchecked(other => other.Set<Expense>().ExecuteUpdate(set => set.SetProperty(row => row.OwnerId, 1)));

        Assert.Equal(1, db.SaveChanges());
    }

    // The link and the expense were seeded together, so they have the same version.
    [PostgresFact]
    public async Task The_version_of_a_link_does_not_stand_for_the_row_that_is_checked()
    {
        using var office = new Office(Provider.Postgres, Rules, model => model.Entity<Expense>().Guarded());
        var race = new Race(office, other => other.Find<Expense>(1)!.Approved = true);
        var db = race.As(Office.Me);
        db.Set<Expense>().Include(row => row.Tags).AsSingleQuery().Single(row => row.Id == 1).Tags.Clear();

        await Assert.ThrowsAsync<AccessDeniedException>(() => race.Run(() => db.SaveChangesAsync()));
    }

    private sealed class SuppressConflicts : SaveChangesInterceptor
    {
        public override InterceptionResult ThrowingConcurrencyException(
            ConcurrencyExceptionEventData eventData,
            InterceptionResult result
        ) => InterceptionResult.Suppress();
    }

    private sealed class TransactionCounter : DbTransactionInterceptor
    {
        public int Count { get; private set; }

        public override void TransactionCommitted(
            System.Data.Common.DbTransaction transaction,
            TransactionEndEventData eventData
        ) => Count++;
    }
}
