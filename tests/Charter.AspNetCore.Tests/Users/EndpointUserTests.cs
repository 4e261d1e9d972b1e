using static Charter.AspNetCore.Tests.Support.World;

namespace Charter.AspNetCore.Tests.Users;

/// <summary>The default scheme is the header's, which stands for a cookie. Bob's token is for another scheme.</summary>
public class EndpointUserTests
{
    private const string BobsToken = """{ "sub": "2", "role": "member" }""";

    public enum Place
    {
        BeforeRouting,
        BeforeAuthentication,
        BeforeAuthorization,
        AfterAuthorization,
    }

    [Theory]
    [InlineData(1, Place.BeforeAuthentication)]
    [InlineData(2, Place.BeforeAuthentication)]
    [InlineData(1, Place.BeforeAuthorization)]
    [InlineData(2, Place.BeforeAuthorization)]
    [InlineData(2, Place.AfterAuthorization)]
    public async Task Middleware_that_asks_early_gets_the_endpoints_user(int edition, Place place)
    {
        await using var app = await Start(edition, place);

        Assert.Equal(["one", "403"], [await app.Text("GET /usual/1", Ann), await app.Text("GET /usual/3", Ann)]);
        app.Bearing(BobsToken);
        Assert.Equal(["403", "three"], [await app.Text("GET /bearer/1", Ann), await app.Text("GET /bearer/3", Ann)]);
        Assert.Equal("three", await app.Text("GET /bearer/3"));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task Middleware_that_asks_before_routing_fails_the_request_of_another_user(int edition)
    {
        await using var app = await Start(edition, Place.BeforeRouting);

        Assert.Equal("one", await app.Text("GET /usual/1", Ann));
        app.Bearing(BobsToken);
        foreach (var cookie in new[] { Ann, null })
        {
            var response = await app.Send("GET /bearer/1", cookie);
            Assert.Equal(500, (int)response.StatusCode);
            Assert.Contains("Move that middleware after UseRouting", await response.Content.ReadAsStringAsync());
        }
    }

    [Theory]
    [InlineData(1, null)]
    [InlineData(2, null)]
    [InlineData(2, Place.BeforeAuthorization)]
    public async Task A_guard_sees_the_user_of_the_default_policys_scheme(int edition, Place? place)
    {
        await using var app = await Start(
            edition,
            place,
            new AuthorizationPolicyBuilder("Bearer").RequireAuthenticatedUser().Build()
        );

        var challenge = await app.Send("GET /usual/3");
        Assert.Equal((401, "Bearer"), ((int)challenge.StatusCode, challenge.Headers.WwwAuthenticate.ToString()));
        Assert.Equal("one", await app.Text("GET /usual/1", Ann));
        app.Bearing(BobsToken);
        Assert.Equal(["three", "403"], [await app.Text("GET /usual/3"), await app.Text("GET /usual/1", Ann)]);
    }

    private static Task<TestApp> Start(int edition, Place? place, AuthorizationPolicy? defaultPolicy = null) =>
        new TestApp
        {
            Policy = $"edition {edition} {World.Policy}",
            Services = services =>
            {
                services.AddAuthentication().AddTokens();
                services.AddAuthorization(options => options.DefaultPolicy = defaultPolicy ?? options.DefaultPolicy);
            },
        }.Start(app =>
        {
            app.UseExceptionHandler("/error");
            AskAt(Place.BeforeRouting);
            app.UseRouting();
            AskAt(Place.BeforeAuthentication);
            app.UseAuthentication();
            AskAt(Place.BeforeAuthorization);
            app.UseAuthorization();
            AskAt(Place.AfterAuthorization);
            app.MapGet("/usual/{id}", (Authorized<Talk> talk) => talk.Record.Slug).Guard<Talk>();
            app.MapGet("/bearer/{id}", (Authorized<Talk> talk) => talk.Record.Slug)
                .Guard<Talk>()
                .RequireAuthorization(new AuthorizeAttribute { AuthenticationSchemes = "Bearer" });
            app.MapGet("/error", (HttpContext http) =>
                    http.Features.Get<Microsoft.AspNetCore.Diagnostics.IExceptionHandlerFeature>()!.Error.Message
                )
                .AllowAnonymous();

            void AskAt(Place here)
            {
                if (here == place)
                {
                    app.Use(
                        async (context, next) =>
                        {
                            await context.GetAccessAsync();
                            await next(context);
                        }
                    );
                }
            }
        });
}
