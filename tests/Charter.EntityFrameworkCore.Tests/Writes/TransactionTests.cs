using System.Data;
using Microsoft.EntityFrameworkCore.Storage;
using Npgsql;

namespace Charter.EntityFrameworkCore.Tests.Writes;

public class TransactionTests
{
    private const string Rules = """
        resource Chore { allow update if Project.Memberships.any(m => m.AccountId == user.Id) }
        resource Membership { allow create }
        """;

    [DatabaseTheory]
    public void Checks_see_what_the_transaction_of_the_app_has_written(Provider provider, bool commit)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me);
        using (var transaction = db.Database.BeginTransaction())
        {
            db.Add(new Membership { ProjectId = 2, AccountId = 1 });
            db.SaveChanges();
            db.Find<Chore>(3)!.Title = "ours";
            db.SaveChanges();
            if (commit)
            {
                transaction.Commit();
            }
        }

        Assert.Equal(commit ? "ours" : "", office.Stored<Chore>(3)!.Title);
    }

    [DatabaseTheory]
    public void A_refusal_leaves_the_transaction_of_the_app_usable(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me);
        using var transaction = db.Database.BeginTransaction();
        db.Find<Chore>(1)!.Title = "kept";
        db.SaveChanges();
        db.Find<Chore>(3)!.Title = "refused";

        office.Refused(db);
        transaction.Commit();

        Assert.Equal(("kept", ""), (office.Stored<Chore>(1)!.Title, office.Stored<Chore>(3)!.Title));
    }

    [DatabaseTheory]
    public void A_remembered_answer_does_not_survive_a_rollback(Provider provider, bool toSavepoint)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me, out var access);
        var chore = db.Find<Chore>(3)!;
        using var transaction = db.Database.BeginTransaction();
        transaction.CreateSavepoint("before");
        var membership = db.Add(new Membership { ProjectId = 2, AccountId = 1 });
        db.SaveChanges();
        membership.State = EntityState.Detached;
        Assert.True(access.Can("update", chore));

        if (toSavepoint)
        {
            transaction.RollbackToSavepoint("before");
        }
        else
        {
            transaction.Rollback();
        }

        Assert.False(access.Can("update", chore));
    }

    [DatabaseTheory]
    public void A_retrying_strategy_gets_past_a_passing_failure(Provider provider, bool duringCheck)
    {
        using var office = new Office(provider, Rules);
        var failure = new BeforeCommand(duringCheck ? "SELECT" : "UPDATE", () => throw new TimeoutException());
        var db = Retrying(office, provider, failure);
        db.Update(
            new Chore
            {
                Id = 1,
                ProjectId = 1,
                Title = "second try",
            }
        );

        Assert.Equal(1, db.SaveChanges());

        Assert.True(failure.HasRun);
        Assert.Equal("second try", office.Stored<Chore>(1)!.Title);
    }

    [DatabaseTheory]
    public void A_retried_transaction_is_checked_again(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var db = Retrying(office, provider, new BeforeCommand("UPDATE", () => throw new TimeoutException()));
        db.Find<Chore>(1)!.Title = "second try";
        var attempts = 0;

        Assert.Throws<AccessDeniedException>(() =>
            db
                .Database.CreateExecutionStrategy()
                .Execute(() =>
                {
                    if (++attempts == 2)
                    {
                        office.Unchecked(other => other.Set<Membership>().ExecuteDelete());
                    }

                    using var transaction = db.Database.BeginTransaction();
                    db.SaveChanges();
                    transaction.Commit();
                })
        );

        Assert.Equal(2, attempts);
        Assert.Equal("", office.Stored<Chore>(1)!.Title);
    }

    [PostgresFact]
    public void Under_repeatable_read_a_row_that_has_changed_is_not_written()
    {
        using var office = new Office(Provider.Postgres, Rules);
        var db = office.As(Office.Me);
        using var transaction = db.Database.BeginTransaction(IsolationLevel.RepeatableRead);
        db.Find<Chore>(1)!.Title = "raced";
        office.Unchecked(other =>
            other.Set<Chore>().ExecuteUpdate(set => set.SetProperty(chore => chore.ProjectId, 2))
        );

        var error = Record.Exception(() => db.SaveChanges());

        Assert.Equal(
            PostgresErrorCodes.SerializationFailure,
            Assert.IsType<PostgresException>(error?.GetBaseException()).SqlState
        );
        Assert.Equal("", office.Stored<Chore>(1)!.Title);
    }

    [PostgresFact]
    public async Task With_a_concurrency_token_a_row_that_has_changed_is_not_written()
    {
        using var office = new Office(Provider.Postgres, Rules, model =>
        {
            model.Entity<Chore>().Property<uint>("Version").IsRowVersion();
            model.GuardAll(reads: false);
        });
        var race = new Race(office, other => other.Find<Chore>(1)!.Title = "first");
        var db = race.As(Office.Me);
        db.Find<Chore>(1)!.Title = "second";

        await Assert.ThrowsAsync<DbUpdateConcurrencyException>(() => race.Run(() => db.SaveChangesAsync()));
        Assert.Equal("first", office.Stored<Chore>(1)!.Title);
    }

    private static SiteContext Retrying(Office office, Provider provider, BeforeCommand failure)
    {
        var db = office.Open(options =>
            _ =
                provider == Provider.Sqlite
                    ? options
                        .AddInterceptors(failure)
                        .UseSqlite(sqlite => sqlite.ExecutionStrategy(dependencies => new RetryOnTimeout(dependencies)))
                    : options
                        .AddInterceptors(failure)
                        .UseNpgsql(postgres => postgres.EnableRetryOnFailure(3, TimeSpan.Zero, null))
        );
        db.ActAs(Office.Me);
        return db;
    }

    private sealed class RetryOnTimeout(ExecutionStrategyDependencies dependencies)
        : ExecutionStrategy(dependencies, 3, TimeSpan.Zero)
    {
        protected override bool ShouldRetryOn(Exception exception) => exception is TimeoutException;
    }
}
