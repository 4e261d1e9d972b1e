namespace Charter.EntityFrameworkCore.Tests.Acting;

/// <summary>The user need not be an entity: many apps know only what a token says.</summary>
public class TokenUserTests
{
    [DatabaseTheory]
    public void A_user_who_is_not_in_the_model_is_checked_filtered_and_guarded(Provider provider)
    {
        using var office = new Office(provider, "", Office.GuardReads);
        var policy = Policy
            .For<Bearer>(_ => ["member"])
            .AddText(
                """
                role member {
                  allow read on Expense if user.Grants.any(g => g.Department == Department.Name and Amount <= g.Limit)
                  allow update on Expense if can read this and Tags.any(t => t.OwnerId == user.Subject)
                }
                """
            )
            .Build();
        Bearer[] users = [new(1, [new("ops", 10), new("sales", 20)]), new(2, [new("ops", 99)]), new(1, [])];
        int[][] readable =
        [
            [1, 2],
            [1, 3],
            [],
        ];

        foreach (var (user, expected) in users.Zip(readable))
        {
            var db = office.Open(options => options.UseCharter(policy));
            var access = db.ActAs(user);
            var expenses = db.Set<Expense>().OrderBy(expense => expense.Id).ToList();

            Assert.Equal(expected, expenses.Select(expense => expense.Id));
            Assert.All(expenses, expense => Assert.Equal(user.Subject == 1, access.Can("update", expense)));
            (db.Find<Expense>(1) ?? db.Attach(new Expense { Id = 1 }).Entity).Note = Guid.NewGuid().ToString();
            office.AssertSaves(user == users[0], db);
        }
    }
}

public sealed record Bearer(int Subject, IReadOnlyList<SpendingGrant> Grants);

public sealed record SpendingGrant(string Department, int Limit);
