using Charter.Tests.Banking;
using Charter.TestSupport.Databases;

namespace Charter.Tests.Language;

[Collection(nameof(Bank))]
public class SubtypeTests(Bank bank)
{
    [DatabaseTheory]
    public void The_user_is_tested_and_read_as_a_subtype(Provider provider)
    {
        Assert.Equal("|1 2", bank.ReadableIf(provider, "user is Auditor a and a.Clearance >= Level"));
        Assert.Equal("|1 2", bank.ReadableIf(provider, "user is ICleared c and c.Clearance >= Level"));
        Assert.Equal("|3", bank.ReadableIf(provider, "user is Auditor a and a.IsSenior() and Org in a.Audited"));
        Assert.Equal("1|", bank.ReadableIf(provider, "user is not Auditor and Id == 1"));
    }

    [DatabaseTheory]
    public void So_is_a_related_object(Provider provider)
    {
        Assert.Equal("2|2", bank.ReadableIf(provider, "Keeper is Auditor k and k.Clearance >= Level"));
        Assert.Equal("2|2", bank.ReadableIf(provider, "Keeper is ICleared k and k.Clearance >= Level"));
        Assert.Equal("1 4|1 4", bank.ReadableIf(provider, "Keeper is not Auditor"));
        Assert.Equal("1 2 3|1 2 3", bank.ReadableIf(provider, "Keeper is Clerk"));
        Assert.Equal(
            "4|3 4",
            bank.ReadableIf(provider, "Keeper is Auditor k and k == user and Org in k.Audited or Id == 4")
        );
    }

    [Fact]
    public void An_explanation_shows_the_test_as_a_step_of_its_own()
    {
        var policy = Bank.Load("resource Wallet { allow read if user is Auditor a and a.Clearance >= Level }");

        var steps = policy.For(bank.Bea).Explain("read", bank.Wallets[2]).Rules[0].Steps[0].Steps;

        Assert.Equal(
            ["[holds] user is Auditor a", "[fails] a.Clearance >= Level"],
            steps.Select(step => step.ToString())
        );
    }

    [Fact]
    public void The_next_statement_is_not_taken_for_a_name()
    {
        var policy = Bank.Load(
            "role b { } role a { allow read on Wallet if user is Auditor title \"A\" "
                + "allow read on Org if user is Auditor includes b }"
        );

        Assert.Equal(("A", "b"), (policy.Roles[1].Title, policy.Roles[1].Includes[0].Name));
    }
}
