using Microsoft.AspNetCore.OutputCaching;
using static Charter.AspNetCore.Tests.Support.World;

namespace Charter.AspNetCore.Tests.Framework;

public class MiddlewareTests
{
    [Fact]
    public async Task The_output_cache_keeps_only_what_every_visitor_would_get()
    {
        var runs = 0;
        await using var app = await new TestApp { Services = services => services.AddOutputCache() }.Start(app =>
        {
            app.UseOutputCache();
            app.MapGet("/talks/{id}", (Authorized<Talk> talk) => $"{talk.Record.Slug} {++runs}")
                .Guard<Talk>()
                .CacheOutput(new CacheAll());
            app.MapGet("/keyed", () => "secret")
                .GuardWith(context => new(context.HttpContext.Request.Headers.ContainsKey("X-Key")))
                .CacheOutput();
        });

        Assert.Equal(
            ["one 1", "403", "401"],
            [await app.Text("GET /talks/1", Ann), await app.Text("GET /talks/1", Bob), await app.Text("GET /talks/1")]
        );
        Assert.Equal(["two 2", "two 2"], [await app.Text("GET /talks/2"), await app.Text("GET /talks/2")]);
        app.Client.DefaultRequestHeaders.Add("X-Key", "key");
        Assert.Equal("secret", await app.Text("GET /keyed"));
        app.Client.DefaultRequestHeaders.Clear();
        Assert.Equal("401", await app.Text("GET /keyed"));
    }

    [Fact]
    public async Task A_preflight_is_answered_and_a_refusal_can_be_read_across_origins()
    {
        await using var app = await new TestApp { Services = services => services.AddCors() }.Start(app =>
        {
            app.UseCors();
            app.MapDelete("/talks/{id}", () => "deleted")
                .Guard<Talk>()
                .RequireCors(policy => policy.AllowAnyOrigin().AllowAnyMethod());
        });
        app.Client.DefaultRequestHeaders.Add("Origin", "https://other.test");
        app.Client.DefaultRequestHeaders.Add("Access-Control-Request-Method", "DELETE");

        Assert.Equal(204, await app.Status("OPTIONS /talks/1"));
        Assert.Empty(app.World.Loaded);
        var refusal = await app.Send("DELETE /talks/1", Bob);
        Assert.Equal(
            (403, "*"),
            ((int)refusal.StatusCode, refusal.Headers.GetValues("Access-Control-Allow-Origin").Single())
        );
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Error_pages_run_for_the_same_user(bool inNewScope)
    {
        await using var app = await new TestApp().Start(app =>
        {
            app.UseExceptionHandler("/error", createScopeForErrors: inNewScope);
            app.UseStatusCodePagesWithReExecute("/error", createScopeForStatusCodePages: inNewScope);
            app.MapGet("/talks/{id}", string () => throw new FormatException()).Guard<Talk>();
            app.Map("/error", (Access access) => $"member: {access.HasAnyRole(["member"])}").Unguarded();
        });

        foreach (
            var (request, status) in new[] { ("GET /talks/1", 500), ("GET /nowhere", 404), ("POST /talks/1", 405) }
        )
        {
            var response = await app.Send(request, Ann);
            Assert.Equal(
                (status, "member: True"),
                ((int)response.StatusCode, await response.Content.ReadAsStringAsync())
            );
        }
    }

    /// <summary>What an app writes to cache for users who are signed in.</summary>
    private sealed class CacheAll : IOutputCachePolicy
    {
        public ValueTask CacheRequestAsync(OutputCacheContext context, CancellationToken cancellation)
        {
            context.EnableOutputCaching = context.AllowCacheLookup = context.AllowCacheStorage = true;
            return default;
        }

        public ValueTask ServeFromCacheAsync(OutputCacheContext context, CancellationToken cancellation) => default;

        public ValueTask ServeResponseAsync(OutputCacheContext context, CancellationToken cancellation) => default;
    }
}
