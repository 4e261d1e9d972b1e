using Microsoft.Extensions.FileProviders;
using static Charter.AspNetCore.Tests.Support.World;

namespace Charter.AspNetCore.Tests.Guards;

public class StartupTests
{
    [Theory]
    [InlineData(false, "403", "refused")]
    [InlineData(true, "bare", "let through")]
    public async Task An_endpoint_that_declares_nothing_is_listed_and_refused(
        bool adopting,
        string expected,
        string treatment
    )
    {
        await using var app = await new TestApp
        {
            Options = options => options.AllowUndeclaredEndpoints = adopting,
        }.Start(app =>
        {
            app.MapGet("/bare", () => "bare");
            app.MapGet("/anonymous", () => "anonymous").AllowAnonymous();
            app.MapGet("/signed", () => "signed").RequireAuthorization();
            app.MapGet("/guarded", () => "guarded").Guard("read", "Dashboard");
        });

        Assert.Equal(expected, await app.Text("GET /bare", Admin));
        Assert.Equal(
            ["anonymous", "signed", "401", "403"],
            [
                await app.Text("GET /anonymous"),
                await app.Text("GET /signed", Ann),
                await app.Text("GET /signed"),
                await app.Text("GET /guarded", Ann),
            ]
        );
        var warning = Assert.Single(app.Log["Undeclared"]);
        Assert.Equal(("GET /bare", treatment), (warning.Values["Endpoints"], warning.Values["Treatment"]));
    }

    [Theory]
    [InlineData("Production")]
    [InlineData("Development")]
    public async Task Static_assets_are_exempt(string environment)
    {
        var test = new TestApp { Environment = environment };
        var manifest = Path.Combine(test.Folder, "assets.json");
        await File.WriteAllTextAsync(Path.Combine(test.Folder, "site.css"), "body");
        await File.WriteAllTextAsync(
            manifest,
            """
            { "Version": 1, "ManifestType": "Build", "Endpoints": [{ "Route": "site.css", "AssetFile": "site.css", "Selectors": [], "EndpointProperties": [], "ResponseHeaders": [
              { "Name": "Content-Length", "Value": "4" }, { "Name": "Content-Type", "Value": "text/css" }, { "Name": "ETag", "Value": "\"a\"" },
              { "Name": "Last-Modified", "Value": "Mon, 01 Jan 2024 00:00:00 GMT" }] }] }
            """
        );
        using var files = new PhysicalFileProvider(test.Folder);
        await using var app = await test.Start(app =>
        {
            app.Environment.WebRootFileProvider = files;
            app.MapStaticAssets(manifest);
            app.MapFallbackToFile("site.css");
        });

        Assert.Equal(
            ["body", "body", "404"],
            [await app.Text("GET /site.css"), await app.Text("GET /client/route"), await app.Text("GET /missing.css")]
        );
        Assert.Empty(app.Log["Undeclared"]);
    }

    [Fact]
    public async Task Every_guard_that_cannot_work_is_named()
    {
        var message = await new TestApp { Controllers = [typeof(WidgetsController), typeof(NestedController)] }.Failure(
            app =>
            {
                app.MapGet("/typo", () => "").Guard("read", "Dashbord");
                app.MapGet("/nothing", () => "").Guard("read");
                app.MapGet("/unloadable/{id}", () => "").Guard<Database.Course>();
                app.MapGet("/talks/{slug}/slides", () => "").Guard<Talk>();
                app.MapGet("/conferences/{id}", () => "").Guard<Talk>();
                app.MapGet("/key/{id}", () => "").Guard<Talk>(key: "talkId");
                app.MapGet("/unloaded", (Authorized<Talk> talk) => "").Guard<Talk>();
                app.MapPut("/attribute", [Guard<Talk>] (TalkForm form) => "");
                app.MapGet("/context", () => "").Guard(new GuardAttribute("read", "Dashboard") { Key = "id" });
                app.MapGet("/list", () => "").Guard<List<Talk>>();
                app.MapGet("/empty", () => "").Guard<Talk>(" ");
                app.MapGet("/years/{year}", () => "").Guard(new GuardAttribute<Talk> { TypeOnly = true });
                app.MapGet("/{tenant}/talks", () => "").Guard<Talk>();
            }
        );

        (string Endpoint, string Says)[] expected =
        [
            ("/typo", "Dashboard"),
            ("/nothing", "has no resource"),
            ("/unloadable/", "no way to load"),
            ("/slides", "takes 'slug'"),
            ("/conferences/{id}", "takes 'id'"),
            ("/key/", "'talkId'"),
            ("/unloaded", "no guard loads"),
            ("/attribute", ".Guard(...)"),
            ("/context", "is a context"),
            ("/list", "not a record"),
            ("/empty", "is empty"),
            ("WidgetsController", "'Widgets'"),
            ("NestedController", "'conferenceId'"),
        ];
        var lines = message.Split('\n');
        Assert.All(expected, one =>
            Assert.Contains(lines, line => line.Contains(one.Endpoint) && line.Contains(one.Says))
        );
        Assert.DoesNotContain("/years", message);
        Assert.DoesNotContain("{tenant}", message);
    }

    [Fact]
    public async Task A_guard_that_would_never_run_stops_the_app()
    {
        Assert.Contains(
            "endpoint routing",
            await new TestApp
            {
                Services = services => services.AddControllers(options => options.EnableEndpointRouting = false),
            }.Failure()
        );
    }

    [Fact]
    public async Task A_privilege_that_the_policy_never_names_gets_a_warning()
    {
        await using var app = await new TestApp().Start(app =>
            app.MapGet("/talks/{id}", () => "").Guard<Talk>("raed").Guard<Talk>("read")
        );

        Assert.Equal("GET /talks/{id}: raed Talk {id}", Assert.Single(app.Log["UnknownPrivileges"]).Values["Guards"]);
    }

    [Fact]
    public async Task Areas_and_namespaces_tell_resources_apart()
    {
        await using var app = await new TestApp
        {
            Policy = """
                context BackOfficeReports, Reports
                role clerk { allow index on BackOfficeReports, Billing.Category }
                role guest { allow index on Reports, Shop.Category }
                """,
            Controllers =
            [
                typeof(Shop.ReportsController),
                typeof(Billing.ReportsController),
                typeof(Shop.CategoriesController),
                typeof(Billing.CategoriesController),
            ],
        }.Start();

        Assert.Equal(
            (200, 403),
            (await app.Status("GET /BackOffice/Reports", "1 clerk"), await app.Status("GET /Reports", "1 clerk"))
        );
        Assert.Equal((401, 200), (await app.Status("GET /BackOffice/Reports"), await app.Status("GET /Reports")));
        Assert.Equal(
            (200, 403),
            (await app.Status("GET /Billing/Categories", "1 clerk"), await app.Status("GET /Categories", "1 clerk"))
        );
    }

    [Fact]
    public async Task Checks_can_be_turned_off_in_development_only()
    {
        await using var app = await new TestApp
        {
            Environment = "Development",
            Options = options => options.DisableChecks = true,
        }.Start(app =>
        {
            app.MapDelete("/talks/{id}", (Authorized<Talk> talk) => talk.Record.Slug).Guard<Talk>();
            app.MapGet("/bare", (Access access) => access.Can("read", "Dashboard"));
            app.MapGet("/code", () => "code").GuardWith(_ => new(false));
        });

        Assert.Equal(
            ["three", "true", "code"],
            [await app.Text("DELETE /talks/3"), await app.Text("GET /bare"), await app.Text("GET /code")]
        );
        Assert.Single(app.Log["ChecksAreOff"]);
        Assert.Contains(
            "Staging",
            await new TestApp { Environment = "Staging", Options = options => options.DisableChecks = true }.Failure()
        );
    }

    [Theory]
    [InlineData("role member { allow read on Tlak }")]
    [InlineData(null)]
    public async Task A_broken_or_missing_policy_stops_the_app(string? policy)
    {
        var error = await Assert.ThrowsAsync<PolicyException>(() => new TestApp { Policy = policy }.Start());

        Assert.Contains("app.charter", error.Message);
    }

    [Guard]
    public class WidgetsController : Controller
    {
        public string Index() => "";
    }

    [GuardResource<Talk>(Parent = typeof(Conference))]
    public class NestedController : Controller
    {
        public int Details(int id) => id;
    }

    public static class Shop
    {
        public class Category
        {
            public int Id { get; set; }
        }

        [Guard]
        public class ReportsController : Controller
        {
            public string Index() => "";
        }

        [Guard]
        public class CategoriesController : Controller
        {
            public string Index() => "";
        }
    }

    public static class Billing
    {
        public class Category
        {
            public int Id { get; set; }
        }

        [Area("BackOffice"), Guard]
        public class ReportsController : Controller
        {
            public string Index() => "";
        }

        [Area("Billing"), Guard]
        public class CategoriesController : Controller
        {
            public string Index() => "";
        }
    }
}
