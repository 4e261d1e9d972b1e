using System.Security.Claims;
using Charter.Lowering;

namespace Charter.Tests.Checks;

public class TokenClaimTests
{
    private const string Access = """
        { "shop": { "roles": ["clerk", "buyer"], "level": 3, "active": true, "boss": null },
          "my.app": { "roles": ["viewer"] },
          "teams": [{ "id": 7 }, { "id": 8 }] }
        """;

    private static readonly ClaimsUser User = With(
        new("access", Access),
        new("https://shop.example/meta", """{ "plan": "gold" }"""),
        new("broken", """{ "plan": "gold" """),
        new("list", """["a", "b"]""", "JSON_ARRAY"),
        new("scope", "openid  readonly"),
        new("title", "head clerk")
    );

    [Theory]
    [InlineData("\"buyer\" in user.Claims.access.shop.roles", true)]
    [InlineData("\"viewer\" in user.Claims.access.shop.roles", false)]
    [InlineData("user.Claims.access.shop.roles.all(name => name in [\"clerk\", \"buyer\"])", true)]
    [InlineData("\"viewer\" in user.Claims.access.\"my.app\".roles", true)]
    [InlineData("user.Claims.access.shop.level > 2 and user.Claims.access.shop.active", true)]
    [InlineData("user.Claims.access.shop.boss == null and user.Claims.access.shop != null", true)]
    [InlineData("user.Claims.access.teams.id == TeamId", true)]
    [InlineData("user.Claims.\"https://shop.example/meta\".plan == \"gold\"", true)]
    [InlineData("user.Claims.broken.plan != null or user.Claims.title.plan != null", false)]
    [InlineData("\"b\" in user.Claims.list", true)]
    [InlineData("\"readonly\" in user.Claims.scope and user.Claims.scope == \"openid  readonly\"", true)]
    [InlineData("\"read\" in user.Claims.scope or \"clerk\" in user.Claims.title", false)]
    public void A_rule_reads_into_json_and_scopes(string condition, bool expected)
    {
        var access = Policy
            .For<ClaimsUser>(user => user.Roles)
            .AddTypes(typeof(Shelf))
            .AddText($"role anyone {{ allow read on Shelf if {condition} }}")
            .Build()
            .For(User);

        Assert.Equal(expected, access.Can("read", new Shelf(8)));
        Assert.Equal(expected, new[] { new Shelf(8) }.AsQueryable().Permitted(access, "read").Any());
    }

    [Fact]
    public void A_claim_that_has_the_name_comes_before_its_counterpart()
    {
        var user = With(new("sub", "outside"), new(ClaimTypes.NameIdentifier, "5"), new(ClaimTypes.Email, "a@b"));

        Assert.Equal(["outside"], user.Claims("sub"));
        Assert.Equal(["5"], user.Claims(ClaimTypes.NameIdentifier));
        Assert.Equal(["a@b"], user.Claims("email"));
    }

    [Fact]
    public void A_name_is_looked_up_once() =>
        Assert.Same(User.Claims("access.teams.id"), User.Claims("access.teams.id"));

    [Theory]
    [InlineData("7")]
    [InlineData("007")]
    [InlineData("-7")]
    [InlineData("7.0")]
    [InlineData("7.5")]
    [InlineData(" 7")]
    [InlineData("")]
    [InlineData("٧")]
    [InlineData("2147483648")]
    [InlineData("9223372036854775807")]
    [InlineData("9223372036854775808")]
    [InlineData("6F9619FF8B86D011B42D00C04FC964FF")]
    public void A_compiled_check_converts_a_claim_as_the_interpreter_does(string text)
    {
        Assert.Equal(Scalars.Convert(text, typeof(int)), ClaimParsers.ToInt32(text));
        Assert.Equal(Scalars.Convert(text, typeof(long)), ClaimParsers.ToInt64(text));
        Assert.Equal(Scalars.Convert(text, typeof(Guid)), ClaimParsers.ToGuid(text));
    }

    [Fact]
    public void A_check_that_compares_claims_with_numbers_allocates_nothing()
    {
        var access = Policy
            .For<ClaimsUser>(user => user.Roles)
            .AddTypes(typeof(Shelf))
            .AddText(
                "role anyone { allow read on Shelf if TeamId == user.Id and TeamId in user.Claims.access.teams.id }"
            )
            .Build()
            .For(With(new("sub", "8"), new("access", Access)));
        var shelf = new Shelf(8);
        Assert.True(access.Can("read", shelf));

        var before = GC.GetAllocatedBytesForCurrentThread();
        var allowed = access.Can("read", shelf);
        var allocated = GC.GetAllocatedBytesForCurrentThread() - before;

        Assert.Equal((true, 0), (allowed, allocated));
    }

    private static ClaimsUser With(params Claim[] claims) =>
        new(new ClaimsPrincipal(new ClaimsIdentity(claims, "test")));

    public sealed record Shelf(int TeamId);
}
