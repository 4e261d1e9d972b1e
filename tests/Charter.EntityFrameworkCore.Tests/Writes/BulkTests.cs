namespace Charter.EntityFrameworkCore.Tests.Writes;

/// <summary><c>ExecuteUpdate</c> and <c>ExecuteDelete</c> touch only rows that the user may change.</summary>
public class BulkTests
{
    private const string Rules = """
        resource Expense {
          allow update(Note, Owner, Amount, Route, Venue), delete if Owner == user and Amount < 100
          allow update(Currency) if not Department.Frozen
          allow update(Status) if Owner == user then Status == ExpenseStatus.Submitted
        }
        """;

    private static readonly Func<DbContext, IQueryable<Expense>>[] PlainSources =
    [
        db => db.Set<Expense>(),
        db => db.Set<Expense>().Where(expense => expense.Department.Name != ""),
        db => db.Set<Expense>().IgnoreQueryFilters().AsNoTracking().TagWith("bulk"),
    ];

    private static readonly Func<DbContext, IQueryable<Expense>>[] WindingSources =
    [
        db => db.Set<Expense>().OrderBy(expense => expense.Id).Take(2),
        db => db.Set<Expense>().Distinct(),
        db => db.Set<Expense>().FromSqlRaw("""SELECT * FROM "Expense" """),
        db => db.Set<Department>().SelectMany(department => department.Expenses),
        db => db.Set<Tag>().SelectMany(tag => tag.Expenses),
        db =>
            db.Set<Department>()
                .Join(
                    db.Set<Expense>(),
                    department => department.Id,
                    expense => expense.DepartmentId,
                    (_, expense) => expense
                ),
        db => db.Set<Expense>().Select(expense => new { Inner = expense }).Select(pair => pair.Inner),
        db => from mine in db.Set<Expense>() from any in db.Set<Expense>() where mine.Id == 1 select any,
    ];

    [DatabaseTheory]
    public void An_update_touches_only_permitted_rows_whatever_its_source(Provider provider) =>
        ForEachSource(
            provider,
            expenses => expenses.ExecuteUpdate(set => set.SetProperty(expense => expense.Note, "bulk")),
            db => Keys(db, note: "bulk"),
            [1]
        );

    [DatabaseTheory]
    public void A_delete_touches_only_permitted_rows_whatever_its_source(Provider provider) =>
        ForEachSource(provider, expenses => expenses.ExecuteDelete(), db => Keys(db, note: null), [2, 3]);

    [DatabaseTheory]
    public async Task Every_member_that_is_set_narrows_the_rows(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var expenses = office.As(Office.Me).Set<Expense>();

        Assert.Equal(2, await expenses.ExecuteUpdateAsync(set => set.SetProperty(expense => expense.Currency, "CHF")));
        Assert.Equal(
            1,
            await expenses.ExecuteUpdateAsync(set =>
                set.SetProperty(expense => expense.Currency, "USD").SetProperty(expense => expense.Note, "bulk")
            )
        );
        Assert.Equal(
            1,
            await expenses.ExecuteUpdateAsync(set =>
                set.SetProperty(expense => expense.Route.Distance, expense => expense.Route.Distance + 1)
            )
        );
        Assert.Equal(
            1,
            await expenses.ExecuteUpdateAsync(set => set.SetProperty(expense => expense.Venue!.City, "Linz"))
        );
    }

    [DatabaseTheory]
    public void Setting_a_member_that_a_rule_reads_or_that_is_not_allowed_is_refused(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var expenses = office.As(Office.Me).Set<Expense>();

        Assert.All<(string Member, Func<int> Update)>(
            [
                ("Amount", () => expenses.ExecuteUpdate(set => set.SetProperty(expense => expense.Amount, 5000))),
                ("Owner", () => expenses.ExecuteUpdate(set => set.SetProperty(expense => expense.OwnerId, 2))),
                ("Owner", () =>
                    expenses.ExecuteUpdate(set => set.SetProperty(expense => EF.Property<int?>(expense, "OwnerId"), 2))
                ),
                ("Status", () =>
                    expenses.ExecuteUpdate(set => set.SetProperty(expense => expense.Status, ExpenseStatus.Paid))
                ),
                ("Approved", () =>
                    expenses.ExecuteUpdate(set =>
                        set.SetProperty(expense => expense.Note, "x").SetProperty(expense => expense.Approved, true)
                    )
                ),
            ],
            attempt =>
                Assert.Contains(
                    attempt.Member,
                    Assert.Throws<AccessDeniedException>(() => attempt.Update()).Message,
                    StringComparison.Ordinal
                )
        );
        Assert.Empty(office.Commands.Texts);
    }

    [DatabaseTheory]
    public void A_member_that_a_rule_reads_through_a_relation_or_a_can_is_refused_too(
        Provider provider,
        bool throughCan
    )
    {
        using var office = new Office(
            provider,
            $"resource Expense {{ relation small = Amount < 100  allow read if small  allow update if {(throughCan ? "can read this" : "small")} }}"
        );

        Assert.Throws<AccessDeniedException>(() =>
            office.As(Office.Me).Set<Expense>().ExecuteUpdate(set => set.SetProperty(expense => expense.Amount, 5000))
        );
    }

    [DatabaseTheory]
    public void A_then_that_fails_keeps_a_row_from_a_bulk_update(Provider provider)
    {
        using var office = new Office(
            provider,
            "resource Expense { allow update then Amount > 15  deny update if Amount < 0 then Department.Frozen }"
        );

        office.As(Office.Me).Set<Expense>().ExecuteUpdate(set => set.SetProperty(expense => expense.Note, "bulk"));

        Assert.Equal([3], office.Unchecked(db => Keys(db, note: "bulk")));
    }

    [DatabaseTheory]
    public void An_update_that_reaches_its_target_through_a_projection_or_a_reference_is_guarded(Provider provider)
    {
        using var office = new Office(
            provider,
            "resource Project { allow update if Id == 1 }  resource Chore { allow update }"
        );
        var chores = office.As(Office.Me).Set<Chore>();

        Assert.All<Func<int>>(
            [
                () =>
                    chores
                        .Select(chore => chore.Project)
                        .ExecuteUpdate(set => set.SetProperty(project => project.Name, "bulk")),
                () => chores.ExecuteUpdate(set => set.SetProperty(chore => chore.Project.Name, "bulk")),
                () =>
                    chores
                        .Select(chore => new { chore, chore.Project })
                        .ExecuteUpdate(set => set.SetProperty(pair => pair.Project.Name, "bulk")),
                () =>
                    chores
                        .Select(chore => new { chore.Project.Name })
                        .ExecuteUpdate(set => set.SetProperty(row => row.Name, "bulk")),
                () =>
                    chores
                        .Select(chore => chore.Project.Name)
                        .ExecuteUpdate(set => set.SetProperty(name => name, "bulk")),
                () => chores.Select(chore => chore.Project).ExecuteDelete(),
            ],
            write =>
            {
                var error = Record.Exception(() => write());
                Assert.True(
                    error is null or NotSupportedException or AccessDeniedException,
                    $"The write gave: {error}"
                );
                Assert.Equal("theirs", office.Stored<Project>(2)?.Name);
            }
        );
    }

    [DatabaseTheory]
    public void A_subquery_of_a_bulk_write_sees_rows_that_may_not_be_written(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me);

        Assert.Equal(1, db.Set<Expense>().Where(_ => db.Set<Expense>().Count() == 3).ExecuteDelete());
    }

    [DatabaseTheory]
    public void A_bulk_update_cannot_copy_from_rows_that_the_user_may_not_read(Provider provider)
    {
        using var office = new Office(
            provider,
            "resource Expense { allow read, update if Owner == user }",
            Office.GuardReads
        );
        var db = office.As(Office.Me);

        db.Set<Expense>()
            .ExecuteUpdate(set =>
                set.SetProperty(expense => expense.Amount, _ => db.Set<Expense>().Sum(other => other.Amount) + 1)
                    .SetProperty(expense => expense.Note, _ => db.Set<Department>().Max(department => department.Name))
            );

        Assert.Equal((11, null), (office.Stored<Expense>(1)!.Amount, office.Stored<Expense>(1)!.Note));
    }

    [DatabaseTheory]
    public void One_cached_statement_serves_each_user_their_own_rows(Provider provider)
    {
        using var office = new Office(provider, Rules + " role admin { allow everything }");

        Assert.Equal(
            [3, 1, 2, 1],
            new[] { Office.Admin, Office.Me, Office.Other, Office.Me }.Select(user => Annotate(office.As(user)))
        );
        Assert.Equal(3, office.Unchecked(Annotate));
        Assert.Throws<InvalidOperationException>(() => Annotate(office.Open()));

        static int Annotate(DbContext db) =>
            db.Set<Expense>().ExecuteUpdate(set => set.SetProperty(expense => expense.Note, "bulk"));
    }

    [DatabaseTheory]
    public void Raw_sql_commands_are_not_guarded(Provider provider)
    {
        using var office = new Office(provider, Rules, Office.GuardReads);

        Assert.Equal(3, office.As(Office.Me).Database.ExecuteSqlRaw("""UPDATE "Expense" SET "Note" = 'raw'"""));
    }

    private static List<int> Keys(DbContext db, string? note) =>
        [.. db.Set<Expense>().Where(expense => expense.Note == note).Select(expense => expense.Id).OrderBy(id => id)];

    // A plain source must work. A winding one may be refused instead, but never runs unguarded.
    private static void ForEachSource(
        Provider provider,
        Func<IQueryable<Expense>, int> write,
        Func<DbContext, List<int>> observe,
        int[] expected
    )
    {
        using var office = new Office(provider, Rules);
        Assert.All(PlainSources.Concat(WindingSources), source =>
        {
            using var db = office.As(Office.Me);
            using var rolledBack = db.Database.BeginTransaction();
            try
            {
                Assert.Equal(1, write(source(db)));
                Assert.Equal(expected, observe(db));
            }
            catch (NotSupportedException) when (WindingSources.Contains(source)) { }
        });
    }
}
