namespace Charter.Guards.Tests.Resources;

public class ContextOverClassTests
{
    private const string Rules = """
        context CrateLabel on Crate
        role member {
          allow read, delete on Crate if Id == 1
          allow read, update on CrateLabel if Keepers.any(k => k.Id == user.Id)
        }
        """;

    [Fact]
    public async Task Its_own_rules_decide_about_the_record_of_the_class()
    {
        using var database = Cellar.Create();
        await using var app = await Cellar
            .App(database, Rules, 2, typeof(CrateLabelsController))
            .Start(app =>
            {
                app.MapMethods("/labels/{id}", ["PUT", "DELETE"], (Authorized<Crate> crate, Cellar db) =>
                        db.Entry(crate.Record).State.ToString()
                    )
                    .Guard(new GuardAttribute(resource: "CrateLabel"));
                app.MapDelete("/crates/{id}", (int id) => id).Guard<Crate>();
            });

        // Guarded reads hide crate 2, and the handler still gets it tracked.
        Assert.Equal(["Unchanged", "403", "404"], await app.Answers("PUT /labels/2", "PUT /labels/1", "PUT /labels/9"));
        Assert.Equal(
            ["403", "1", "403"],
            await app.Answers("DELETE /labels/1", "DELETE /crates/1", "DELETE /crates/2")
        );
        Assert.Equal(["2", "403"], await app.Answers("GET /CrateLabels/Edit/2", "GET /CrateLabels/Edit/1"));
        Assert.Contains("update on CrateLabel 1", app.Log["Refused"][0].Message);
    }

    [Fact]
    public async Task The_guarded_reads_of_the_class_do_not_filter_its_lists()
    {
        using var database = Cellar.Create();

        Assert.Contains(
            """.Guard(new GuardAttribute("read", "CrateLabel") { TypeOnly = true })""",
            await Cellar
                .App(database, Rules)
                .Failure(app => app.MapGet("/labels", () => "").Guard("read", "CrateLabel"))
        );
    }

    [GuardResource]
    public class CrateLabelsController : Controller
    {
        public int Edit(Authorized<Crate> crate) => crate.Record.Id;
    }
}
