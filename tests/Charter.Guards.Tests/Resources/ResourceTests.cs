using Microsoft.EntityFrameworkCore;

namespace Charter.Guards.Tests.Resources;

public class ResourceTests
{
    [Theory]
    [InlineData("index, show, new", "index", "2", "new")]
    [InlineData("show", "403", "2", "403")]
    [InlineData("read, create", "403", "403", "403")]
    public async Task A_resource_guard_can_ask_for_each_actions_own_name(
        string granted,
        string index,
        string show,
        string blank
    )
    {
        using var database = Cellar.Create();
        var rules = $"role member {{ allow {granted} on Bottle if CrateId == 2 }}";
        await using var app = await Cellar.App(database, rules, 2, typeof(Named.BottlesController)).Start();

        Assert.Equal(
            [index, show, "403", blank],
            await app.Answers("GET /Bottles", "GET /Bottles/Show/2", "GET /Bottles/Show/1", "GET /Bottles/New")
        );
    }

    [Theory]
    [InlineData(
        typeof(Backoffice.BottlesController),
        "BackofficeBottles",
        "/Bottles",
        "Bottle and BackofficeBottles each fit"
    )]
    [InlineData(typeof(Plain.BottlesController), "BottleContext", "/Bottles", "Bottle and BottleContext each fit")]
    [InlineData(typeof(Plain.BottlesController), "Bottles", "/Bottles", "Bottles and Bottle each fit")]
    [InlineData(typeof(InArea.BottlesController), "ShopBottles", "/Shop/Bottles", "ShopBottles and Bottle each fit")]
    [InlineData(typeof(InArea.BottlesController), "Other", "/Shop/Bottles", "nothing is named after its area")]
    public async Task Where_a_controllers_resource_is_unclear_the_app_must_say_which(
        Type controller,
        string context,
        string path,
        string cause
    )
    {
        using var database = Cellar.Create();
        var rules = $"context {context} role member {{ allow read on Bottle, {context} }}";

        var failure = await Cellar.App(database, rules, 2, controller).Failure();
        await using var old = await Cellar.App(database, rules, 1, controller).Start();

        Assert.Matches($@"CHR1110: .*{cause}.*\[GuardResource\(""", failure);
        Assert.Equal("1", await old.Text($"GET {path}/Show/1", Ann));
        Assert.Contains(cause, Assert.Single(old.Warnings()));
    }

    [Fact]
    public async Task A_controller_that_names_its_resource_starts()
    {
        using var database = Cellar.Create();
        const string Rules =
            "context BottleContext role member { allow read on Bottle } role admin { allow read on BottleContext }";
        await using var app = await Cellar.App(database, Rules, 2, typeof(Said.BottlesController)).Start();

        Assert.Equal(
            ["403", "1"],
            [await app.Text("GET /Bottles/Show/1", Ann), await app.Text("GET /Bottles/Show/1", Admin)]
        );
    }

    [Fact]
    public async Task A_guard_can_have_a_loader_of_its_own()
    {
        using var database = Cellar.Create();
        const string Rules = "role member { allow read on Bottle if CrateId == 2 }";
        await using var app = await Cellar
            .App(database, Rules)
            .Start(app =>
            {
                app.MapGet("/labels/{text}", (Authorized<Bottle> bottle) => bottle.Record.Id)
                    .Guard(new GuardAttribute<Bottle> { Key = "text", Loader = typeof(ByLabel) });
                app.MapGet("/bottles/{id}", (Authorized<Bottle> bottle) => bottle.Record.Label).Guard<Bottle>();
            });

        Assert.Equal(
            ["2", "403", "404", "b2"],
            await app.Answers("GET /labels/b2", "GET /labels/b1", "GET /labels/2", "GET /bottles/2")
        );
        Assert.Contains(
            "ByLabel must implement IRecordLoader<Crate, TKey>",
            await Cellar
                .App(database, Rules)
                .Failure(app =>
                    app.MapGet("/{id}", () => "").Guard(new GuardAttribute<Crate> { Loader = typeof(ByLabel) })
                )
        );
    }

    public sealed class ByLabel(Cellar db) : IRecordLoader<Bottle, string>
    {
        public Task<Bottle?> LoadAsync(string key, HttpContext context) =>
            db.Set<Bottle>().SingleOrDefaultAsync(bottle => bottle.Label == key);
    }

    public abstract class ShowingController : Controller
    {
        public int Show(int id) => id;
    }

    public static class Named
    {
        [GuardResource(UseActionNames = true)]
        public class BottlesController : ShowingController
        {
            [Guard(TypeOnly = true)]
            public string Index() => "index";

            public string New() => "new";
        }
    }

    public static class Backoffice
    {
        [GuardResource]
        public class BottlesController : ShowingController;
    }

    public static class Plain
    {
        [GuardResource]
        public class BottlesController : ShowingController;
    }

    public static class InArea
    {
        [Area("Shop"), GuardResource]
        public class BottlesController : ShowingController;
    }

    public static class Said
    {
        [GuardResource("BottleContext")]
        public class BottlesController : ShowingController;
    }
}
