using static Charter.AspNetCore.Tests.Support.World;

namespace Charter.AspNetCore.Tests.Guards;

public class MinimalApiTests
{
    [Theory]
    [InlineData("GET /talks/2", null, "two")]
    [InlineData("GET /talks/1", null, "401")]
    [InlineData("GET /talks/1", Bob, "403")]
    [InlineData("GET /talks/1", Ann, "one")]
    [InlineData("PUT /talks/1", Ann, "one")]
    [InlineData("PUT /talks/2", Ann, "403")]
    [InlineData("DELETE /talks/2", Ann, "403")]
    [InlineData("POST /talks/2/touch", Ann, "403")]
    [InlineData("POST /talks/1/publish", Ann, "one")]
    [InlineData("POST /talks/2/publish", Ann, "403")]
    [InlineData("GET /talks", null, "[2,4]")]
    [InlineData("POST /talks", null, "401")]
    [InlineData("POST /talks", Ann, "new")]
    [InlineData("GET /talks/3/open", null, "open")]
    [InlineData("GET /dashboard", Ann, "403")]
    [InlineData("GET /dashboard", Admin, "dashboard")]
    [InlineData("GET /talks/99", null, "404")]
    [InlineData("GET /talks/abc", Ann, "404")]
    [InlineData("GET /talks/99999999999999999999", Ann, "404")]
    [InlineData("PATCH /talks/1", Bob, "405")]
    [InlineData("GET /nowhere", Bob, "404")]
    public async Task A_group_guard_covers_its_endpoints(string request, string? user, string expected)
    {
        await using var app = await new TestApp().Start(app =>
        {
            var talks = app.MapGroup("/talks").Guard<Talk>();
            talks.MapGet("/", (World world, Access access) =>
                world.Talks.AsQueryable().Permitted(access, "read").Select(talk => talk.Id)
            );
            talks.MapPost("/", () => "new");
            talks.MapMethods("/{id}", ["GET", "PUT", "DELETE"], (Authorized<Talk> talk) => talk.Record.Slug);
            talks.MapPost("/{id}/touch", (int id) => id);
            talks.MapPost("/{id}/publish", (Authorized<Talk> talk) => talk.Record.Slug).Guard("publish");
            talks.MapGet("/{id}/open", () => "open").Unguarded();
            app.MapGet("/dashboard", () => "dashboard").Guard("read", "Dashboard");
        });

        Assert.Equal(expected, await app.Text(request, user));
    }

    [Fact]
    public async Task The_handler_gets_the_object_that_was_loaded_once_for_all_guards()
    {
        Talk? handed = null;
        await using var app = await new TestApp().Start(app =>
            app.MapGet("/talks/{id}", (Authorized<Talk> talk) => handed = talk.Record)
                .Guard<Talk>("read")
                .Guard<Talk>("update")
        );

        Assert.Equal(200, await app.Status("GET /talks/1", Ann));
        Assert.Same(Assert.Single(app.World.Loaded), handed);
        Assert.Equal(403, await app.Status("GET /talks/2", Ann));
    }

    [Fact]
    public async Task A_body_cannot_name_another_record_than_the_route()
    {
        await using var app = await new TestApp().Start(app =>
        {
            app.MapPut("/talks/{id}", (TalkForm form) => form.Id).Guard<Talk>();
            app.MapPut("/query/{id}", ([FromQuery] int id) => id).Guard<Talk>();
            app.MapPut("/both/{id}", (int talkId) => talkId).Guard<Talk>();
        });

        Assert.Equal("400", await app.Text("PUT /talks/1", Ann, new { id = 3 }));
        Assert.Equal("1", await app.Text("PUT /talks/1", Ann, new { id = 1 }));
        Assert.Equal("1", await app.Text("PUT /talks/1", Ann, new { slug = "x" }));
        Assert.Equal("1", await app.Text("PUT /query/1?id=3", Ann));
        Assert.Equal("400", await app.Text("PUT /both/1?talkId=3", Ann));
    }

    [Fact]
    public async Task A_key_outside_the_route_is_checked()
    {
        await using var app = await new TestApp().Start(app =>
        {
            app.MapPut("/query", (int id) => id).Guard<Talk>();
            app.MapPut("/body", (TalkForm form) => form.Id).Guard<Talk>();
            app.MapPut("/bundle", ([AsParameters] Bundle bundle) => bundle.Form.Id).Guard<Talk>();
            app.MapPut("/many", ([FromQuery] int[] picked, Authorized<Talk> talks) =>
                    talks.Records.Select(talk => talk.Id)
                )
                .Guard<Talk>(key: "picked");
        });

        Assert.Equal(["1", "403"], [await app.Text("PUT /query?id=1", Ann), await app.Text("PUT /query?id=2", Ann)]);
        Assert.Equal(
            ["1", "403"],
            [await app.Text("PUT /body", Ann, new { id = 1 }), await app.Text("PUT /body", Ann, new { id = 2 })]
        );
        Assert.Equal(
            ["1", "403"],
            [await app.Text("PUT /bundle", Ann, new { id = 1 }), await app.Text("PUT /bundle", Ann, new { id = 2 })]
        );
        Assert.Equal("[4,1]", await app.Text("PUT /many?picked=4&picked=1&picked=4", Ann));
        Assert.Equal("403", await app.Text("PUT /many?picked=1&picked=2", Ann));
        Assert.Equal("404", await app.Text("PUT /many?picked=1&picked=99", Ann));
        Assert.Equal("[]", await app.Text("PUT /many", Ann));
        Assert.Equal("401", await app.Text("PUT /many"));
    }

    [Fact]
    public async Task A_filter_can_supply_the_record()
    {
        await using var app = await new TestApp().Start(app =>
            app.MapPut("/talks/{slug}", (Authorized<Talk> talk) => talk.Record.Id)
                .AddEndpointFilter(
                    (context, next) =>
                    {
                        var http = context.HttpContext;
                        http.SupplyRecord(
                            http.RequestServices.GetRequiredService<World>()
                                .Talks.Find(talk => talk.Slug.Equals(http.Request.RouteValues["slug"]))
                        );
                        return next(context);
                    }
                )
                .Guard(new GuardAttribute<Talk> { Supplied = true })
        );

        Assert.Equal(
            ["1", "403", "404"],
            [
                await app.Text("PUT /talks/one", Ann),
                await app.Text("PUT /talks/two", Ann),
                await app.Text("PUT /talks/none", Ann),
            ]
        );
        Assert.Empty(app.World.Loaded);
    }

    [Fact]
    public async Task A_record_that_nobody_supplied_fails_closed()
    {
        await using var app = await new TestApp().Start(app =>
            app.MapGet("/talks/{slug}", () => "leak").Guard(new GuardAttribute<Talk> { Supplied = true })
        );

        Assert.Contains(
            "SupplyRecord",
            (await Assert.ThrowsAsync<InvalidOperationException>(() => app.Text("GET /talks/one", Ann))).Message
        );
    }

    [Fact]
    public async Task Attributes_and_plain_request_delegates_are_guarded()
    {
        await using var app = await new TestApp().Start(app =>
        {
            app.MapGet("/attribute/{id}", [Guard<Talk>] (Authorized<Talk> talk) => talk.Record.Slug);
            app.MapGet("/plain/{id}", context => context.Response.WriteAsync("plain")).Guard("read", "Talk");
            app.MapGet("/early/{id}", () => "early").Guard<Talk>().ShortCircuit();
            app.Map("/any/{id}", () => "any").Guard<Talk>();
        });

        Assert.Equal(
            ["one", "403"],
            [await app.Text("GET /attribute/1", Ann), await app.Text("GET /attribute/1", Bob)]
        );
        Assert.Equal(["plain", "403"], [await app.Text("GET /plain/1", Ann), await app.Text("GET /plain/1", Bob)]);
        Assert.Equal(["early", "401"], [await app.Text("GET /early/2"), await app.Text("GET /early/1")]);
        Assert.Equal(["any", "403"], [await app.Text("GET /any/2", Ann), await app.Text("PURGE /any/2", Ann)]);
    }

    [Fact]
    public async Task Code_can_guard()
    {
        await using var app = await new TestApp().Start(app =>
            app.MapPost("/merge/{sourceId}", (Authorized<Talk> target, Authorized<Talk> source) =>
                    $"{source.Record.Slug}>{target.Record.Slug}"
                )
                .GuardWith(async context =>
                    await context.Access.CanAsync("delete", await context.LoadAsync<Talk>("sourceId"))
                    && await context.Access.CanAsync("update", await context.LoadAsync<Talk>("targetId"))
                )
        );

        Assert.Equal("one>four", await app.Text("POST /merge/1?targetId=4", Ann));
        Assert.Equal("403", await app.Text("POST /merge/1?targetId=2", Ann));
        Assert.Equal("404", await app.Text("POST /merge/1?targetId=99", Ann));
        Assert.Equal("404", await app.Text("POST /merge/1?targetId=4&targetId=2", Ann));
    }

    [Fact]
    public async Task A_form_cannot_swap_the_key_that_code_has_checked()
    {
        await using var app = await new TestApp().Start(app =>
            app.MapPost("/move", ([FromForm] int targetId) => targetId)
                .DisableAntiforgery()
                .GuardWith(async context =>
                    await context.Access.CanAsync("update", await context.LoadAsync<Talk>("targetId"))
                )
        );

        Assert.Equal("1", await app.Text("POST /move?targetId=1", Ann, "targetId=2"));
    }

    [Fact]
    public async Task An_inner_group_takes_the_place_of_an_outer_one()
    {
        await using var app = await new TestApp().Start(app =>
        {
            var outer = app.MapGroup("/admin").Guard("read", "Dashboard");
            outer.MapGet("/", () => "outer");
            outer.MapGroup("/talks").Guard<Talk>().MapGet("/{id}", () => "inner");
        });

        Assert.Equal(
            ["403", "inner", "403"],
            [
                await app.Text("GET /admin", Ann),
                await app.Text("GET /admin/talks/1", Ann),
                await app.Text("GET /admin/talks/3", Ann),
            ]
        );
    }

    [Fact]
    public async Task A_post_whose_body_names_a_record_updates_it()
    {
        await using var app = await new TestApp().Start(app =>
            app.MapPost("/talks/publish", (Publication body) => body.TalkId).Guard<Talk>()
        );

        Assert.Equal(
            ["1", "403"],
            [
                await app.Text("POST /talks/publish", Ann, new { talkId = 1 }),
                await app.Text("POST /talks/publish", Ann, new { talkId = 2 }),
            ]
        );
    }

    [Fact]
    public async Task A_hub_is_guarded_when_it_connects()
    {
        await using var app = await new TestApp { Services = services => services.AddSignalR() }.Start(app =>
            app.MapHub<News>("/news").Guard("read", "Dashboard")
        );

        Assert.Equal(
            (403, 403, 200),
            (
                await app.Status("POST /news/negotiate", Ann),
                await app.Status("GET /news", Ann),
                await app.Status("POST /news/negotiate", Admin)
            )
        );
    }

    public sealed class News : Microsoft.AspNetCore.SignalR.Hub;

    public sealed record Publication(int TalkId);

    public record struct Bundle(TalkForm Form, World World);
}
