namespace Charter.Explorer.Tests;

public class AskTests
{
    private const string Order = "/charter/ask?go=1&resource=Charter.Explorer.Tests.Order";
    private const string Rules = """
        context Till
        role clerk {
          allow read, update on Order if ClerkId == user.Id
          allow open on Till if user.Orders.any(o => o.Paid)
          allow print on Order if Length > 3
        }
        role boss { allow everything }
        resource Order { deny update if Paid }
        """;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task It_answers_for_the_named_user_whoever_asks(bool isPooled)
    {
        await using var app = await new ExploredApp { HasClerks = true, IsPooled = isPooled }.Start(Rules);

        Assert.Contains(
            "Allowed Because an allow rule holds. Roles: clerk",
            await app.Text($"{Order}&user=1&privilege=update&key=1")
        );
        Assert.Contains("Refused Because a deny rule holds.", await app.Text($"{Order}&user=1&privilege=update&key=2"));
        Assert.Contains("fails ClerkId == user .Id", await app.Text($"{Order}&user=2&privilege=read&key=1"));
        Assert.Contains("Allowed", await app.Text($"{Order}&user=2&roles=boss&privilege=read&key=1"));
        Assert.Contains("Refused Because no rule applies.", await app.Text($"{Order}&privilege=read&key=1"));
        Assert.Contains("Possible Some Order could qualify.", await app.Text($"{Order}&user=2&privilege=read"));
        Assert.Contains("Allowed", await app.Text("/charter/ask?go=1&resource=Till&user=1&privilege=open"));
        Assert.Contains("Refused", await app.Text("/charter/ask?go=1&resource=Till&user=2&privilege=open"));
        Assert.Contains(
            ">Refused<",
            await app.As(new TestUser("1")).GetStringAsync($"{Order}&user=2&privilege=read&key=1")
        );
        Assert.Contains("Nothing has been refused yet.", await app.Text("/charter/refusals"));
    }

    [Fact]
    public async Task It_shows_the_SQL_or_why_there_is_none()
    {
        await using var app = await new ExploredApp { HasClerks = true }.Start(Rules);

        Assert.Matches(
            """The filter in SQL \.param set (@\w+) 2 SELECT .* WHERE "o"."ClerkId" = \1 AND NOT \("o"."Paid"\) $""",
            await app.Text($"{Order}&user=2&privilege=update")
        );
        Assert.Matches("There is no filter .*Length", await app.Text($"{Order}&user=2&privilege=print&key=1"));
    }

    [Fact]
    public async Task The_built_in_user_takes_roles_and_claims_from_the_form()
    {
        await using var app = await new ExploredApp().Start(
            "role clerk { allow read on Memo if Tenant == user.Claims.tenant }"
        );
        const string Question =
            "/charter/ask?go=1&resource=Charter.Explorer.Tests.Memo&privilege=read&key=1&user=a&roles=clerk&claims=";

        Assert.Matches("Allowed .* The filter in LINQ", await app.Text($"{Question}tenant%3D7"));
        Assert.Contains("Refused", await app.Text($"{Question}tenant%3D8"));
        Assert.Contains("Write the claim 'tenant' as name=value.", await app.Text($"{Question}tenant"));
    }

    [Fact]
    public async Task A_bad_question_is_told_what_is_wrong()
    {
        await using var app = await new ExploredApp { HasClerks = true }.Start(Rules);
        (string Url, string Message)[] cases =
        [
            ($"{Order}&privilege=read&key=9", "There is no Order with the key '9'."),
            ($"{Order}&privilege=read&key=nine", "There is no Order with the key 'nine'."),
            ($"{Order}&privilege=read&user=9", "There is no Clerk with the id '9'."),
            ($"{Order}&privilege=read&user=1&roles=chief", "The policy has no role 'chief'."),
            ($"{Order}&privilege=read&roles=boss", "A visitor has no roles"),
            ($"{Order}&privilege=raed", "The policy never names the privilege 'raed'."),
            ($"{Order}&privilege=%20", "Name a privilege."),
            ("/charter/ask?go=1&privilege=read&resource=System.String", "Choose a resource."),
            ("/charter/ask?go=1&privilege=open&resource=Till&key=1", "Till is a context"),
        ];

        foreach (var (url, message) in cases)
        {
            Assert.Contains(message, await app.Text(url));
        }
    }
}
