using Charter.Tests.Banking;
using Charter.TestSupport.Databases;
using Microsoft.EntityFrameworkCore;

namespace Charter.Tests.Language;

[Collection(nameof(Bank))]
public class ContextOverClassTests(Bank bank)
{
    private static readonly Policy<Clerk> Labels = Bank.Load(
        """
        context WalletLabel on Wallet
        context Panel
        resource Wallet { allow read if Level >= 2  deny everything if Level == 3 }
        resource WalletLabel {
          relation mine = Keeper == user
          allow read, delete if mine
          allow update(Path) if mine and can read this
        }
        """
    );

    [DatabaseTheory]
    public void The_context_and_its_class_each_have_their_own_rules(Provider provider)
    {
        Assert.Equal("2 4", bank.Readable(provider, Labels, bank.Bea));
        Assert.Equal("2 3", bank.Readable(provider, Labels, bank.Bea, access => access.In("wallet_label")));
        Assert.False(Labels.For(bank.Bea).Can("delete", bank.Wallets[1]));
    }

    [Fact]
    public void Can_this_asks_the_rules_of_the_class()
    {
        var labels = Labels.For(bank.Bea).In("WalletLabel");

        Assert.Equal([false, true, false, false], labels.CanEach("update", bank.Wallets));
        Assert.Equal(["Path"], labels.ChangeableMembers(bank.Wallets[1]));
        Assert.True(labels.Is("mine", bank.Wallets[1]));
    }

    [Fact]
    public void Without_a_record_it_answers_as_any_resource_does()
    {
        var access = Labels.For(bank.Bea);

        Assert.False(access.Can("delete", "WalletLabel"));
        Assert.True(access.In("WalletLabel").CanSome<Wallet>("delete"));
        Assert.False(access.CanSome<Wallet>("delete"));
    }

    [Fact]
    public void A_refusal_names_the_context()
    {
        var denied = Assert.Throws<AccessDeniedException>(() =>
            Labels.For(bank.Ann).In("WalletLabel").Demand("delete", bank.Wallets[1])
        );

        Assert.Equal(("WalletLabel", typeof(Wallet)), (denied.Refusals[0].Resource, denied.Refusals[0].ResourceType));
    }

    [Fact]
    public void Rules_on_every_resource_hold_there_too()
    {
        var policy = Bank.Load("context WalletLabel on Wallet resource * { allow everything deny read if Level > 2 }");

        Assert.Equal([true, true, false, false], policy.For(bank.Ann).In("WalletLabel").CanEach("read", bank.Wallets));
    }

    [DatabaseTheory]
    public void The_builder_declares_one_over_an_interface(Provider provider)
    {
        var policy = Bank.Builder()
            .Context<ICleared>("Badge")
            .Role("anyone", role => role.AllowOn("read", "Badge", "Clearance > 1"))
            .Build();
        using var db = bank.Open(provider, policy);

        Assert.Equal(
            [2],
            db.Set<Auditor>().Permitted(db.ActAs(null).In("Badge"), "read").Select(auditor => auditor.Id)
        );
    }

    [Fact]
    public void Another_class_or_name_is_refused()
    {
        var access = Labels.For(bank.Ann);

        Assert.Contains(
            "is over Wallet",
            Assert.Throws<ArgumentException>(() => access.In("WalletLabel").Can("read", bank.Ann)).Message
        );
        Assert.All(["Panel", "Wallet", "Nothing"], name => Assert.Throws<ArgumentException>(() => access.In(name)));
    }

    [Fact]
    public void Saves_cannot_be_put_under_its_rules()
    {
        using var db = bank.Open(Provider.Sqlite, Labels);

        Assert.Throws<InvalidOperationException>(() => db.ActAs(Labels.For(bank.Bea).In("WalletLabel")));
    }
}
