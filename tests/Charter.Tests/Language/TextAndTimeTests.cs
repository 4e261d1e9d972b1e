using System.Linq.Expressions;
using System.Security.Claims;
using Charter.Tests.Banking;
using Charter.TestSupport.Databases;

namespace Charter.Tests.Language;

[Collection(nameof(Bank))]
public class TextAndTimeTests(Bank bank)
{
    [DatabaseTheory]
    public void Text_tests_are_exact_and_have_no_wildcards(Provider provider)
    {
        Assert.Equal("1|", bank.ReadableIf(provider, "Path starts with user.Home"));
        Assert.Equal("2 3 4|1 2 3 4", bank.ReadableIf(provider, "not Path starts with user.Home"));
        Assert.Equal("3|", bank.ReadableIf(provider, "user.Home starts with Path"));
        Assert.Equal("2|2", bank.ReadableIf(provider, "Path ends with \"_😀\""));
        Assert.Equal("2|2", bank.ReadableIf(provider, "Path contains \"%\""));
        Assert.Equal(
            "|",
            bank.ReadableIf(provider, "Path contains \"a_n\" or Path ends with \"/A\" or Path starts with \"%\"")
        );
        Assert.Equal("1 2 3|1 2 3", bank.ReadableIf(provider, "Path ends with \"\""));
    }

    [DatabaseTheory]
    public void A_collection_contains_its_elements_and_not_their_parts(Provider provider) =>
        Assert.Equal("1|1", bank.ReadableIf(provider, "Tags contains \"gold\""));

    [Fact]
    public void A_text_test_of_claims_holds_for_any_of_them()
    {
        var policy = Policy
            .For<ClaimsUser>(user => user.Roles)
            .AddText("context Panel resource Panel { allow read if user.Claims.mail ends with \"@a.example\" }")
            .Build();

        Assert.True(Reads("x@b.example", "x@a.example"));
        Assert.False(Reads("x@A.example"));
        Assert.False(Reads());

        bool Reads(params string[] mails)
        {
            var identity = new ClaimsIdentity(mails.Select(mail => new Claim("mail", mail)), "test");
            return policy.For(new ClaimsUser(new ClaimsPrincipal(identity))).Can("read", "Panel");
        }
    }

    [DatabaseTheory]
    public void A_stored_length_of_time_moves_a_date(Provider provider)
    {
        Assert.Equal("1|1", bank.ReadableIf(provider, "now < GrantedAt + Lifetime"));
        Assert.Equal("1 3|1 3", bank.ReadableIf(provider, "now - Lifetime <= GrantedAt"));
        Assert.Equal("3|3", bank.ReadableIf(provider, "GrantedAt + Lifetime == now"));
        Assert.Equal("2 3 4|2 3 4", bank.ReadableIf(provider, "not now < GrantedAt + Lifetime"));
        Assert.Equal("1 2 3 4|", bank.ReadableIf(provider, "now < GrantedAt + user.Grace"));
    }

    [DatabaseTheory]
    public void Lambdas_mean_the_same(Provider provider)
    {
        var noon = new DateTime(2030, 6, 10, 12, 0, 0, DateTimeKind.Utc);

        Assert.Equal("1", Readable((wallet, user) => wallet.Path!.StartsWith(user.Home!, StringComparison.Ordinal)));
        Assert.Equal("2", Readable((wallet, user) => wallet.Path!.EndsWith("_😀", StringComparison.Ordinal)));
        Assert.Equal("2", Readable((wallet, user) => wallet.Path!.Contains("ANN", StringComparison.Ordinal)));
        Assert.Equal("1", Readable((wallet, user) => noon < wallet.GrantedAt + wallet.Lifetime));

        string Readable(Expression<Func<Wallet, Clerk, bool>> when) =>
            bank.Readable(provider, Bank.Builder().Allow("read", when).Build(), bank.Ann);
    }

    [Fact]
    public void A_sum_stops_at_the_ends_of_the_calendar()
    {
        var access = Bank.Load(
                "resource Wallet { allow read if now < GrantedAt + Lifetime and GrantedAt - Lifetime < now }"
            )
            .For(bank.Ann);

        Assert.True(
            access.Can("read", new Wallet { GrantedAt = bank.Wallets[0].GrantedAt, Lifetime = TimeSpan.MaxValue })
        );
    }
}
