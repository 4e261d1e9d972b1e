namespace Charter.Guards.Tests.Keys;

public class KeyPlaceTests(DeskData data) : IClassFixture<DeskData>
{
    public static TheoryData<int> Editions => [1, 2];

    [Fact]
    public async Task A_key_that_the_guard_does_not_find_stops_the_app()
    {
        var failure = await data.App(2, guardsReads: true)
            .Failure(app =>
            {
                app.MapPost("/route/{documentId}/export", (int documentId) => "").Guard<Doc>("export");
                app.MapPost("/nested", (Nested body) => "").Guard<Doc>("export");
                app.MapPost("/list", (Batch body) => "").Guard<Doc>("export");
                app.MapPost("/query", (string code) => "").Guard<Doc>("export");
                app.MapPost("/header", ([FromHeader(Name = "X-Doc")] int chosen) => "").Guard<Doc>("export");
                app.MapPost("/unseen", (HttpRequest request) => "").Guard<Doc>("export");
            });

        Assert.All(["documentId", "body.Doc.Id", "body.Items.Id", "code", "chosen"], key =>
            Assert.Contains($"""key: "{key}")""", failure)
        );
        Assert.Contains("POST /unseen: CHR1102", failure);
        Assert.Contains("""new GuardAttribute<Doc>("export") { TypeOnly = true }""", failure);
    }

    [Theory]
    [InlineData("body.Doc.Id", "body.Items.Id")]
    [InlineData("doc.id", "items[].id")]
    public async Task Key_reaches_into_bodies(string nested, string list)
    {
        await using var app = await data.App(2)
            .Start(app =>
            {
                app.MapPost("/nested", (Nested body) => body.Doc?.Id).Guard<Doc>("export", nested);
                app.MapPost("/list", (Batch body) => body.Items?.Count).Guard<Doc>("export", list);
                app.MapPost("/array", (Item[] items, Authorized<Doc> docs) => docs.Records.Select(doc => doc.Code))
                    .Guard<Doc>("export", "items.Id");
            });

        Assert.Equal(
            ["1", "403", "404", "404"],
            await app.AnswersTo(
                "POST /nested",
                new Nested(new(1)),
                new Nested(new(2)),
                new Nested(new(9)),
                new Nested(null)
            )
        );
        Assert.Equal(
            ["2", "403", "400", "400"],
            await app.AnswersTo(
                "POST /list",
                new Batch([new(1), new(3)]),
                new Batch([new(1), null, new(2)]),
                new Batch([]),
                new Batch(null)
            )
        );
        Assert.Equal(
            ["""["d3","d1"]""", "403", "[]"],
            await app.AnswersTo(
                "POST /array",
                new Item[] { new(3), new(1) },
                new Item[] { new(2) },
                Array.Empty<Item>()
            )
        );
    }

    [Theory]
    [MemberData(nameof(Editions))]
    public async Task Two_keys_of_one_name_are_two_records(int edition)
    {
        await using var app = await data.App(edition)
            .Start(app =>
                app.MapPost("/copy", (Pair pair, Authorized<Doc> source, Authorized<Doc> target) =>
                        source.Record.Code + target.Record.Code
                    )
                    .Guard<Doc>("read", "Source.Id")
                    .Guard<Doc>("update", "Target.Id")
            );

        Assert.Equal(
            ["d1d3", "403"],
            await app.AnswersTo("POST /copy", new Pair(new(1), new(3)), new Pair(new(1), new(2)))
        );
    }

    [Theory]
    [InlineData("/bound?code=d1", null, "d1")]
    [InlineData("/bound?code=d2", null, "403")]
    [InlineData("/read?code=d1", null, "d1")]
    [InlineData("/read?code=d2", null, "403")]
    [InlineData("/read?code=d1&code=d2", null, "403")]
    [InlineData("/read", null, "404")]
    [InlineData("/bound-header", "1", "1")]
    [InlineData("/bound-header", "2", "403")]
    [InlineData("/read-header", "1", "1")]
    [InlineData("/read-header", "2", "403")]
    [InlineData("/read-header", "1,2", "404")]
    [InlineData("/Docs/Export", "1", "1")]
    [InlineData("/Docs/Export", "2", "403")]
    public async Task Key_reaches_the_query_and_headers(string url, string? header, string expected)
    {
        await using var app = await data.App(2, controllers: [typeof(DocsController)])
            .Start(app =>
            {
                app.MapGet("/bound", (string code) => code).Guard<Doc>("export", "code");
                app.MapGet("/read", (HttpRequest request) => $"{request.Query["code"]}")
                    .Guard<Doc>("export", "query:code");
                app.MapGet("/bound-header", ([FromHeader(Name = "X-Doc")] int chosen) => chosen)
                    .Guard<Doc>("export", "X-Doc");
                app.MapGet("/read-header", (HttpRequest request) => $"{request.Headers["X-Doc"]}")
                    .Guard<Doc>("export", "header:X-Doc");
            });
        if (header is not null)
        {
            app.Client.DefaultRequestHeaders.Add("X-Doc", header);
        }

        Assert.Equal(expected, await app.Text($"GET {url}", Ann));
    }

    [Theory]
    [MemberData(nameof(Editions))]
    public async Task The_key_that_the_request_gives_is_checked(int edition)
    {
        await using var app = await data.App(edition, controllers: [typeof(TicketsController)]).Start();

        Assert.Equal(
            ["1", "403", "404", "400"],
            await app.AnswersTo("POST /Tickets/Preview", "ticketId=1", "ticketId=2", "ticketId=9", "id=1&ticketId=2")
        );
        Assert.Equal(["1", "400"], await app.AnswersTo("POST /Tickets/Preview/1", "ticketId=1", "ticketId=2"));
        Assert.Equal(
            ["3", "403"],
            await app.AnswersTo(
                "POST /Tickets/Many",
                "ticketIds=1&ticketIds=3&ticketId=3",
                "ticketIds=1&ticketIds=3&ticketId=2"
            )
        );
    }

    [Theory]
    [MemberData(nameof(Editions))]
    public async Task A_key_in_one_place_does_not_stand_for_a_key_of_that_name_in_another(int edition)
    {
        await using var app = await data.App(edition, controllers: [typeof(TicketsController)])
            .Start(app => app.MapGet("/both/{id}", () => "both").Guard<Ticket>(key: "query:id").Guard<Ticket>());

        Assert.Equal(
            ["both", "403", "403"],
            await app.Answers("GET /both/1?id=3", "GET /both/2?id=1", "GET /both/1?id=2")
        );
        Assert.Equal(["3", "403"], await app.AnswersTo("POST /Tickets/Bulk/1", "ids=3", "ids=2"));
    }

    [Theory]
    [InlineData(1, "all")]
    [InlineData(2, "404")]
    public async Task A_request_may_leave_out_an_optional_key_only_where_that_is_safe(int edition, string expected)
    {
        static string Find(int? id) => id is null ? "all" : "one";
        await using var app = await data.App(edition)
            .Start(app =>
            {
                app.MapGet("/tickets", Find).Guard<Ticket>();
                app.MapGet("/waived", Find).Guard<Ticket>().WaiveKey("id");
            });
        await using var filtered = await data.App(edition, guardsReads: true)
            .Start(app => app.MapGet("/tickets", Find).Guard<Ticket>());

        Assert.Equal(
            [expected, expected, "one"],
            await app.Answers("GET /tickets", "GET /tickets", "GET /tickets?id=1")
        );
        Assert.Equal(["all", "403"], await app.Answers("GET /waived", "GET /waived?id=2"));
        Assert.Equal("all", await filtered.Text("GET /tickets", Ann));
        Assert.Equal(edition == 1 ? 1 : 0, app.Warnings().Count(warning => warning.Contains("CHR1104")));
    }

    [Fact]
    public async Task A_key_that_is_no_member_is_not_taken_for_the_primary_key()
    {
        static void Map(WebApplication app) =>
            app.MapGet("/docs/{name}", (string name) => name).Guard<Doc>(key: "name");

        Assert.Matches("CHR1103.*'name' is no member of Doc.*Id, Code.*By = \"Code\"", await data.App(2).Failure(Map));
        await using var old = await data.App(1).Start(Map);
        Assert.Equal("1", await old.Text("GET /docs/1", Ann));
        Assert.Contains("CHR1103", Assert.Single(old.Warnings()));
    }

    [Fact]
    public async Task By_names_the_member_that_a_key_holds()
    {
        await using var app = await data.App(2)
            .Start(app =>
            {
                app.MapGet("/docs/{name}", (string name) => name)
                    .Guard(new GuardAttribute<Doc> { Key = "name", By = "Code" });
                app.MapGet("/numbers/{n}", () => "n").Guard(new GuardAttribute<Doc> { Key = "n", By = "Id" });
                app.MapGet("/picked", (int[] picked) => "picked").Guard<Ticket>(key: "picked");
            });

        Assert.Equal(["d1", "403", "404"], await app.Answers("GET /docs/d1", "GET /docs/d2", "GET /docs/1"));
        Assert.Equal(
            ["n", "403", "picked"],
            await app.Answers("GET /numbers/1", "GET /numbers/2", "GET /picked?picked=1")
        );
        Assert.Contains(
            "It can be Id or Code",
            await data.App(1)
                .Failure(app => app.MapGet("/{id}", () => "").Guard(new GuardAttribute<Doc> { By = "Name" }))
        );
        Assert.Contains(
            "\"header:nowhere\"",
            await data.App(1).Failure(app => app.MapGet("/", () => "").Guard<Doc>(key: "nowhere"))
        );
    }

    [Theory]
    [MemberData(nameof(Editions))]
    public async Task A_typed_id_agrees_with_its_plain_value(int edition)
    {
        await using var app = await data.App(edition)
            .Start(app =>
            {
                app.MapPut("/docs/{id}", (Item body) => body.Id).Guard<Doc>();
                app.MapPut("/text/{id}", (TextItem body) => body.Id).Guard<Doc>();
                app.MapPut("/typed/{id}", (TypedItem body) => body.Id.Value).Guard<Doc>();
                app.MapPut("/typed", (TypedItem body) => body.Id.Value).Guard<Doc>();
            });

        Assert.Equal(["1", "1", "400"], await app.AnswersTo("PUT /docs/1", new Item(1), new { }, new Item(2)));
        Assert.Equal(["1", "400"], await app.AnswersTo("PUT /text/1", new TextItem("1"), new TextItem("2")));
        Assert.Equal(
            ["1", "1", "400"],
            await app.AnswersTo("PUT /typed/1", new TypedItem(new(1)), new { }, new TypedItem(new(2)))
        );
        Assert.Equal(["1", "403"], await app.AnswersTo("PUT /typed", new TypedItem(new(1)), new TypedItem(new(2))));
    }

    public sealed record Item(int Id);

    public sealed record TextItem(string Id);

    public sealed record TypedItem(DocId Id);

    public sealed record Nested(Item? Doc);

    public sealed record Batch(List<Item?>? Items);

    public sealed record Pair(Item Source, Item Target);

    public sealed record Selection(int[] Ids);

    public sealed record TicketRef(int TicketId);

    [Guard<Ticket>("read")]
    public class TicketsController : Controller
    {
        public int Preview(int? id, TicketRef form) => id ?? form.TicketId;

        public int Bulk(Selection form) => form.Ids[0];

        public int Many(int[] ticketIds, TicketRef form) => form.TicketId;
    }

    public class DocsController : Controller
    {
        [Guard<Doc>(Key = "chosen")]
        public int Export([FromHeader(Name = "X-Doc")] int chosen) => chosen;
    }
}
