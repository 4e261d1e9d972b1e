using System.ComponentModel.DataAnnotations;
using System.Text.Json.Nodes;
using static Charter.AspNetCore.Tests.Support.World;

namespace Charter.AspNetCore.Tests.Framework;

public class ApiTests
{
    [Fact]
    public async Task An_open_api_document_has_the_key_and_not_the_record()
    {
        await using var app = await new TestApp
        {
            Controllers = [typeof(TalksController)],
            Services = services => services.AddOpenApi(),
        }.Start(app =>
        {
            app.MapOpenApi().AllowAnonymous();
            app.MapGet("/minimal/{id:int}", (Authorized<Talk> talk) => talk.Record.Slug).Guard<Talk>();
            app.MapGet("/both/{id}", (int id, Authorized<Talk> talk) => talk.Record.Slug).Guard<Talk>();
        });

        var paths = JsonNode.Parse(await app.Text("GET /openapi/v1.json"))!["paths"]!.AsObject();

        Assert.Equal(3, paths.Count);
        Assert.All(paths.Select(path => path.Value!["get"]!), operation =>
        {
            Assert.Equal(
                ["path id"],
                (operation["parameters"]?.AsArray() ?? []).Select(parameter =>
                    $"{parameter!["in"]} {parameter["name"]}"
                )
            );
            Assert.Null(operation["requestBody"]);
        });
    }

    [Fact]
    public async Task Validation_sees_the_body_and_not_the_stored_record()
    {
        await using var app = await new TestApp
        {
            Charter = services =>
                services
                    .AddCharter("app.charter")
                    .AddLoader((int id, HttpContext _) => Task.FromResult<Draft?>(new Draft { Id = id })),
            Services = services => services.AddValidation(),
        }.Start(app =>
        {
            app.MapPut("/drafts/{id}", (Authorized<Draft> draft, Rename body) => $"{draft.Record.Id} {body.Title}")
                .Guard<Draft>();
            app.MapGet("/draft", (int id, Authorized<Draft> draft) => draft.Record.Id).Guard<Draft>();
        });

        Assert.Equal(
            ["1 new", "400", "2"],
            [
                await app.Text("PUT /drafts/1", Admin, new { title = "new" }),
                await app.Text("PUT /drafts/1", Admin, new { }),
                await app.Text("GET /draft?id=2", Admin),
            ]
        );
    }

    public class Draft
    {
        public int Id { get; set; }

        [Required]
        public string? Title { get; set; }
    }

    public class Rename
    {
        [Required]
        public string? Title { get; set; }
    }

    [ApiController, GuardResource<Talk>]
    public class TalksController : ControllerBase
    {
        [HttpGet("talks/{id}")]
        public string Get(Authorized<Talk> talk) => talk.Record.Slug;
    }
}
