using static Charter.Testing.Tests.NotesApp;

namespace Charter.Testing.Tests;

public class AccessTableTests
{
    private static readonly TestUser Admin = new("1", "admin");

    [Fact]
    public async Task A_true_table_passes_and_runs_no_handler()
    {
        var runs = 0;
        await using var app = await Start(app =>
        {
            app.MapDelete("/notes/{id}", (Authorized<Note> note) => ++runs).Guard<Note>();
            app.MapPost("/settings", () => ++runs).RequireAuthorization(policy => policy.RequireRole("admin"));
            app.MapGet("/forgotten", () => ++runs);
        });

        await new AccessTable(TestUser.Visitor, Owner, Stranger, Admin)
        {
            { "DELETE /notes/1", Owner, Admin },
            { "GET /notes/1?full=true", Owner, Admin },
            { "POST /settings", Admin },
            { "GET /forgotten" },
        }.VerifyAsync(app.GetTestServer());
        Assert.Equal(0, runs);
    }

    [Fact]
    public async Task A_false_table_lists_every_cell_that_differs_with_its_reason()
    {
        await using var app = await Start();

        var message = await Failure(app, new(Owner, Stranger, Admin) { { "GET /notes/1", Owner, Stranger } });

        Assert.Contains("in 2 of 3 cells", message);
        Assert.Contains("GET /notes/1: user 8 (member) should be let in, but is refused.", message);
        Assert.Contains("[fails] OwnerId == user.Id", message);
        Assert.Contains("GET /notes/1: user 1 (admin) should be refused, but is let in.", message);
    }

    [Theory]
    [InlineData("GET /ntoes/1", "no endpoint takes that request (status 404)")]
    [InlineData("PUT /notes/1", "no endpoint takes that request (status 405)")]
    [InlineData("GET /notes/2", "the record is missing")]
    public async Task A_mistaken_row_does_not_pass_as_refused_even_with_an_error_page(string request, string expected)
    {
        await using var app = await Start(app =>
        {
            app.UseStatusCodePagesWithReExecute("/error");
            app.Map("/error", () => "Sorry").Unguarded();
        });

        Assert.Contains(expected, await Failure(app, new(Owner) { { request } }));
        Assert.Contains(expected, await Failure(app, new(Owner) { { request, Owner } }));
    }

    [Fact]
    public async Task A_hidden_record_counts_as_refused()
    {
        await using var app = await Start(services: services =>
            services.Configure<CharterOptions>(options => options.HideForbiddenRecords = true)
        );

        await new AccessTable(Owner, Stranger) { { "GET /notes/1", Owner } }.VerifyAsync(app.GetTestServer());
        Assert.Contains("hidden or missing", await Failure(app, new(Stranger) { { "GET /notes/1", Stranger } }));
    }

    [Fact]
    public async Task A_table_that_makes_no_sense_says_so()
    {
        await using var app = await Start();

        Assert.Contains("no rows", await Failure(app, new(Owner)));
        Assert.Contains(
            "not in the table",
            Assert.Throws<ArgumentException>(() => new AccessTable(Owner) { { "GET /notes/1", Admin } }).Message
        );
        Assert.Contains(
            "GET /talks/1",
            Assert.Throws<ArgumentException>(() => new AccessTable(Owner) { { "/notes/1" } }).Message
        );
        Assert.Throws<ArgumentException>(() => new AccessTable());
    }

    private static async Task<string> Failure(WebApplication app, AccessTable table) =>
        (await Assert.ThrowsAsync<CharterAssertionException>(() => table.VerifyAsync(app.GetTestServer()))).Message;
}
