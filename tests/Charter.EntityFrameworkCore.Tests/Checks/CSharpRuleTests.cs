using System.Linq.Expressions;

namespace Charter.EntityFrameworkCore.Tests.Checks;

/// <summary>Rules written as lambdas are as safe from half-loaded data as those in a file.</summary>
public class CSharpRuleTests
{
    private static readonly (Expression<Func<Expense, Account, bool>> Condition, int[] Allowed)[] Conditions =
    [
        ((expense, user) => expense.Owner == user, [1]),
        ((expense, user) => expense.Department.Name == user.Unit, [1, 3]),
        ((expense, user) => expense.Department.Name == user.Department!.Name, [1, 3]),
        ((expense, user) => !expense.Tags.Any(tag => tag.OwnerId == user.Id), [3]),
        ((expense, user) => user.Department!.Expenses.Contains(expense), [1, 3]),
        ((expense, _) => expense.Tags.Count == 0, [3]),
        ((expense, _) => expense.Department.Expenses.Count(other => other.Amount > 5) < 2, [2]),
        ((expense, _) => !expense.Department.Name.StartsWith("op"), [2]),
        ((expense, user) => expense.Amount > user.Department!.Expenses.Sum(other => other.Amount) - 15, [3]),
    ];

    [DatabaseTheory]
    public void A_lambda_gives_one_answer_in_checks_and_guarded_reads(Provider provider)
    {
        using var office = new Office(provider, "", Office.GuardReads);
        var bare = office.Unchecked(db => db.Set<Expense>().AsNoTracking().OrderBy(expense => expense.Id).ToList());

        Assert.All(Conditions, rule =>
        {
            var policy = Policy.For<Account>(account => account.Roles).Allow("read", rule.Condition).Build();
            var db = office.Open(options => options.UseCharter(policy));
            var access = db.ActAs(Office.Me);
            Assert.Equal(rule.Allowed, db.Set<Expense>().Select(expense => expense.Id).OrderBy(id => id).ToList());
            Assert.Equal(
                rule.Allowed,
                bare.Where(expense => access.Can("read", expense)).Select(expense => expense.Id)
            );
        });
    }

    [DatabaseTheory]
    public void A_lambda_gives_that_answer_in_guarded_saves_too(Provider provider)
    {
        using var office = new Office(provider, "");

        Assert.All(Conditions, rule =>
        {
            var policy = Policy.For<Account>(account => account.Roles).Allow("update", rule.Condition).Build();
            var db = office.Open(options => options.UseCharter(policy));
            db.ActAs(Office.Me);
            db.Set<Expense>().ToList().ForEach(expense => expense.Note = "changed");
            Assert.Equal(
                Enumerable.Range(1, 3).Except(rule.Allowed).Select(id => $"{id}"),
                office.Refused(db).Select(refusal => $"{refusal.Key}").Order()
            );
        });
    }

    [DatabaseTheory]
    public void A_relation_in_plain_code_guards_saves_and_stops_lists(Provider provider)
    {
        using var office = new Office(provider, "");
        var policy = Policy
            .For<Account>(account => account.Roles)
            .AddText("resource Expense { relation modest  allow update if modest }")
            .CodeRelation<Expense>("modest", (expense, _) => expense.Amount < 15)
            .Build();
        var db = office.Open(options => options.UseCharter(policy));
        var access = db.ActAs(Office.Me);
        var expense = db.Find<Expense>(1)!;

        Assert.Contains(
            "modest",
            Assert
                .Throws<UntranslatableRuleException>(() => db.Set<Expense>().Permitted(access, "update").ToList())
                .Message,
            StringComparison.Ordinal
        );
        Assert.Throws<AccessDeniedException>(() =>
            db.Set<Expense>().ExecuteUpdate(set => set.SetProperty(row => row.Amount, 99))
        );
        expense.Amount = 14;
        Assert.Equal(1, db.SaveChanges());
        expense.Amount = 15;
        office.Refused(db);
    }
}
