using Microsoft.AspNetCore.Http.HttpResults;
using static Charter.AspNetCore.Tests.Support.World;

namespace Charter.AspNetCore.Tests.Guards;

public class ResultTests
{
    [Fact]
    public async Task The_records_in_a_result_are_checked_however_they_are_wrapped()
    {
        await using var app = await new TestApp { Controllers = [typeof(ShownController)] }.Start(app =>
        {
            var group = app.MapGroup("/").Guard(new GuardResultAttribute<Talk>("read"));
            group.MapGet("/plain", (World world, int n) => world.Load(n));
            group.MapGet("/typed", Results<Ok<Talk>, NotFound> (World world, int n) =>
                world.Load(n) is { } talk ? TypedResults.Ok(talk) : TypedResults.NotFound()
            );
            group.MapGet("/lazy", (World world, int n) => world.Talks.Where(talk => talk.Id <= n));
            group.MapGet("/nested", (World world, int n) =>
                Results.Json(
                    new
                    {
                        Tags = Enumerable.Range(0, 2),
                        ByName = new Dictionary<string, object?> { ["talk"] = new[] { world.Load(n) } },
                    }
                )
            );
            group.MapGet("/redirect", () => Results.Redirect("/"));
            group.MapGet("/problem", () => Results.BadRequest("no"));
        });

        foreach (
            var path in new[]
            {
                "/plain",
                "/typed",
                "/lazy",
                "/nested",
                "/Shown/Typed",
                "/Shown/Wrapped",
                "/Shown/Model",
            }
        )
        {
            Assert.Contains("one", await app.Text($"GET {path}?n=1", Ann));
            Assert.Equal((path, "403"), (path, await app.Text($"GET {path}?n=3", Ann)));
        }

        Assert.Equal(
            ["404", "302", "400"],
            [
                await app.Text("GET /typed?n=9", Ann),
                await app.Text("GET /redirect", Ann),
                await app.Text("GET /problem", Ann),
            ]
        );
    }

    [Fact]
    public async Task A_result_that_cannot_be_checked_is_not_sent()
    {
        await using var app = await new TestApp().Start(app =>
        {
            var group = app.MapGroup("/").Guard(new GuardResultAttribute<Talk>("read"));
            group.MapGet("/copy", (World world) => new TalkForm { Slug = world.Talks[2].Slug });
            group.MapGet("/text", (World world) => Results.Text(world.Talks[2].Slug));
            group.MapGet("/stream", (World world) => world.Talks.ToAsyncEnumerable());
        });

        foreach (var (path, says) in new[] { ("/copy", "holds none"), ("/text", "holds none"), ("/stream", "ToList") })
        {
            Assert.Contains(
                says,
                (await Assert.ThrowsAsync<InvalidOperationException>(() => app.Text($"GET {path}", Ann))).Message
            );
        }
    }

    [Fact]
    public async Task A_rule_on_the_result_adds_to_the_guard_further_out()
    {
        await using var app = await new TestApp().Start(app =>
            app.MapGroup("/")
                .Guard("read", "Dashboard")
                .MapGet("/", (World world) => world.Talks[1])
                .Guard(new GuardResultAttribute<Talk>("read"))
        );

        Assert.Equal((403, 200), (await app.Status("GET /", Ann), await app.Status("GET /", Admin)));
    }

    [Fact]
    public async Task A_rule_over_the_action_holds_for_what_another_guard_loaded()
    {
        await using var app = await new TestApp().Start(app =>
            app.MapGet("/{id}", (Authorized<Talk> talk) => talk.Record.Slug)
                .Guard<Talk>()
                .Guard(new GuardEachAttribute<Talk>("update"))
        );

        Assert.Equal(["one", "403"], [await app.Text("GET /1", Ann), await app.Text("GET /2", Ann)]);
    }

    public sealed record Agenda(string Title, IReadOnlyList<Talk?> Talks);

    [GuardResult<Talk>("read")]
    public class ShownController(World world) : Controller
    {
        public ActionResult<Talk?> Typed(int n) => world.Load(n);

        public IResult Wrapped(int n) => Results.Ok(world.Load(n));

        public IActionResult Model(int n) => View(new Agenda("Today", [world.Load(n)]));
    }
}
