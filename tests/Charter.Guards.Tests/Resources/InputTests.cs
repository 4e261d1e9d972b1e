namespace Charter.Guards.Tests.Resources;

public sealed record Pour(int Litres);

public class InputTests
{
    private const string Rules = """
        input pour: Pour
        context Tap
        context Filling on Bottle
        role member {
          allow serve on Crate if Keepers.any(k => k.Id == user.Id)
          allow open on Tap if pour.Litres <= 5
          allow create on Bottle
          allow create on Filling if pour.Litres <= CrateId
        }
        resource Crate { deny serve if pour.Litres > 10 }
        """;

    [Fact]
    public async Task A_guard_decides_with_the_handlers_parameter()
    {
        using var database = Cellar.Create();
        await using var app = await Cellar.App(database, Rules, 2, typeof(CratesController)).Start(Map);

        Assert.Equal(["10", "403"], await app.AnswersTo("POST /crates/2/serve", new Pour(10), new Pour(11)));
        Assert.Equal("403", await app.Text("POST /crates/1/serve", Ann, new Pour(1)));
        Assert.Equal(
            ["5", "403", "400"],
            await app.AnswersTo("POST /tap", new Order(new(5)), new Order(new(6)), new Order(null))
        );
        Assert.Equal(["3", "403"], await app.AnswersTo("POST /Crates/Draw/2", "litres=3", "litres=30"));
        Assert.Equal("401", await app.Text("POST /tap", null, new Order(new(1))));
    }

    [Fact]
    public async Task A_link_shows_if_some_input_would_pass()
    {
        using var database = Cellar.Create();
        await using var app = await Cellar
            .App(database, Rules)
            .Start(app =>
            {
                Map(app);
                app.MapGet("/ask", (HttpContext http, string url) => http.CanVisitAsync(url, "POST")).Unguarded();
            });

        Assert.Equal(
            ["true", "false", "true"],
            await app.Answers("GET /ask?url=/crates/2/serve", "GET /ask?url=/crates/1/serve", "GET /ask?url=/tap")
        );
        Assert.Equal("false", await app.Text("GET /ask?url=/tap"));
    }

    [Fact]
    public async Task A_new_record_is_checked_with_the_input()
    {
        using var database = Cellar.Create();
        await using var app = await Cellar
            .App(database, Rules)
            .Start(app =>
                app.MapPost("/bottles", (Pour pour, Cellar db) =>
                        db.Add(new Bottle { CrateId = 2 }).Context.SaveChangesAsync()
                    )
                    .Guard(new GuardAttribute("create", "Filling") { Input = "pour" })
            );

        Assert.Equal(["1", "403"], await app.AnswersTo("POST /bottles", new Pour(2), new Pour(3)));
    }

    [Fact]
    public async Task A_parameter_is_no_input_unless_the_guard_says_so()
    {
        using var database = Cellar.Create();
        await using var app = await Cellar
            .App(database, Rules)
            .Start(app => app.MapPost("/tap", (Pour pour) => "").Guard("open", "Tap"));

        await Assert.ThrowsAsync<MissingInputException>(() => app.Send("POST /tap", Ann, new Pour(1)));
    }

    [Theory]
    [InlineData("nothing", "no parameter of the handler")]
    [InlineData("order", "Declare 'input order: Order'")]
    public async Task An_input_that_cannot_work_stops_the_app(string name, string expected)
    {
        using var database = Cellar.Create();

        Assert.Contains(
            expected,
            await Cellar
                .App(database, Rules)
                .Failure(app =>
                    app.MapPost("/tap", (Order order) => "").Guard(new GuardAttribute("open", "Tap") { Input = name })
                )
        );
    }

    private static void Map(WebApplication app)
    {
        app.MapPost("/crates/{id}/serve", (Pour pour) => pour.Litres)
            .Guard(new GuardAttribute<Crate>("serve") { Input = "pour" });
        app.MapPost("/tap", (Order order) => order.Pour?.Litres)
            .Guard(new GuardAttribute("open", "Tap") { Input = "order.Pour" });
    }

    public sealed record Order(Pour? Pour);

    public class CratesController : Controller
    {
        [Guard("serve", Input = "pour")]
        public int Draw(int id, Pour pour) => pour.Litres;
    }
}
