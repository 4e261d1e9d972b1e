using Microsoft.AspNetCore.Authorization.Infrastructure;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Authorization;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.Extensions.Logging.Abstractions;
using static Charter.AspNetCore.Tests.Support.World;

namespace Charter.AspNetCore.Tests.Users;

public class BridgeTests
{
    [Fact]
    public async Task Policy_names_reach_the_policy()
    {
        await using var app = await new TestApp
        {
            Services = services =>
                services.AddAuthorizationBuilder().AddPolicy("delete", policy => policy.RequireRole("janitor")),
        }.Start(app =>
        {
            app.MapGet("/context", () => "in").RequireAuthorization("read:Dashboard");
            app.MapGet("/type/{id}", () => "in").RequireAuthorization("update:Talk");
            app.MapGet("/no-resource", () => "in").RequireAuthorization("update");
            app.MapGet("/own", () => "in").RequireAuthorization("delete");
            app.MapGet("/unknown", () => "in").RequireAuthorization("updaet");
            app.MapGet("/ask", async (IAuthorizationService service, HttpContext context, World world, string? other) =>
                    (
                        await service.AuthorizeAsync(
                            other is null ? context.User : HeaderScheme.Principal(other),
                            world.Talks[0],
                            "update"
                        )
                    ).Succeeded
                )
                .Unguarded();
        });

        Assert.Equal(
            ["in", "403", "401"],
            [await app.Text("GET /context", Admin), await app.Text("GET /context", Ann), await app.Text("GET /context")]
        );
        Assert.Equal(
            ["in", "403", "403"],
            [
                await app.Text("GET /type/3", Admin),
                await app.Text("GET /type/3", Ann),
                await app.Text("GET /no-resource", Admin),
            ]
        );
        Assert.Equal(["in", "403"], [await app.Text("GET /own", "5 janitor"), await app.Text("GET /own", Admin)]);
        Assert.Equal(
            ["true", "false", "false"],
            [
                await app.Text("GET /ask", Ann),
                await app.Text("GET /ask", Bob),
                await app.Text("GET /ask?other=2+member", Ann),
            ]
        );
        await Assert.ThrowsAsync<InvalidOperationException>(() => app.Text("GET /unknown", Admin));
    }

    [Fact]
    public async Task An_operation_is_shared_with_the_handlers_of_the_app()
    {
        await using var app = await new TestApp
        {
            Policy = World.Policy + "\nresource Talk { deny update if Id == 3 }",
            Services = services => services.AddSingleton<IAuthorizationHandler, Janitors>(),
        }.Start();
        await using var scope = app.Provider.CreateAsyncScope();
        var talks = app.World.Talks;

        Assert.Equal((true, false), (await Ask(Ann, talks[0]), await Ask(Ann, talks[1])));
        Assert.Equal((true, false), (await Ask("5 janitor", talks[1]), await Ask("5 janitor", talks[2])));
        Assert.False(await Ask(Admin, new TalkForm()));

        async Task<bool> Ask(string user, object resource) =>
            (
                await scope
                    .ServiceProvider.GetRequiredService<IAuthorizationService>()
                    .AuthorizeAsync(
                        HeaderScheme.Principal(user),
                        resource,
                        new OperationAuthorizationRequirement { Name = "Update" }
                    )
            ).Succeeded;
    }

    [Theory]
    [InlineData(Ann, "yes")]
    [InlineData(Bob, "no")]
    public async Task AuthorizeView_gets_the_answer_for_its_resource(string user, string expected)
    {
        await using var app = await new TestApp
        {
            Services = services =>
                services.AddCascadingValue(_ => Task.FromResult(new AuthenticationState(HeaderScheme.Principal(user)))),
        }.Start();
        await using var scope = app.Provider.CreateAsyncScope();
        await using var renderer = new HtmlRenderer(scope.ServiceProvider, NullLoggerFactory.Instance);
        var parameters = ParameterView.FromDictionary(
            new Dictionary<string, object?>
            {
                [nameof(AuthorizeView.Policy)] = "update",
                [nameof(AuthorizeView.Resource)] = app.World.Talks[0],
                [nameof(AuthorizeView.Authorized)] = Says("yes"),
                [nameof(AuthorizeView.NotAuthorized)] = Says("no"),
            }
        );

        Assert.Equal(
            expected,
            await renderer.Dispatcher.InvokeAsync(async () =>
                (await renderer.RenderComponentAsync<AuthorizeView>(parameters)).ToHtmlString()
            )
        );

        static RenderFragment<AuthenticationState> Says(string text) => _ => builder => builder.AddContent(0, text);
    }

    private sealed class Janitors : AuthorizationHandler<OperationAuthorizationRequirement>
    {
        protected override Task HandleRequirementAsync(
            AuthorizationHandlerContext context,
            OperationAuthorizationRequirement requirement
        )
        {
            if (context.User.IsInRole("janitor"))
            {
                context.Succeed(requirement);
            }

            return Task.CompletedTask;
        }
    }
}
