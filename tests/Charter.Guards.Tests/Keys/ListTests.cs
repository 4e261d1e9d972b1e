using Charter.Testing;
using Microsoft.EntityFrameworkCore;

namespace Charter.Guards.Tests.Keys;

public class ListTests(DeskData data) : IClassFixture<DeskData>
{
    private static readonly Type[] Scaffolded = [typeof(TicketsController), typeof(ProjectsController)];

    [Fact]
    public async Task A_list_that_nothing_filters_stops_edition_2_and_gets_a_warning_in_edition_1()
    {
        var failure = await data.App(2, controllers: Scaffolded).Failure(MapList);
        await using var old = await data.App(1, controllers: Scaffolded).Start(MapList);

        Assert.Matches(@"GET /list: CHR1102.*Entity<Ticket>\(\).Guarded\(reads: true\)", failure);
        Assert.Matches(@"GetTickets\): CHR1102.*\[Guard<Ticket>\(""read"", TypeOnly = true\)\]", failure);
        Assert.Contains("ProjectsController.Index): CHR1102", failure);
        Assert.DoesNotMatch(@"\.(GetTicket|PutTicket|PostTicket|DeleteTicket|Details)\)", failure);
        Assert.Equal("[1,2,3,4]", await old.Text("GET /list"));
        Assert.Single(old.Warnings(), warning => warning.StartsWith("CHR1102: GET /list", StringComparison.Ordinal));
    }

    [Fact]
    public async Task With_guarded_reads_a_list_needs_nothing_else()
    {
        await using var app = await data.App(2, guardsReads: true, Scaffolded)
            .Start(app =>
            {
                MapList(app);
                app.MapPost("/search", Ids).Guard<Ticket>("search");
            });

        Assert.Equal(
            ["[4]", "[4]", "1"],
            [await app.Text("GET /list"), await app.Text("GET /api/tickets"), await app.Text("GET /Projects")]
        );
        Assert.Equal(
            ["[1,3,4]", "[1,3,4]", "403"],
            await app.Answers("GET /list", "POST /search", "GET /api/tickets/2")
        );
        app.Provider.ShouldGuardEveryEndpoint();
    }

    [Fact]
    public async Task GuardEach_GuardResult_or_TypeOnly_lets_a_list_start()
    {
        await using var app = await data.App(2)
            .Start(app =>
            {
                var tickets = app.MapGroup("/").Guard<Ticket>();
                tickets
                    .MapGet("/each", (Desk db) => db.Tickets.ToListAsync())
                    .Guard(new GuardEachAttribute<Ticket>("read"));
                tickets
                    .MapGet("/result", (Desk db) => db.Tickets.ToListAsync())
                    .Guard(new GuardResultAttribute<Ticket>("read"));
                tickets
                    .MapGet("/own/{year}", (Desk db, Access access) =>
                        db.Tickets.Permitted(access, "read").CountAsync()
                    )
                    .Guard(new GuardAttribute<Ticket> { TypeOnly = true });
            });

        Assert.Equal(["403", "403", "3"], await app.Answers("GET /each", "GET /result", "GET /own/2030"));
    }

    [Fact]
    public async Task A_check_of_less_than_the_guards_privilege_or_after_a_change_is_not_enough()
    {
        var failure = await data.App(2, guardsReads: true)
            .Failure(app =>
            {
                app.MapDelete("/reads", () => "").Guard<Ticket>();
                app.MapDelete("/each", () => "").Guard<Ticket>().Guard(new GuardEachAttribute<Ticket>("read"));
                app.MapDelete("/result", () => "").Guard<Ticket>().Guard(new GuardResultAttribute<Ticket>("delete"));
            });

        Assert.All(["reads", "each", "result"], path => Assert.Contains($"DELETE /{path}: CHR1102", failure));
    }

    [Fact]
    public async Task A_new_record_that_no_guard_would_see_stops_the_app()
    {
        var failure = await new TestApp { Policy = $"edition 2\n{World.Policy}" }.Failure(app =>
        {
            app.MapPost("/talks", (TalkForm form) => "").Guard<Talk>();
            app.MapPost("/seen", (Talk talk) => "").Guard<Talk>();
        });

        Assert.Contains("POST /talks: CHR1102: Its guard never sees the new Talk", failure);
        Assert.DoesNotContain("/seen", failure);
    }

    [Fact]
    public async Task An_endpoint_whose_guard_checks_only_the_type_must_be_listed_in_edition_2()
    {
        static void Map(WebApplication app)
        {
            app.MapGet("/tickets/{id}", () => "").Guard<Ticket>();
            app.MapGet("/office", () => "").Guard("read", "BackOffice");
            app.MapGet("/own", () => "").Guard(new GuardAttribute<Ticket> { TypeOnly = true });
        }

        await using var app = await data.App(2).Start(Map);
        await using var old = await data.App(1).Start(Map);

        var message = Assert.Throws<CharterAssertionException>(() => app.Provider.ShouldGuardEveryEndpoint()).Message;
        Assert.Contains("GET /own checks only the type", Assert.Single(message.Split('\n')[1..]));
        app.Provider.ShouldGuardEveryEndpoint("/own");
        Assert.Throws<CharterAssertionException>(() => app.Provider.ShouldGuardEveryEndpoint("/own", "/tickets/{id}"));
        old.Provider.ShouldGuardEveryEndpoint();
    }

    private static void MapList(WebApplication app) => app.MapGet("/list", Ids).Guard<Ticket>("read");

    private static Task<List<int>> Ids(Desk db) =>
        db.Tickets.Select(ticket => ticket.Id).OrderBy(id => id).ToListAsync();

    [ApiController, Route("api/tickets"), GuardResource]
    public class TicketsController(Desk db) : ControllerBase
    {
        [HttpGet]
        public Task<List<int>> GetTickets() => Ids(db);

        [HttpGet("{id}")]
        public int GetTicket(int id) => id;

        [HttpPut("{id}")]
        public int PutTicket(int id, Ticket ticket) => ticket.Id;

        [HttpPost]
        public int PostTicket(Ticket ticket) => ticket.Id;

        [HttpDelete("{id}")]
        public int DeleteTicket(int id) => id;
    }

    /// <summary>Its actions share a route with <c>{id?}</c>.</summary>
    [GuardResource]
    public class ProjectsController(Desk db) : Controller
    {
        public Task<int> Index() => db.Set<Project>().CountAsync();

        public int? Details(int? id) => id;
    }
}
