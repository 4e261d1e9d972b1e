using Charter.Tests.Banking;
using Charter.TestSupport.Databases;

namespace Charter.Tests.Language;

[Collection(nameof(Bank))]
public class ParameterTests(Bank bank)
{
    private const string Relations = """
        resource Org {
          relation holds(right: Right) = Grants.any(g => g.ClerkId == user.Id and g.Right == right)
          relation holds_either(a: Right, b: Right) = holds(a) or holds(b)
        }
        resource Wallet { relation between(least: int, most: long) = Level >= least and Level <= most }
        resource * { relation at_home(home: string) = user.Home == home }
        """;

    [DatabaseTheory]
    public void A_relation_means_its_body_with_the_arguments_in_place(Provider provider)
    {
        Assert.Equal("1 2|", bank.ReadableIf(provider, "holds(Right.Pay) of Org", Relations));
        Assert.Equal("3|1 2", bank.ReadableIf(provider, "holds(\"view\") of Org", Relations));
        Assert.Equal("1 2 3|1 2", bank.ReadableIf(provider, "holds_either(Right.Pay, Right.View) of Org", Relations));
        Assert.Equal(
            "1 2|",
            bank.ReadableIf(provider, "holds(Right.Pay) of Org and not holds(Right.View) of Org", Relations)
        );
        Assert.Equal("2 3|", bank.ReadableIf(provider, "between(2, 3) and at_home(\"/ann/\")", Relations));
    }

    [Fact]
    public void Nothing_of_a_parameter_is_left_at_run_time()
    {
        const string Called =
            "relation r(right: Right, n: int) = right == Right.View or (n in [1, 2] "
            + "and Org.Grants.any(g => g.Right == right))";

        Assert.Equal(
            Plan("allow read if Org.Grants.any(g => g.Right == Right.Pay)"),
            Plan(Called + " allow read if r(Right.Pay, 2)")
        );

        object Plan(string rules) =>
            Bank.Load($"resource Wallet {{ {rules} }}").For(bank.Ann).Roles.Plan("read", typeof(Wallet)).Condition;
    }

    [DatabaseTheory]
    public void A_relation_from_code_takes_an_argument(Provider provider)
    {
        var policy = Bank.Builder()
            .AddText(
                "resource Org { relation holds(right: Right) } resource Wallet { "
                    + "allow read if holds(Right.Pay) of Org and multiple(2) }"
            )
            .Relation<Org, Right>("holds", (org, user, right) =>
                org.Grants.Any(g => g.ClerkId == user.Id && g.Right == right)
            )
            .Relation<Wallet, int>("multiple", (wallet, user, n) => wallet.Level % n == 0)
            .Build();

        Assert.Equal("2", bank.Readable(provider, policy, bank.Ann));
    }

    [Fact]
    public void Unrelated_resources_may_differ_in_their_parameters()
    {
        var policy = Bank.Load(
            "resource Org { relation r(right: Right) = true } resource Wallet { relation r(n: int) = Id == n "
                + "allow read if r(1) and r(Right.Pay) of Org }"
        );

        Assert.Equal("1", Bank.Ids(bank.Wallets.Where(wallet => policy.For(bank.Ann).Can("read", wallet))));
    }

    [Fact]
    public void Is_cannot_ask_a_relation_that_takes_arguments() =>
        Assert.Contains(
            "takes arguments",
            Assert
                .Throws<ArgumentException>(() => Bank.Load(Relations).For(bank.Ann).Is("between", bank.Wallets[0]))
                .Message
        );
}
