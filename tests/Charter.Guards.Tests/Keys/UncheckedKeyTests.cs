using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.EntityFrameworkCore;

namespace Charter.Guards.Tests.Keys;

public class UncheckedKeyTests(DeskData data) : IClassFixture<DeskData>
{
    private static readonly Dictionary<string, Action<WebApplication>> Holes = new()
    {
        ["nested"] = app =>
            app.MapGet("/projects/{id}/tickets/{ticketId}", (int ticketId) => ticketId).Guard<Project>(),
        ["other name"] = app => app.MapGet("/todos/{todoId}/remind", (int todoId) => todoId).Guard<TodoItem>("update"),
        ["slug"] = app => app.MapGet("/tickets/by-slug/{slug}/print", (string slug) => slug[1..]).Guard<Ticket>(),
        ["second"] = app =>
            app.MapGet("/tickets/{id}/diff/{otherTicketId}", (int otherTicketId) => otherTicketId).Guard<Ticket>(),
        ["any name"] = app =>
            app.MapGet("/tickets/{id}/diff/{b}", (HttpRequest request) => request.RouteValues["b"]).Guard<Ticket>(),
        ["query"] = app => app.MapGet("/tickets/{id}/merge", (int targetId) => targetId).Guard<Ticket>("update"),
        ["list"] = app => app.MapGet("/tickets/{id}/link", (int[] ticketIds) => ticketIds[0]).Guard<Ticket>("update"),
        ["unique member"] = app => app.MapGet("/tickets/{id}/copy", (string slug) => slug[1..]).Guard<Ticket>("update"),
    };

    public enum Format
    {
        Pdf,
    }

    public static TheoryData<string, string, string> Cases =>
        new()
        {
            { "nested", "/projects/1/tickets/2", """.Guard<Ticket>("read", key: "ticketId")""" },
            { "other name", "/todos/2/remind", """.Guard<TodoItem>("update", key: "todoId")""" },
            { "slug", "/tickets/by-slug/t2/print", """.Guard<Ticket>("read", key: "slug")""" },
            { "second", "/tickets/1/diff/2", """.Guard<Ticket>("read", key: "otherTicketId")""" },
            { "any name", "/tickets/1/diff/2", """.WaiveKey("b")""" },
            { "query", "/tickets/1/merge?targetId=2", """.Guard<Ticket>("update", key: "targetId")""" },
            { "list", "/tickets/1/link?ticketIds=2", """key: "ticketIds")""" },
            { "unique member", "/tickets/1/copy?slug=t2", """key: "slug")""" },
        };

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task Edition_2_does_not_start_where_edition_1_warns(string hole, string url, string line)
    {
        foreach (var guardsReads in (bool[])[false, true])
        {
            var failure = await data.App(2, guardsReads).Failure(Holes[hole]);
            Assert.Contains("CHR1101", failure);
            Assert.Contains(line, failure);
        }

        await using var old = await data.App(1).Start(Holes[hole]);
        Assert.Equal("2", await old.Text($"GET {url}", Ann));
        Assert.Contains(line, Assert.Single(old.Warnings(), warning => warning.Contains("CHR1101")));
    }

    [Fact]
    public async Task The_line_from_the_message_closes_the_hole()
    {
        await using var app = await data.App(2)
            .Start(app =>
            {
                app.MapGet("/projects/{id}/tickets/{ticketId}", (int ticketId) => ticketId)
                    .Guard<Project>()
                    .Guard<Ticket>("read", key: "ticketId");
                app.MapGet("/todos/{todoId}/remind", (int todoId) => todoId).Guard<TodoItem>("update", key: "todoId");
                app.MapGet("/tickets/by-slug/{slug}/print", (string slug) => slug).Guard<Ticket>("read", key: "slug");
                app.MapGet("/tickets/{id}/diff/{otherTicketId}", (Authorized<Ticket> otherTicket) =>
                        otherTicket.Record.Id
                    )
                    .Guard<Ticket>()
                    .Guard<Ticket>("read", key: "otherTicketId");
            });

        Assert.Equal(["3", "403"], await app.Answers("GET /projects/1/tickets/3", "GET /projects/1/tickets/2"));
        Assert.Equal(["1", "403"], await app.Answers("GET /todos/1/remind", "GET /todos/2/remind"));
        Assert.Equal(
            ["t1", "403"],
            await app.Answers("GET /tickets/by-slug/t1/print", "GET /tickets/by-slug/t2/print")
        );
        Assert.Equal(
            ["3", "403", "403"],
            await app.Answers("GET /tickets/1/diff/3", "GET /tickets/1/diff/2", "GET /tickets/2/diff/1")
        );
    }

    [Fact]
    public async Task A_key_can_be_waived_by_name_and_the_others_are_still_checked()
    {
        await using var app = await data.App(2, controllers: [typeof(FilesController)])
            .Start(app =>
                app.MapGroup("/{tenant}")
                    .WaiveKey("tenant")
                    .MapGet("/tickets/{id}", (string tenant) => tenant)
                    .Guard<Ticket>()
            );

        Assert.Equal(["acme", "403"], await app.Answers("GET /acme/tickets/1", "GET /acme/tickets/2"));
        Assert.Equal(["a.txt", "403"], await app.Answers("GET /tickets/1/files/a.txt", "GET /tickets/2/files/a.txt"));
        Assert.Contains(
            "It takes 'b'",
            await data.App(2)
                .Failure(app => app.MapGet("/tickets/{id}/{a}/{b}", () => "").Guard<Ticket>().WaiveKey("a"))
        );
    }

    [Fact]
    public async Task What_cannot_be_a_key_or_is_a_records_content_needs_no_waiver()
    {
        await using var app = await data.App(2, guardsReads: true)
            .Start(app =>
            {
                var tickets = app.MapGroup("/{culture}/tickets").Guard<Ticket>();
                tickets.MapGet(
                    "/{id}/as/{format}/{day}/{full:bool}",
                    (Format format, DateOnly day, bool paid = false) => "as"
                );
                tickets.MapGet("/", (Desk db, int? projectId, int page = 1) => db.Tickets.CountAsync());
                tickets.MapPost("/", (TicketForm form) => "created");
                tickets.MapPost("/whole", (Ticket ticket) => "created");
                tickets.MapPut("/{id}", (TicketForm form) => "updated");
            });

        Assert.Equal(["as", "3"], await app.Answers("GET /en/tickets/1/as/Pdf/2030-01-01/true", "GET /en/tickets"));
        Assert.Equal("created", await app.Text("POST /en/tickets", Ann, new { projectId = 1 }));
        Assert.Equal("updated", await app.Text("PUT /en/tickets/1", Ann, new { projectId = 1, slug = "new" }));
    }

    [Fact]
    public async Task A_key_of_another_type_is_a_filter_only_in_a_list()
    {
        var failure = await data.App(2)
            .Failure(app =>
            {
                var tickets = app.MapGroup("/").Guard<Ticket>().Guard(new GuardEachAttribute<Ticket>("read"));
                tickets.MapGet("/list", (int projectId, int ownerId) => "");
                tickets.MapGet("/one/{which}", (int projectId) => "");
            });

        Assert.Contains("GET /one/{which}: CHR1101: It takes 'projectId'", failure);
        Assert.DoesNotContain("/list", failure);
    }

    [Fact]
    public async Task A_model_of_any_shape_is_searched_to_its_end()
    {
        var failure = await data.App(2)
            .Failure(app => app.MapPut("/tickets/{id}", (Assorted body) => "").Guard<Ticket>());

        Assert.Equal(
            ["body.ByName.Value.TicketId", "body.Pair.TicketId"],
            failure.Split("It takes '").Skip(1).Select(text => text.Split('\'')[0]).Order()
        );
    }

    [Fact]
    public async Task A_post_with_an_id_is_not_taken_for_a_creation() =>
        Assert.Contains(
            """.Guard<Ticket>("update", key: "form.Id")""",
            await data.App(2).Failure(app => app.MapPost("/tickets/close", (TicketForm form) => "").Guard<Ticket>())
        );

    [Fact]
    public async Task A_path_into_a_tree_does_not_pass_for_all_of_its_keys() =>
        Assert.Contains(
            "It takes 'tree.Children.Id'",
            await data.App(2)
                .Failure(app =>
                    app.MapPut("/order", (Tree tree) => "")
                        .Guard<Ticket>(key: "tree.Id")
                        .Guard<Ticket>(key: "tree.Children.Id")
                )
        );

    [Fact]
    public async Task A_guard_on_each_record_or_in_code_accounts_for_a_key()
    {
        await using var app = await data.App(2)
            .Start(app =>
            {
                app.MapGet("/each/{projectId}/{ticketId}", (int ticketId, Desk db) => db.Tickets.Find(ticketId)!.Slug)
                    .Guard<Project>()
                    .Guard(new GuardEachAttribute<Ticket>("read"));
                app.MapGet("/code/{projectId}/{ticketId}", (Authorized<Ticket> ticket) => ticket.Record.Slug)
                    .Guard<Project>()
                    .GuardWith(async context =>
                        await context.Access.CanAsync("read", await context.LoadAsync<Ticket>("ticketId"))
                    );
            });

        Assert.Equal(
            ["t3", "403", "t3", "403"],
            await app.Answers("GET /each/1/3", "GET /each/1/2", "GET /code/1/3", "GET /code/1/2")
        );
    }

    [Theory]
    [InlineData("/tickets/by-slug/{slug}/print", true)]
    [InlineData("/tickets/{slug}/diff/{other}", false)]
    public async Task A_supplied_record_accounts_for_one_key(string route, bool starts)
    {
        void Map(WebApplication app) =>
            app.MapGet(route, () => "").Guard(new GuardAttribute<Ticket> { Supplied = true });

        await using var old = await data.App(1).Start(Map);

        Assert.Equal(starts, old.Warnings().Count == 0);
    }

    public sealed record TicketForm(int Id, string? Slug, int ProjectId, int OwnerId);

    public readonly record struct Link(int TicketId);

    public sealed class Chain : List<Chain>;

    public sealed record Assorted(
        JsonElement Element,
        JsonNode Node,
        object Anything,
        Uri Address,
        byte[] Bytes,
        List<List<int>> Grid,
        Chain Chain,
        Link? Pair,
        Dictionary<string, Link> ByName
    );

    public sealed record Tree(int Id, List<Tree> Children);

    public class FilesController : ControllerBase
    {
        [HttpGet("tickets/{id}/files/{name}"), Guard<Ticket>("read"), WaiveKey("name")]
        public string Get(string name) => name;
    }
}
