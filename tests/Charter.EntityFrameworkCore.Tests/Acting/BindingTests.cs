namespace Charter.EntityFrameworkCore.Tests.Acting;

public class BindingTests
{
    private const string Rules = """
        role guest { allow read on Expense if Amount == 20 }
        role member { allow read, update, delete on Expense if TenantId == user.TenantId }
        """;

    [DatabaseTheory]
    public void With_nobody_bound_a_guarded_operation_says_how_to_bind(Provider provider)
    {
        using var office = new Office(provider, Rules, model => model.Entity<Expense>().Guarded(reads: true));

        Assert.All<Func<DbContext, object?>>(
            [
                db => db.Set<Expense>().ToList(),
                db => db.Find<Expense>(1),
                db => db.Set<Department>().Include(department => department.Expenses).ToList(),
                db => db.Set<Department>().Count(department => department.Expenses.Any()),
                db => db.Set<Expense>().ExecuteDelete(),
                db => db.Add(new Expense { Id = 9, DepartmentId = 1 }).Context.SaveChanges(),
            ],
            operation =>
                Assert.Contains(
                    "ActAs",
                    Assert.Throws<InvalidOperationException>(() => operation(office.Open())).Message,
                    StringComparison.Ordinal
                )
        );
        Assert.Empty(office.Commands.Texts);
    }

    [DatabaseTheory]
    public void With_nobody_bound_whatever_is_not_guarded_works(Provider provider)
    {
        using var office = new Office(provider, Rules, model => model.Entity<Expense>().Guarded());
        var db = office.Open();
        db.Find<Department>(1)!.Name = "renamed";

        Assert.Equal(3, db.Set<Expense>().ToList().Count);
        Assert.Equal(1, db.SaveChanges());
    }

    [DatabaseTheory]
    public void Null_is_the_anonymous_visitor(Provider provider)
    {
        using var office = new Office(provider, Rules, Office.GuardReads);
        var db = office.As(null);

        Assert.Single(db.Set<Expense>()).Note = "visited";

        Assert.Equal(RefusalReason.NoRule, Assert.Single(office.Refused(db)).Reason);
    }

    [DatabaseTheory]
    public void A_context_is_bound_once(Provider provider)
    {
        using var office = new Office(provider, Rules, Office.GuardReads);
        SiteContext mine = office.As(Office.Me),
            visitors = office.As(null);

        Assert.Throws<InvalidOperationException>(() => mine.ActAs(Office.Other));
        Assert.Throws<InvalidOperationException>(() => mine.ActAs(null));
        Assert.Throws<InvalidOperationException>(() => visitors.ActAs(Office.Me));
        Assert.Equal(40, mine.Set<Expense>().Sum(expense => expense.Amount));
        Assert.Equal(20, visitors.Set<Expense>().Sum(expense => expense.Amount));
    }

    [DatabaseTheory]
    public void Binding_the_same_user_again_is_harmless(Provider provider)
    {
        using var office = new Office(provider, Rules, Office.GuardReads);
        var me = Office.Me;
        var db = office.As(me);

        Assert.True(db.ActAs(me).Can("update", db.Find<Expense>(1)!));
    }

    [DatabaseTheory]
    public void A_user_of_the_wrong_type_is_an_error(Provider provider)
    {
        using var office = new Office(provider, Rules, Office.GuardReads);

        Assert.Contains(
            nameof(Account),
            Assert.ThrowsAny<Exception>(() => office.Open().ActAs(new Department())).Message,
            StringComparison.Ordinal
        );
    }

    [DatabaseTheory]
    public void A_context_without_a_policy_says_how_to_give_it_one(Provider provider)
    {
        using var database = TestDatabase.Create(provider);
        using var db = new DbContext(database.Options<DbContext>());

        Assert.Contains(
            "UseCharter",
            Assert.Throws<InvalidOperationException>(() => db.ActAs(Office.Me)).Message,
            StringComparison.Ordinal
        );
    }

    [DatabaseTheory]
    public void A_guarded_model_without_a_policy_does_not_run_unguarded(Provider provider)
    {
        using var database = TestDatabase.Create(provider);
        using var db = new ForgetfulContext(database.Options<ForgetfulContext>());

        var error = Assert.Throws<InvalidOperationException>(() =>
        {
            db.Database.EnsureCreated();
            db.Add(new Room { Id = 1 });
            db.SaveChanges();
        });

        Assert.Contains("UseCharter", error.Message, StringComparison.Ordinal);
    }

    private sealed class ForgetfulContext(DbContextOptions options) : DbContext(options)
    {
        protected override void OnModelCreating(ModelBuilder modelBuilder) =>
            modelBuilder.Entity<Room>().Guarded(reads: true);
    }
}
