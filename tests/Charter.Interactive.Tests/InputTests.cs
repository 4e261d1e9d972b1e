using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.AspNetCore.Http.Connections;
using Microsoft.AspNetCore.SignalR;
using Microsoft.AspNetCore.SignalR.Client;

namespace Charter.Interactive.Tests;

/// <summary>The input that AddCharter supplies, in a request, a hub and a circuit.</summary>
public class InputTests(Chromium chromium) : IClassFixture<Chromium>
{
    private const string Header = "X-Network";

    private const string Rules = """
        input client: Client
        resource Ticket, Note {
          deny read if client.Network == "cafe"
          deny update if client.Network != "office"
        }
        role anyone { allow read on Note if not client.IsSignedIn and AuthorId == 2 }
        """;

    [Fact]
    public async Task Guards_reads_saves_and_the_authorization_service_see_a_requests_input()
    {
        await using var site = await new Site { Charter = AddCharter }.Start(app =>
        {
            app.MapGet("/tickets/{id}", (Authorized<Ticket> ticket) => ticket.Record.Title).Guard<Ticket>();
            var open = app.MapGroup("").Unguarded();
            open.MapGet("/notes", (Desk db) => db.ReadNotes());
            open.MapGet("/save", async (Desk db) =>
            {
                (await db.Notes.SingleAsync()).Text = "new";
                return await db.SaveChangesAsync();
            });
            open.MapGet("/other", async (IAuthorizationService service) =>
                (
                    await service.AuthorizeAsync(HeaderScheme.Principal(Desk.Bob), new Note { AuthorId = 2 }, "read")
                ).Succeeded
            );
        });

        Assert.Equal(
            ["one", "403", "500"],
            [await Get("tickets/1", "home"), await Get("tickets/1", "cafe"), await Get("tickets/1", null)]
        );
        Assert.Equal(["ann", ""], [await Get("notes", "home"), await Get("notes", "cafe")]);
        Assert.Equal(["403", "1"], [await Get("save", "home"), await Get("save", "office")]);
        Assert.Equal(["true", "false"], [await Get("other", "home"), await Get("other", "cafe")]);

        async Task<string> Get(string path, string? network)
        {
            using var client = new HttpClient { BaseAddress = site.Address };
            client.DefaultRequestHeaders.Add(HeaderScheme.Name, Desk.Ann);
            client.DefaultRequestHeaders.Add(network is null ? "X-Other" : Header, network ?? "none");
            using var response = await client.GetAsync(path);
            return response.IsSuccessStatusCode
                ? await response.Content.ReadAsStringAsync()
                : $"{(int)response.StatusCode}";
        }
    }

    [Theory]
    [InlineData(HttpTransportType.WebSockets)]
    [InlineData(HttpTransportType.LongPolling)]
    public async Task A_hubs_call_has_the_input_of_its_connection(HttpTransportType transport)
    {
        await using var site = await new Site
        {
            Charter = AddCharter,
            Services = services => services.AddSignalR(),
        }.Start(app =>
        {
            app.MapHub<InjectingHub>("/injecting");
            app.MapHub<HubTests.ClassHub>("/guarded");
        });

        Assert.Equal(
            ["True ann", "False "],
            [await Call("injecting", "home", "Notes"), await Call("injecting", "cafe", "Notes")]
        );
        Assert.Equal("one", await Call("guarded", "home", "Show", 1));

        async Task<string> Call(string path, string network, string method, params object[] arguments)
        {
            await using var connection = new HubConnectionBuilder()
                .WithUrl(new Uri(site.Address, path), transport, options =>
                {
                    options.Headers[HeaderScheme.Name] = Desk.Ann;
                    options.Headers[Header] = network;
                })
                .Build();
            await connection.StartAsync();
            return await connection.InvokeCoreAsync<string>(method, arguments);
        }
    }

    [ChromiumFact]
    public async Task A_circuit_has_the_input_of_its_connection_for_its_present_user()
    {
        await using var site = await BlazorSite.Start(
            new Stage { RouterMode = RenderMode.InteractiveServer },
            charter: services =>
                services
                    .AddCharter("app.charter")
                    .AddRules(policy => policy.AddText(Rules))
                    .AddInput(http => new Client(http.Request.Cookies["network"]!, http.User.Identity!.IsAuthenticated))
        );
        var page = await chromium.Open(site.Address);
        await page.Context.AddCookiesAsync([
            new()
            {
                Name = "network",
                Value = "home",
                Url = site.Address.AbsoluteUri,
            },
        ]);
        await page.GotoAsync($"/as/{Desk.Ann}");
        await Expect(page.Locator("#live")).ToBeVisibleAsync();

        await page.ClickAsync("a[href='/tickets/1']");
        await Expect(page.Locator("h1")).ToHaveTextAsync("Ticket one");
        await page.ClickAsync("a[href='/']");
        await Expect(page.Locator("#answers")).ToHaveTextAsync("True, 3, [ann], [ann]");
        await page.GetByText("Sign out").ClickAsync();
        await page.GetByText("Ask").ClickAsync();
        await Expect(page.Locator("#answers")).ToHaveTextAsync("False, 0, [bob], [bob]");
    }

    [Fact]
    public void An_input_cannot_be_a_task() =>
        Assert.Throws<ArgumentException>(() =>
            new ServiceCollection().AddCharter(null).AddInput(_ => Task.FromResult(new Client("", true)))
        );

    private static void AddCharter(IServiceCollection services) =>
        services
            .AddCharter("app.charter")
            .AddRules(policy => policy.AddText(Rules))
            .AddInput(http =>
                http.Request.Headers[Header] is [{ } network]
                    ? new Client(network, http.User.Identity!.IsAuthenticated)
                    : null
            );

    [Authorize]
    public sealed class InjectingHub(Access access, Desk db) : Hub
    {
        public async Task<string> Notes() => $"{access.Can("read", new Note { AuthorId = 1 })} {await db.ReadNotes()}";
    }
}
