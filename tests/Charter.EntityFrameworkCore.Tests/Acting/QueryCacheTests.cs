namespace Charter.EntityFrameworkCore.Tests.Acting;

/// <summary>A query that EF Core compiled for one user must never serve another with the first one's rights.</summary>
public class QueryCacheTests
{
    private const string Rules = """
        role member { allow read on Expense if TenantId == user.TenantId }
        role auditor { allow read on Expense if user.Unit == "ops" or Department == user.Department }
        role admin { allow everything }
        """;

    private static readonly (Account? User, int Sum)[] Users =
    [
        (Office.Admin, 60),
        (Office.Me, 40),
        (Office.Other, 20),
    ];

    public enum Query
    {
        Guarded,
        Compiled,
        Permitted,
    }

    [DatabaseTheory]
    public void An_admin_and_two_tenants_get_their_own_rows_in_every_order(Provider provider, Query kind)
    {
        using var office = new Office(
            provider,
            Rules,
            kind == Query.Permitted ? Office.GuardWrites : Office.GuardReads
        );
        int[][] orders =
        [
            [0, 1, 2],
            [0, 2, 1],
            [1, 0, 2],
            [1, 2, 0],
            [2, 0, 1],
            [2, 1, 0],
        ];
        foreach (var order in orders)
        {
            // A tag makes the query new to EF Core's cache, so that each order starts afresh.
            var tag = string.Concat(order);
            var compiled = EF.CompileQuery((DbContext db) => db.Set<Expense>().Sum(expense => expense.Amount));
            foreach (var (user, sum) in order.Concat(order).Select(index => Users[index]))
            {
                var db = office.As(user, out var access);
                var expenses =
                    kind == Query.Permitted ? db.Set<Expense>().Permitted(access, "read") : db.Set<Expense>();
                Assert.Equal(
                    sum,
                    kind == Query.Compiled ? compiled(db) : expenses.TagWith(tag).Sum(expense => expense.Amount)
                );
            }
        }
    }

    [DatabaseTheory]
    public void Users_with_the_same_roles_share_one_sql_text(Provider provider)
    {
        using var office = new Office(provider, Rules, Office.GuardReads);

        Assert.Equal(2, office.As(Office.Me).Set<Expense>().Count());
        Assert.Equal(1, office.As(Office.Other).Set<Expense>().Count());

        Assert.Equal(office.Commands.Texts[0], office.Commands.Texts[1]);
    }

    [DatabaseTheory]
    public void What_one_users_own_values_settled_is_not_kept_for_the_next(Provider provider, bool compiled)
    {
        using var office = new Office(provider, Rules, Office.GuardReads);
        Func<DbContext, int> sum = compiled
            ? EF.CompileQuery((DbContext db) => db.Set<Expense>().Sum(expense => expense.Amount))
            : db => db.Set<Expense>().Sum(expense => expense.Amount);
        Account?[] users =
        [
            new()
            {
                Id = 1,
                Roles = ["auditor"],
                Unit = "ops",
                DepartmentId = 1,
            },
            new()
            {
                Id = 2,
                Roles = ["auditor"],
                DepartmentId = 2,
            },
            new() { Id = 3, Roles = ["auditor"] },
            null,
        ];

        Assert.Equal([60, 20, 0, 0, 0, 0, 20, 60], users.Concat(users.Reverse()).Select(user => sum(office.As(user))));
        Assert.Equal(60, office.Unchecked(sum));
        Assert.Throws<InvalidOperationException>(() => sum(office.Open()));
    }

    [DatabaseTheory]
    public void Two_policies_over_one_model_do_not_share_their_filters(Provider provider, bool compiled)
    {
        using var first = new Office(
            provider,
            "role member { allow read on Expense if Amount == 10 }",
            Office.GuardReads
        );
        using var second = new Office(
            provider,
            "role member { allow read on Expense if Amount == 30 }",
            Office.GuardReads
        );
        Func<DbContext, int> sum = compiled
            ? EF.CompileQuery((DbContext db) => db.Set<Expense>().Sum(expense => expense.Amount))
            : db => db.Set<Expense>().Sum(expense => expense.Amount);

        Assert.Equal([10, 30, 10], new[] { first, second, first }.Select(office => sum(office.As(Office.Me))));
    }

    [DatabaseTheory]
    public async Task Users_on_parallel_threads_get_their_own_rows(Provider provider)
    {
        using var office = new Office(provider, Rules, Office.GuardReads);
        var runs = Enumerable
            .Range(0, 9)
            .Select(index => (Db: office.As(Users[index % 3].User), Users[index % 3].Sum))
            .ToList();

        await Task.WhenAll(
            runs.Select(run =>
                Task.Run(async () =>
                {
                    for (var round = 0; round < 20; round++)
                    {
                        Assert.Equal(
                            run.Sum,
                            await run.Db.Set<Expense>().TagWith($"round {round}").SumAsync(expense => expense.Amount)
                        );
                    }
                })
            )
        );
    }

    [DatabaseTheory]
    public void Queries_of_two_users_can_be_built_first_and_read_in_turns(Provider provider)
    {
        using var office = new Office(provider, Rules, Office.GuardReads);
        var mine = office.As(Office.Me).Set<Expense>().OrderBy(expense => expense.Id).Select(expense => expense.Id);
        var theirs = office
            .As(Office.Other)
            .Set<Expense>()
            .OrderBy(expense => expense.Id)
            .Select(expense => expense.Id);

        Assert.Equal([(1, 2)], mine.AsEnumerable().Zip(theirs.AsEnumerable()));
    }
}
