using Charter.Testing;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Components;

namespace Charter.Guards.Tests.Running;

public class DeclarationTests(DeskData data) : IClassFixture<DeskData>
{
    [Theory]
    [InlineData(1, "secret", 2)]
    [InlineData(2, "401", 0)]
    public async Task An_endpoint_of_the_apps_under_a_path_of_the_frameworks_must_declare_itself(
        int edition,
        string expected,
        int warnings
    )
    {
        await using var app = await data.App(edition, services: services =>
                services.AddRazorComponents().AddInteractiveServerComponents()
            )
            .Start(app =>
            {
                app.MapRazorComponents<Root>().AddInteractiveServerRenderMode();
                app.MapGet("/_framework/report", () => "secret");
                app.MapGet("/_blazor/report", () => "secret");
            });

        Assert.Equal(
            [expected, expected],
            [await app.Text("GET /_framework/report"), await app.Text("GET /_blazor/report")]
        );
        Assert.Equal(200, await app.Status("POST /_blazor/negotiate"));
        Assert.Equal(warnings, app.Warnings().Count);
        Assert.Equal(
            edition == 1 ? [] : ["GET /_framework/report\n  GET /_blazor/report"],
            app.Log["Undeclared"].Select(entry => entry.Values["Endpoints"])
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task An_action_with_only_the_authorize_of_its_guarded_controller_is_listed(int edition)
    {
        await using var app = await data.App(
                edition,
                controllers: [typeof(TicketsController), typeof(AccountController)]
            )
            .Start();

        var listed = app.Log["Hazard"].ConvertAll(entry => entry.Message);
        Assert.NotEmpty(listed);
        Assert.All(listed, message => Assert.Matches(@"^CHR1108: .*TicketsController\.Forgotten", message));
        Assert.Equal("2", await app.Text("GET /Tickets/Forgotten/2", Ann));
        var error = Record.Exception(() => app.Provider.ShouldGuardEveryEndpoint());
        Assert.Equal(edition == 2, error?.Message.Contains("TicketsController.Forgotten") == true);
    }

    [Fact]
    public async Task A_guard_on_a_service_is_reported()
    {
        static void Add(IServiceCollection services) => services.AddScoped<Exporter>();

        Assert.Contains("CHR1106: The guard on Exporter.Export never runs", await data.App(2, services: Add).Failure());
        await using var old = await data.App(1, services: Add).Start();
        Assert.Contains("Exporter.Export", Assert.Single(old.Warnings()));
    }

    [Fact]
    public async Task A_service_whose_method_is_an_endpoint_is_not_reported()
    {
        await using var app = await data.App(2, services: services => services.AddSingleton<Exporter>())
            .Start(app => app.MapGet("/docs/{id}", app.Services.GetRequiredService<Exporter>().Export));

        Assert.Equal(["1", "403"], await app.Answers("GET /docs/1", "GET /docs/2"));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task An_error_page_that_declares_nothing_shows_errors_and_is_refused_by_itself(int edition)
    {
        await using var app = await data.App(edition, controllers: [typeof(HomeController)])
            .Start(app =>
            {
                app.UseExceptionHandler("/Home/Error");
                app.UseStatusCodePagesWithReExecute("/Home/Error");
                app.MapGet("/broken", string () => throw new FormatException()).Unguarded();
            });

        foreach (
            var (request, user, status) in new[]
            {
                ("GET /broken", null, 500),
                ("GET /broken", Ann, 500),
                ("GET /nowhere", Ann, 404),
            }
        )
        {
            var response = await app.Send(request, user);
            Assert.Equal((status, "sorry"), ((int)response.StatusCode, await response.Content.ReadAsStringAsync()));
        }

        Assert.Equal(403, await app.Status("GET /Home/Error", Ann));
    }

    [Fact]
    public async Task A_guard_on_an_endpoint_that_short_circuits_knows_the_user()
    {
        await using var app = await data.App(2)
            .Start(app => app.MapGet("/tickets/{id}", (int id) => id).Guard<Ticket>().ShortCircuit());

        Assert.Equal(["1", "403"], await app.Answers("GET /tickets/1", "GET /tickets/2"));
        Assert.Equal("401", await app.Text("GET /tickets/1"));
    }

    public sealed class Root : ComponentBase;

    public sealed class Exporter
    {
        [Guard<Doc>("export")]
        public int Export(int id) => id;
    }

    [Authorize]
    public class TicketsController : Controller
    {
        [Guard<Ticket>("read")]
        public int Show(int id) => id;

        public int Forgotten(int id) => id;

        [Unguarded]
        public string Help() => "help";

        [Authorize(Roles = "staff")]
        public string Report() => "report";
    }

    [Authorize]
    public class AccountController : Controller
    {
        public string Index() => "account";
    }

    public class HomeController : Controller
    {
        public string Error() => "sorry";
    }
}
