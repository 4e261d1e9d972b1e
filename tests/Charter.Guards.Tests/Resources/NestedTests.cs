using Charter.TestSupport.Databases;

namespace Charter.Guards.Tests.Resources;

public class NestedTests
{
    private const string ByKeeper = "Crate.Keepers.any(k => k.Id == user.Id) and not Crate.Sealed and Label != \"\"";

    [DatabaseTheory]
    public async Task Index_and_New_are_decided_for_the_parent_of_the_route(Provider provider)
    {
        using var database = Cellar.Create(provider);
        foreach (var condition in (string[])["CrateId == 2", "Crate.Id == 2", "can update Crate", ByKeeper])
        {
            var rules = $$"""
                role member {
                  allow read on Crate
                  allow update on Crate if Id == 2
                  allow read, create on Bottle if {{condition}}
                }
                """;
            await using var app = await Cellar.App(database, rules, 2, typeof(BottlesController)).Start();

            Assert.Equal(
                ["403", "new", "403"],
                await app.Answers("GET /crates/1/new", "GET /crates/2/new", "GET /crates/3/new")
            );
            Assert.Equal(["403", "index"], await app.Answers("GET /crates/1/bottles", "GET /crates/2/bottles"));
        }
    }

    [Fact]
    public async Task Edition_1_lets_them_open_and_warns()
    {
        using var database = Cellar.Create();
        const string Rules = "role member { allow read on Crate  allow read, create on Bottle if CrateId == 2 }";
        await using var app = await Cellar.App(database, Rules, 1, typeof(BottlesController)).Start();

        Assert.Equal(["new", "new"], await app.Answers("GET /crates/1/new", "GET /crates/3/new"));
        Assert.Contains("CHR1111", Assert.Single(app.Warnings()));
    }

    [Fact]
    public async Task The_parents_own_privilege_can_be_left_out()
    {
        using var database = Cellar.Create();
        AccessDeniedException? refusal = null;
        await using var app = await Cellar
            .App(database, $"role member {{ allow read, create on Bottle if {ByKeeper} }}")
            .Start(app =>
            {
                app.Use(
                    async (http, next) =>
                    {
                        await next(http);
                        refusal = http.GetRefusal() ?? refusal;
                    }
                );
                var bottles = app.MapGroup("/crates/{crateId}")
                    .Guard(new GuardAttribute<Bottle> { Parent = typeof(Crate), SkipParentCheck = true });
                bottles.MapGet("/bottles/{id}", (Authorized<Bottle> bottle, Cellar db) =>
                    $"{bottle.Record.Label} {db.Set<Crate>().Local.Count}"
                );
                bottles.MapPost("/bottles", () => "created");
            });

        Assert.Equal(
            ["b2 0", "403", "404"],
            await app.Answers("GET /crates/2/bottles/2", "GET /crates/1/bottles/1", "GET /crates/1/bottles/2")
        );
        Assert.Equal(
            ["created", "404", "403"],
            await app.Answers("POST /crates/2/bottles", "POST /crates/9/bottles", "POST /crates/3/bottles")
        );
        Assert.Contains("[fails] not Crate.Sealed", refusal!.Refusals[0].Explanation.ToString());
    }

    [Fact]
    public void Code_can_ask_about_the_records_of_one_parent()
    {
        var policy = Policy
            .For<Keeper>(_ => ["member"])
            .AddTypes(typeof(Bottle), typeof(Crate))
            .AddText($"role member {{ allow create on Bottle if {ByKeeper}  deny create on Bottle if CrateId == 7 }}")
            .Build();
        var ann = new Keeper { Id = 1 };
        var access = policy.For(ann);

        Assert.True(access.CanSomeIn<Bottle>("create", new Crate { Id = 1, Keepers = { ann } }));
        Assert.False(access.CanSomeIn<Bottle>("create", new Crate { Id = 7, Keepers = { ann } }));
        Assert.False(access.CanSomeIn<Bottle>("create", new Crate { Id = 1 }));
        Assert.False(access.CanSomeIn<Bottle>("delete", new Crate { Id = 1, Keepers = { ann } }));
        Assert.Contains(
            "no reference to a Keeper",
            Assert.Throws<ArgumentException>(() => access.CanSomeIn<Bottle>("create", ann)).Message
        );
    }

    [Fact]
    public void A_recursive_rule_is_followed_from_the_parent()
    {
        var access = Policy
            .For<Keeper>(_ => ["member"])
            .AddTypes(typeof(Shelf))
            .AddText("role member { allow read on Shelf if Parent.Id == 1 or can read Parent up to 4 }")
            .Build()
            .For(new Keeper());

        Assert.True(access.CanSomeIn<Shelf>("read", new Shelf(5, new Shelf(1, null))));
        Assert.False(access.CanSomeIn<Shelf>("read", new Shelf(5, new Shelf(2, null))));
    }

    public sealed record Shelf(int Id, Shelf? Parent);

    [GuardResource(Parent = typeof(Crate))]
    public class BottlesController : Controller
    {
        [HttpGet("crates/{crateId}/bottles"), Guard(TypeOnly = true)]
        public string Index() => "index";

        [HttpGet("crates/{crateId}/new")]
        public string New() => "new";
    }
}
