using Charter.Tests.Banking;
using Charter.TestSupport.Databases;
using Microsoft.EntityFrameworkCore;

namespace Charter.Tests.Language;

[Collection(nameof(Bank))]
public class InputTests(Bank bank)
{
    private static readonly Policy<Clerk> Payments = Bank.Load(
        """
        input payment: Payment
        resource Wallet {
          allow read, update if payment.Amount <= Limit
          deny read, update if payment.IsLarge()
          allow pay if Org.Grants.any(g => g.ClerkId == user.Id and payment.Amount <= g.Ceiling)
          allow peek if Level == 1 or payment.Amount <= Limit
          allow count
        }
        """
    );

    [DatabaseTheory]
    public void Checks_and_lists_see_the_input(Provider provider)
    {
        Assert.Equal("3 4", bank.Readable(provider, Payments, bank.Ann, access => access.With(new Payment(250))));
        Assert.Equal("4", bank.Readable(provider, Payments, bank.Ann, access => access.With(new Payment(400))));
    }

    [Fact]
    public void With_leaves_the_first_access_unchanged_and_the_latest_value_wins()
    {
        var plain = Payments.For(bank.Ann);
        var small = plain.With(new Payment(1));
        var large = small.With("of no input's type").With(new Payment(999));

        Assert.True(small.Can("read", bank.Wallets[0]));
        Assert.False(large.Can("read", bank.Wallets[0]));
        Assert.Throws<MissingInputException>(() => plain.Can("read", bank.Wallets[0]));
    }

    [DatabaseTheory]
    public void It_reaches_sql_as_a_parameter(Provider provider)
    {
        using var db = bank.Open(provider, Payments);
        var access = db.ActAs(bank.Ann);
        using var lifted = db.Unchecked("to see one filter");

        string Statement(decimal amount)
        {
            var sql = db.Set<Wallet>().Permitted(access.With(new Payment(amount)), "read").ToQueryString();
            return sql[sql.IndexOf("SELECT", StringComparison.Ordinal)..];
        }

        Assert.Equal(Statement(123), Statement(456));
    }

    [DatabaseTheory]
    public void A_decision_that_needs_a_missing_input_throws_and_names_it(Provider provider)
    {
        using var db = bank.Open(provider, Payments);
        var wallet = bank.Wallets[1];

        Assert.All([Payments.For(bank.Ann), db.ActAs(bank.Ann)], access =>
        {
            var error = Assert.Throws<MissingInputException>(() => access.Can("pay", wallet));
            Assert.Equal(("payment", typeof(Payment)), (error.Name, error.InputType));
            Assert.Contains("allow pay if", error.Message);
            Assert.Throws<MissingInputException>(() => access.Demand("peek", wallet));
            Assert.Throws<MissingInputException>(() => access.CanEach("read", [wallet]));
        });
        Assert.Throws<MissingInputException>(() => db.Set<Wallet>().ToList());
    }

    [DatabaseTheory]
    public void One_that_does_not_need_it_is_answered(Provider provider)
    {
        using var db = bank.Open(provider, Payments);

        Assert.All([Payments.For(bank.Ann), db.ActAs(bank.Ann)], access =>
        {
            Assert.True(access.Can("count", bank.Wallets[1]));
            Assert.True(access.Can("peek", bank.Wallets[0]));
            Assert.Equal(RefusalReason.ConditionFailed, access.Explain("pay", bank.Wallets[3]).Reason);
            Assert.True(access.CanSome<Wallet>("read"));
            Assert.False(access.With(new Payment(5_000)).CanSome<Wallet>("read"));
        });
    }

    [Fact]
    public void A_deny_is_not_switched_off_by_leaving_the_input_out()
    {
        var policy = Bank.Builder()
            .Input<bool>("weak")
            .AddText("context Panel role anyone { allow everything deny read on * if weak }")
            .Build();
        var access = policy.For(null);

        Assert.Throws<MissingInputException>(() => access.Can("read", "Panel"));
        Assert.Throws<MissingInputException>(() => access.Can("read", bank.Wallets[0]));
        Assert.False(access.With(true).Can("read", "Panel"));
        Assert.True(access.With(false).Can("read", bank.Wallets[0]));
    }

    [DatabaseTheory]
    public void An_answer_for_one_input_is_not_kept_for_another(Provider provider)
    {
        using var db = bank.Open(provider, Payments);
        var access = db.ActAs(Payments.For(bank.Ann).With(new Payment(1)));
        var wallet = db.Find<Wallet>(1)!;

        Assert.True(access.With(new Payment(500)).Can("pay", wallet));
        Assert.False(access.With(new Payment(501)).Can("pay", wallet));
    }

    [DatabaseTheory]
    public void Guarded_reads_and_saves_see_the_input_that_ActAs_was_last_given(Provider provider)
    {
        using var db = bank.Open(provider, Payments);
        using var rolledBack = db.Database.BeginTransaction();
        var access = db.ActAs(bank.Ann);

        db.ActAs(access.With(new Payment(250)));
        Assert.Equal("3 4", Bank.Ids(db.Set<Wallet>()));
        db.Find<Wallet>(3)!.Path = "/paid";

        db.ActAs(access.With(new Payment(350)));
        Assert.Throws<AccessDeniedException>(() => db.SaveChanges());

        db.ActAs(access.With(new Payment(300)));
        Assert.Equal(1, db.SaveChanges());
    }

    [DatabaseTheory]
    public void A_save_that_needs_a_missing_input_writes_nothing(Provider provider)
    {
        using var db = bank.Open(provider, Payments);
        db.ActAs(bank.Ann);
        db.Attach(new Wallet { Id = 4 }).Entity.Path = "/paid";

        Assert.Throws<MissingInputException>(() => db.SaveChanges());
        Assert.Throws<MissingInputException>(() =>
            db.Set<Wallet>().ExecuteUpdate(set => set.SetProperty(wallet => wallet.Path, "/paid"))
        );
    }

    [DatabaseTheory]
    public void A_relation_from_code_gets_it_as_an_argument(Provider provider)
    {
        var policy = Bank.Builder()
            .Input<Payment>("payment")
            .Relation<Wallet, Payment>("covers", (wallet, user, payment) => wallet.Level * 100 >= (int)payment.Amount)
            .Role("anyone", role => role.AllowOn("read", "Wallet", "covers(payment)"))
            .Build();

        Assert.Equal("3 4", bank.Readable(provider, policy, bank.Ann, access => access.With(new Payment(250))));
    }
}
