using System.Security.Claims;
using System.Text.Json;
using Microsoft.IdentityModel.JsonWebTokens;

namespace Charter.AspNetCore.Tests.Users;

public class TokenTests
{
    private const string Dashboard = """
        context Dashboard
        role anyone { allow read on Dashboard }
        role suspended { deny read on Dashboard }

        """;

    private static readonly Dictionary<string, (string? RoleClaim, string Condition, string Payload)> Providers = new()
    {
        ["Entra ID"] = (
            null,
            """OwnerId == user.Claims.oid and user.Claims.tid == "desk" and "talks.read" in user.Claims.scp""",
            """{ "sub": "pairwise", "oid": "1", "tid": "desk", "scp": "openid talks.read", "roles": [ROLES] }"""
        ),
        ["Keycloak"] = (
            "realm_access.roles",
            """OwnerId == user.Id and "viewer" in user.Claims.resource_access."talks-api".roles""",
            """
            { "sub": "1", "scope": "openid email", "realm_access": { "roles": ["offline_access", ROLES] },
              "resource_access": { "talks-api": { "roles": ["viewer"] } } }
            """
        ),
        ["Auth0"] = (
            "https://talks.example/roles",
            """OwnerId == user.Claims."https://talks.example/app".id and "read:talks" in user.Claims.permissions""",
            """
            { "sub": "auth0|abc", "https://talks.example/roles": [ROLES], "https://talks.example/app": { "id": 1 },
              "permissions": ["read:talks"] }
            """
        ),
        ["Cognito"] = (
            "cognito:groups",
            """OwnerId == user.Id and "talks/read" in user.Claims.scope and user.Claims."custom:level" > 2""",
            """{ "sub": "1", "cognito:groups": [ROLES], "scope": "openid talks/read", "custom:level": "3" }"""
        ),
    };

    [Theory]
    [InlineData("Entra ID", true)]
    [InlineData("Entra ID", false)]
    [InlineData("Keycloak", true)]
    [InlineData("Keycloak", false)]
    [InlineData("Auth0", true)]
    [InlineData("Auth0", false)]
    [InlineData("Cognito", true)]
    [InlineData("Cognito", false)]
    public async Task A_providers_token_needs_one_option_at_most(string provider, bool mapsClaims)
    {
        var (roleClaim, condition, payload) = Providers[provider];
        await using var app = await Start(
            $"edition 2 context Dashboard role member {{ allow read on Talk if {condition} }} "
                + "role suspended { deny read on Talk }",
            mapsClaims,
            roleClaim
        );

        app.Bearing(payload.Replace("ROLES", "\"member\""));
        Assert.Equal(["one", "403"], [await app.Text("GET /talks/1"), await app.Text("GET /talks/3")]);
        Assert.Equal(
            403,
            await app.Bearing(payload.Replace("ROLES", "\"member\", \"suspended\"")).Status("GET /talks/1")
        );
        Assert.Equal(403, await app.Bearing(payload.Replace("ROLES", "\"other\"")).Status("GET /talks/1"));
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(1, false)]
    [InlineData(2, true)]
    [InlineData(2, false)]
    public async Task A_deny_finds_a_claim_under_either_name_and_a_scope_among_others(int edition, bool mapsClaims)
    {
        string[] names = ["email", "tid", "oid", "sub", "acr", "amr", "upn", "scp"];
        var mapped = names.Select(name => $"\"{JsonWebTokenHandler.DefaultInboundClaimTypeMap[name]}\"");
        var denies = names
            .Select(name => $"user.Claims.{name} == \"short\"")
            .Concat(mapped.Select(name => $"user.Claims.{name} == \"long\""))
            .Append("\"readonly\" in user.Claims.scope or \"readonly\" in user.Claims.scp")
            .Append("user.Claims.scope == \"the whole\"");
        await using var app = await Start(
            $"edition {edition} {Dashboard} resource Dashboard {{ deny read if {string.Join(" or ", denies)} }}",
            mapsClaims
        );

        foreach (var name in names)
        {
            Assert.Equal(
                (name, 200, 403, 403),
                (name, await With(name, "other"), await With(name, "short"), await With(name, "long"))
            );
        }

        Assert.Equal((403, 403), (await With("scope", "openid readonly"), await With("scp", "readonly openid")));
        Assert.Equal((403, 200), (await With("scope", "the whole"), await With("scope", "openid readonlyish")));

        Task<int> With(string name, string value) => app.Bearing($$"""{ "{{name}}": "{{value}}" }""").Status("GET /");
    }

    [Fact]
    public async Task Every_claim_that_the_handler_renames_keeps_its_name()
    {
        await using var app = await Start(Dashboard, mapsClaims: true);
        var names = JsonWebTokenHandler.DefaultInboundClaimTypeMap.Keys.Where(name => name != "actort").ToList();

        app.Bearing(JsonSerializer.Serialize(names.ToDictionary(name => name)));

        foreach (var name in names)
        {
            Assert.Equal(name, await app.Text($"GET /claims/{name}"));
        }
    }

    [Theory]
    [InlineData(2, "role", 403)]
    [InlineData(2, "roles", 403)]
    [InlineData(1, "roles", 200)]
    public async Task Roles_that_are_not_mapped_count_in_edition_2_and_are_warned_of_before(
        int edition,
        string claim,
        int status
    )
    {
        await using var app = await Start($"edition {edition} {Dashboard}", mapsClaims: false);

        app.Bearing($$"""{ "sub": "1", "{{claim}}": "suspended" }""");

        Assert.Equal((status, status), (await app.Status("GET /"), await app.Status("GET /")));
        Assert.Equal(
            edition == 1 ? 1 : 0,
            app.Log["EditionWarning"].Count(entry => entry.Message.StartsWith("CHR1201", StringComparison.Ordinal))
        );
    }

    [Theory]
    [InlineData(true, "groups", null)]
    [InlineData(false, "groups", null)]
    [InlineData(true, null, "groups")]
    [InlineData(false, null, "groups")]
    public async Task An_app_that_names_its_role_claim_gets_roles_from_that_alone(
        bool mapsClaims,
        string? option,
        string? roleClaimType
    )
    {
        await using var app = await Start($"edition 2 {Dashboard}", mapsClaims, option, roleClaimType);

        Assert.Equal(200, await app.Bearing("""{ "roles": ["suspended"] }""").Status("GET /"));
        Assert.Equal(403, await app.Bearing("""{ "groups": ["suspended"] }""").Status("GET /"));
    }

    [Fact]
    public async Task The_option_also_gives_the_roles_of_the_apps_own_user_type()
    {
        await using var app = await new TestApp
        {
            Policy = Dashboard,
            Charter = services => services.AddCharter<Talk>("app.charter", (_, _) => Task.FromResult<Talk?>(new())),
            Options = options => options.RoleClaims = ["realm_access.roles"],
            Services = services => services.AddAuthentication("Bearer").AddTokens(),
        }.Start(app => app.MapGet("/", () => "").Guard("read", "Dashboard"));

        Assert.Equal(200, await app.Bearing("""{ "realm_access": { "roles": [] } }""").Status("GET /"));
        Assert.Equal(403, await app.Bearing("""{ "realm_access": { "roles": ["suspended"] } }""").Status("GET /"));
    }

    [Fact]
    public async Task An_empty_role_claim_stops_the_app() =>
        Assert.Contains(
            "RoleClaims",
            (await Assert.ThrowsAsync<InvalidOperationException>(() => Start(Dashboard, true, " "))).Message
        );

    private static Task<TestApp> Start(
        string policy,
        bool mapsClaims,
        string? roleClaim = null,
        string? roleClaimType = null
    ) =>
        new TestApp
        {
            Policy = policy,
            Options = options => options.RoleClaims = roleClaim is null ? [] : [roleClaim],
            Services = services => services.AddAuthentication("Bearer").AddTokens(mapsClaims, roleClaimType),
        }.Start(app =>
        {
            app.MapGet("/", () => "").Guard("read", "Dashboard");
            app.MapGet("/talks/{id}", (Authorized<Talk> talk) => talk.Record.Slug).Guard<Talk>();
            app.MapGet("/claims/{name}", (string name, ClaimsPrincipal user) =>
                    new ClaimsUser(user).Claims(name).Single()
                )
                .Unguarded();
        });
}
