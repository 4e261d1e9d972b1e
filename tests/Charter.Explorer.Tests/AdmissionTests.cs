namespace Charter.Explorer.Tests;

public class AdmissionTests
{
    private static readonly string[] Pages =
    [
        "",
        "/rules?role=anyone",
        "/roles",
        "/endpoints",
        "/privileges",
        "/refusals",
        "/ask",
        "/source",
    ];
    private static readonly TestUser Reader = new("1", "reader"),
        Operator = new("2", "operator"),
        Admin = new("3", "admin");

    [Theory]
    [InlineData("Production")]
    [InlineData("Staging")]
    public async Task Outside_Development_every_page_needs_the_privilege(string environment)
    {
        await using var app = await new ExploredApp { Environment = environment }.Start(
            """
            context CharterExplorer
            role reader { allow read on * }
            role operator { allow explore on CharterExplorer }
            """
        );
        var table = new AccessTable(TestUser.Visitor, Reader, Operator);
        Array.ForEach(Pages, page => table.Add($"GET /charter{page}", Operator));

        await table.VerifyAsync(app.App.GetTestServer());
        Assert.Contains(
            "/Account/Login",
            (await app.As(TestUser.Visitor).GetAsync("/charter")).Headers.Location?.ToString()
        );
    }

    [Fact]
    public async Task A_policy_that_does_not_declare_the_context_lets_nobody_in()
    {
        await using var app = await new ExploredApp { Environment = "Production" }.Start(
            "role admin { allow everything }"
        );

        await new AccessTable(Admin) { { "GET /charter" } }.VerifyAsync(app.App.GetTestServer());
    }

    [Fact]
    public async Task Neither_a_group_that_opts_out_nor_anonymous_access_opens_it()
    {
        await using var app = await new ExploredApp
        {
            Environment = "Production",
            Map = app =>
            {
                app.MapGroup("/open").Unguarded().MapCharterExplorer().AllowAnonymous();
                app.MapGroup("/inner").Guard("read", "Tools").MapCharterExplorer();
            },
        }.Start(
            "context CharterExplorer, Tools role operator { allow explore on CharterExplorer } role reader { allow read on Tools } role admin { allow everything }"
        );

        await new AccessTable(TestUser.Visitor, Reader, Operator, Admin)
        {
            { "GET /open/charter", Operator, Admin },
            { "GET /inner/charter", Admin },
        }.VerifyAsync(app.App.GetTestServer());
    }

    [Fact]
    public async Task In_Development_it_is_open_takes_only_GET_and_is_never_cached()
    {
        await using var app = await new ExploredApp().Start("role admin { allow everything }");

        foreach (var page in Pages)
        {
            var response = await app.As(TestUser.Visitor).GetAsync($"/charter{page}");
            Assert.True(response.Headers.CacheControl?.NoStore);
            Assert.StartsWith("default-src 'none'", response.Headers.GetValues("Content-Security-Policy").Single());
            Assert.Equal(
                HttpStatusCode.MethodNotAllowed,
                (await app.As(Admin).PostAsync($"/charter{page}", null)).StatusCode
            );
        }
    }

    [Fact]
    public async Task Links_follow_the_path_base_and_the_place_where_it_is_mapped()
    {
        await using var app = await new ExploredApp { Map = app => app.UsePathBase("/base").UseRouting() }.Start(
            "# Nothing yet."
        );
        await using var atRoot = await new ExploredApp { Map = app => app.MapCharterExplorer("/") }.Start(
            "# Nothing yet."
        );

        Assert.Contains(
            "href=\"/base/charter/ask\"",
            await app.As(TestUser.Visitor).GetStringAsync("/base/charter/Roles/")
        );
        Assert.Contains("href=\"/ask\"", await atRoot.As(TestUser.Visitor).GetStringAsync("/"));
    }
}
