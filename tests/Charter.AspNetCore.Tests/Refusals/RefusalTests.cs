using System.Net.Http.Json;
using System.Text.Json;
using Microsoft.AspNetCore.Mvc.Filters;
using static Charter.AspNetCore.Tests.Support.World;

namespace Charter.AspNetCore.Tests.Refusals;

public class RefusalTests
{
    [Theory]
    [InlineData("Production", false)]
    [InlineData("Development", true)]
    public async Task An_api_gets_problem_details_with_the_reason_in_development_only(string environment, bool tells)
    {
        await using var app = await new TestApp { Environment = environment }.Start(app =>
            app.MapGet("/talks/{id}", () => "").Guard<Talk>()
        );

        var response = await app.Send("GET /talks/3", Ann);

        Assert.Equal("application/problem+json", response.Content.Headers.ContentType?.MediaType);
        var problem = await response.Content.ReadFromJsonAsync<JsonElement>();
        Assert.Equal(403, problem.GetProperty("status").GetInt32());
        Assert.Equal((tells, tells), (problem.ToString().Contains("OwnerId"), problem.ToString().Contains("Talk")));
    }

    [Fact]
    public async Task A_refusal_from_deep_inside_drops_what_the_handler_had_set()
    {
        AccessDeniedException? seen = null;
        await using var app = await new TestApp { Controllers = [typeof(CatchingController)] }.Start(app =>
        {
            app.Use(
                async (context, next) =>
                {
                    context.Response.Headers["X-Before"] = "kept";
                    await next(context);
                    seen = context.GetRefusal();
                }
            );
            app.MapGet("/deep", (HttpResponse response, Access access, World world) =>
                {
                    response.Cookies.Append("secret", world.Talks[2].Slug);
                    Task.Run(() => access.Demand("read", world.Talks[2])).Wait();
                })
                .Unguarded();
        });

        foreach (var path in new[] { "/deep", "/Catching" })
        {
            var response = await app.Send($"GET {path}", Ann);
            Assert.Equal(
                (403, true, false),
                (
                    (int)response.StatusCode,
                    response.Headers.Contains("X-Before"),
                    response.Headers.Contains("Set-Cookie")
                )
            );
            await Eventually.True(() => Interlocked.Exchange(ref seen, null)?.Refusals[0].Key is 3);
        }
    }

    [Fact]
    public async Task A_refusal_after_the_response_has_started_breaks_it_off()
    {
        await using var app = await new TestApp().Start(app =>
            app.MapGet("/", async (HttpResponse response, Access access) =>
                {
                    await response.WriteAsync("half");
                    await response.Body.FlushAsync();
                    access.Demand("read", "Dashboard");
                })
                .Unguarded()
        );

        await Assert.ThrowsAsync<HttpRequestException>(() => app.Text("GET /", Ann));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(Ann)]
    public async Task Missing_and_forbidden_can_look_alike(string? user)
    {
        await using var app = await new TestApp
        {
            Options = options => options.HideForbiddenRecords = true,
            Environment = "Development",
        }.Start(app =>
        {
            app.MapGet("/talks/{id}", () => "").Guard<Talk>();
            app.MapGet("/code/{id}", () => "")
                .GuardWith(async context => await context.LoadAsync<Talk>() is { Published: true });
            app.MapGet("/conferences/{conferenceId}/talks", () => "")
                .Guard(new GuardAttribute<Talk> { Parent = typeof(Conference) });
            app.MapGet("/dashboard", () => "").Guard("read", "Dashboard");
        });

        var missing = await Whole("/talks/99");
        Assert.StartsWith("StatusCode: 404", missing);
        Assert.Equal(
            [missing, missing, missing],
            [await Whole("/talks/3"), await Whole("/code/3"), await Whole("/conferences/2/talks")]
        );
        Assert.Equal(user is null ? 401 : 403, await app.Status("GET /dashboard", user));
        Assert.Equal(4, app.Log["Refused"].Count);

        async Task<string> Whole(string path) =>
            await app.Send($"GET {path}", user) is var response
                ? response + await response.Content.ReadAsStringAsync()
                : "";
    }

    [Fact]
    public async Task The_app_can_answer_for_one_controller_or_for_all()
    {
        await using var app = await new TestApp
        {
            Controllers = [typeof(OwnController)],
            Services = services => services.AddSingleton<IRefusalHandler, ForAll>(),
        }.Start(app => app.MapGet("/dashboard", () => "").Guard("read", "Dashboard"));

        Assert.Equal(
            ["403 own Dashboard", "401 all", "403 all"],
            [await Answer("/Own", Ann), await Answer("/Own", null), await Answer("/dashboard", Ann)]
        );

        async Task<string> Answer(string path, string? user) =>
            await app.Send($"GET {path}", user) is var response
                ? $"{(int)response.StatusCode} {await response.Content.ReadAsStringAsync()}"
                : "";
    }

    [Fact]
    public async Task A_status_code_page_can_read_the_refusal()
    {
        await using var app = await new TestApp { HasPages = true }.Start(app =>
        {
            app.UseStatusCodePagesWithReExecute("/status");
            app.MapGet("/status", (HttpContext context, Access access) =>
                    $"{context.GetRefusal()?.Refusals[0].Resource} {access.IsSignedIn}"
                )
                .Unguarded();
        });

        var response = await app.Send("GET /Dashboard", Ann);

        Assert.Equal((403, "Dashboard True"), ((int)response.StatusCode, await response.Content.ReadAsStringAsync()));
    }

    [Unguarded, CatchAll]
    public class CatchingController(Access access, World world) : Controller
    {
        public void Index()
        {
            Response.Cookies.Append("secret", world.Talks[2].Slug);
            access.Demand("read", world.Talks[2]);
        }
    }

    public sealed class CatchAllAttribute : ExceptionFilterAttribute
    {
        public override void OnException(ExceptionContext context) => context.Result = new StatusCodeResult(500);
    }

    [Guard("read", "Dashboard"), RefusalHandler<ForUsers>]
    public class OwnController : Controller
    {
        public string Index() => "";
    }

    private sealed class ForUsers(Access access) : IRefusalHandler
    {
        public async ValueTask<bool> TryHandleAsync(HttpContext context, AccessDeniedException refusal)
        {
            if (access.IsSignedIn)
            {
                await context.Response.WriteAsync($"own {refusal.Refusals[0].Resource}");
            }

            return access.IsSignedIn;
        }
    }

    private sealed class ForAll : IRefusalHandler
    {
        public async ValueTask<bool> TryHandleAsync(HttpContext context, AccessDeniedException refusal)
        {
            await context.Response.WriteAsync("all");
            return true;
        }
    }
}
