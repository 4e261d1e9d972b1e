using Charter.Testing;
using Microsoft.EntityFrameworkCore;

namespace Charter.Guards.Tests.Compatibility;

/// <summary>
/// Right programs from before there were editions. Edition 2 would stop each, and without its line they run as they
/// did.
/// </summary>
public class Edition1Tests(DeskData data) : IClassFixture<DeskData>
{
    [Theory]
    [InlineData("GET /Tickets", "[1,3,4]")]
    [InlineData("GET /Tickets/Find", "[1,3,4]")]
    [InlineData("GET /Tickets/Find/1", "[1]")]
    [InlineData("GET /Tickets/Find/2", "403")]
    [InlineData("GET /Tickets/Pick", "0")]
    [InlineData("GET /Tickets/Pick?ids=1&ids=2", "403")]
    [InlineData("GET /Tickets/Merge?sourceId=1&targetId=3", "t1>t3")]
    [InlineData("GET /Tickets/Merge?sourceId=1&targetId=2", "403")]
    [InlineData("GET /Tickets/Owner/1", "1")]
    [InlineData("GET /acme/tickets/1/as/pdf", "acme pdf")]
    [InlineData("GET /projects/1/tickets/1", "t1")]
    [InlineData("GET /projects/1/tickets/2", "404")]
    [InlineData("GET /tickets/1/link?ticketIds=4", "1")]
    [InlineData("GET /numbered/1", "d1")]
    [InlineData("GET /office/mine/1", "1")]
    [InlineData("GET /_framework/version", "1.0")]
    public async Task A_program_that_checks_in_its_handlers_keeps_its_answers(string request, string expected)
    {
        await using var app = await data.App(1, controllers: [typeof(TicketsController)]).Start(Map);

        Assert.Equal(expected, await app.Text(request, Ann));
    }

    [Fact]
    public async Task Its_assertion_passes_and_each_warning_comes_once()
    {
        await using var app = await data.App(1, controllers: [typeof(TicketsController)]).Start(Map);
        await app.Answers("GET /Tickets/Find", "GET /Tickets/Find", "GET /_framework/version");

        app.Provider.ShouldGuardEveryEndpoint();
        Assert.Distinct(app.Warnings());
        Assert.Equal(
            ["CHR1101", "CHR1102", "CHR1103", "CHR1104", "CHR1105", "CHR1107"],
            app.Warnings().Select(warning => warning[..7]).Distinct().Order()
        );
    }

    [Fact]
    public async Task Ids_deep_in_a_body_do_not_become_keys_by_themselves()
    {
        await using var app = await data.App(1)
            .Start(app =>
            {
                app.MapPut("/import", (Row[] rows) => rows.Length).Guard<Ticket>();
                var group = app.MapGroup("/slugs").Guard<Ticket>(key: "slug");
                group.MapPost("/", (Row row) => row.Slug);
                group.MapPut("/{slug}", (Row row) => row.Slug);
            });

        Assert.Equal("1", await app.Text("PUT /import", Ann, new Row[] { new(0, "new") }));
        Assert.Equal("new", await app.Text("POST /slugs", Ann, new Row(0, "new")));
        Assert.Equal("renamed", await app.Text("PUT /slugs/t1", Ann, new Row(0, "renamed")));
    }

    private static void Map(WebApplication app)
    {
        app.MapGet("/{tenant}/tickets/{id}/as/{format}", (string tenant, string format) => $"{tenant} {format}")
            .Guard<Ticket>();
        app.MapGet("/projects/{id}/tickets/{ticketId}", (int id, int ticketId, Desk db) =>
                db.Tickets.SingleOrDefault(ticket => ticket.Id == ticketId && ticket.ProjectId == id) is { } found
                    ? Results.Text(found.Slug)
                    : Results.NotFound()
            )
            .Guard<Project>();
        app.MapGet("/tickets/{id}/link", (int[] ticketIds, Desk db, Access access) =>
                db.Tickets.Permitted(access, "read").CountAsync(ticket => ticketIds.Contains(ticket.Id))
            )
            .Guard<Ticket>("update");
        app.MapGet("/numbered/{number}", (Authorized<Doc> doc) => doc.Record.Code).Guard<Doc>(key: "number");
        app.MapGroup("/office").Guard("read", "BackOffice").MapGet("/mine/{id}", (int id) => id).Guard<Ticket>();
        app.MapGet("/_framework/version", () => "1.0");
    }

    public sealed record Row(int Id, string Slug);

    public sealed class MergeGuard : IGuard
    {
        public async ValueTask<bool> AllowsAsync(GuardContext context) =>
            await context.Access.CanAsync("update", await context.LoadAsync<Ticket>("targetId"))
            && await context.Access.CanAsync("delete", await context.LoadAsync<Ticket>("sourceId"));
    }

    [GuardResource]
    public class TicketsController(Desk db, Access access) : Controller
    {
        private IQueryable<int> Permitted =>
            db.Tickets.Permitted(access, "read").Select(ticket => ticket.Id).OrderBy(id => id);

        public Task<List<int>> Index() => Permitted.ToListAsync();

        [Guard("read")]
        public Task<List<int>> Find(int? id) => Permitted.Where(one => id == null || one == id).ToListAsync();

        [Guard("update")]
        public int Pick(int[] ids) => ids.Length;

        [GuardWith<MergeGuard>]
        public string Merge(Authorized<Ticket> source, Authorized<Ticket> target) =>
            $"{source.Record.Slug}>{target.Record.Slug}";

        [Guard<Project>("read", Key = "id")]
        public int Owner(Authorized<Project> project) => project.Record.OwnerId;
    }
}
