namespace Charter.Explorer.Tests;

public class PageTests
{
    private const string Rules = """
        privilege manage includes read, update, export
        role clerk {
          allow manage on Order
            if not Paid
          allow ship on Order if can audit this
        }
        role boss { allow audit on Order allow update(Note) on Order }
        """;

    [Fact]
    public async Task A_cell_shows_its_condition_and_the_lines_behind_it()
    {
        await using var app = await new ExploredApp().Start(Rules);
        const string Cell = "/charter/rules?resource=Charter.Explorer.Tests.Order";

        Assert.Contains(
            "when not Paid Rules From the role clerk app.charter:3 3 allow manage on Order 4 if not Paid",
            await app.Text($"{Cell}&role=clerk&privilege=read")
        );
        Assert.Contains("always", await app.Text($"{Cell}&role=boss&privilege=update&member=Note"));
        Assert.Contains("No rule allows it", await app.Text($"{Cell}&role=boss&privilege=update"));
        foreach (
            var url in new[]
            {
                $"{Cell}&role=gone",
                $"{Cell}&role=boss&privilege=gone",
                "/charter?role=gone",
                "/charter/source?file=-1",
                "/charter/source?file=1",
            }
        )
        {
            Assert.Equal(HttpStatusCode.NotFound, (await app.As(TestUser.Visitor).GetAsync(url)).StatusCode);
        }
    }

    [Fact]
    public async Task Endpoints_that_declare_nothing_come_first()
    {
        await using var app = await new ExploredApp
        {
            Map = app =>
            {
                app.MapGet("/a/{id}", (Authorized<Order> order) => "").Guard<Order>();
                app.MapGet("/b", () => "")
                    .RequireAuthorization(new Microsoft.AspNetCore.Authorization.AuthorizeAttribute { Roles = "boss" });
                app.MapGet("/c", () => "").Unguarded();
                app.MapPost("/z", () => "");
            },
        }.Start(Rules);

        Assert.Matches(
            @"undeclared POST /z It is refused .* open GET /c Nothing .* GET /b \[Authorize\(Roles = boss\)\] guarded GET /a/\{id\} read Order \{id\} guarded GET /charter/? explore CharterExplorer, outside Development $",
            await app.Text("/charter/endpoints")
        );
    }

    [Fact]
    public async Task A_guard_that_checks_only_the_type_stands_out()
    {
        await using var app = await new ExploredApp
        {
            Map = app =>
            {
                var orders = app.MapGroup("/orders").RequireAuthorization();
                orders.MapGet("/", () => "").Guard<Order>();
                orders.MapGet("/{id}/{format}", () => "").Guard<Order>().WaiveKey("format");
                orders.MapPut("/", () => "").Guard(new GuardAttribute<Order> { TypeOnly = true });
                orders.MapDelete("/{id}", () => "");
            },
        }.Start(Rules);

        var text = await app.Text("/charter/endpoints");

        Assert.Contains("1 type only, 1 with [Authorize], 3 guarded", text);
        Assert.Contains("type only PUT /orders/ update some Order checks no record", text);
        Assert.Contains("guarded GET /orders/ read some Order and each row is checked", text);
        Assert.Contains("read Order {id} [Authorize] Waived: format", text);
        Assert.Contains("DELETE /orders/{id} [Authorize] It has no guard", text);
    }

    [Fact]
    public async Task A_refusal_shows_the_roles_held_and_the_claim_that_was_absent()
    {
        await using var app = await new ExploredApp
        {
            Map = app => app.MapGet("/memos/{id}", () => "").Guard<Memo>(),
        }.Start("role clerk { allow read on Memo if Tenant == user.Claims.tenant }");

        var response = await app.As(new TestUser("1", "clerk", "<b>ghost")).GetAsync("/memos/1");

        Assert.Matches("Roles held: anyone, clerk.*Absent claims: tenant", await response.Content.ReadAsStringAsync());
        Assert.Contains(
            "Roles held: anyone, clerk Roles that the policy lacks: <b>ghost Absent claims: tenant",
            await app.Text("/charter/refusals")
        );
        Assert.Contains(
            "Absent claims: tenant",
            await app.Text(
                $"/charter/ask?go=1&user=1&roles=clerk&privilege=read&resource={typeof(Memo).FullName}&key=1"
            )
        );
    }

    [Fact]
    public async Task A_context_over_a_class_has_answers_and_privileges_of_its_own()
    {
        await using var app = await new ExploredApp
        {
            Map = app => app.MapPut("/r/{id}", () => "").Guard("update", "Receipt"),
        }.Start("context Receipt on Order  role clerk { allow update on Receipt if Paid }");
        const string Ask = "/charter/ask?go=1&user=1&roles=clerk&privilege=update&resource=Receipt&key=";

        Assert.Matches("Allowed .* WHERE .*Paid", await app.Text(Ask + 2));
        Assert.Contains("Refused", await app.Text(Ask + 1));
        Assert.DoesNotContain("Receipt", await app.Text("/charter/privileges"));
    }

    [Fact]
    public async Task Privileges_that_only_one_side_knows_are_listed()
    {
        await using var app = await new ExploredApp
        {
            Map = app => app.MapPost("/orders/{id}/ship", (Authorized<Order> order) => "").Guard<Order>("shpi"),
        }.Start(Rules);

        var halves = (await app.Text("/charter/privileges")).Split("Granted, but never required");

        Assert.EndsWith(
            "Granted shpi Order POST /orders/{id}/ship to nobody create Order Guarded saves to nobody delete Order "
                + "Guarded saves to nobody ",
            halves[0]
        );
        Assert.EndsWith(
            "Granted by export Order role clerk · app.charter:3 ship Order role clerk · app.charter:5 ",
            halves[1]
        );
    }

    [Fact]
    public async Task Refusals_come_newest_first_with_their_trees()
    {
        await using var app = await new ExploredApp
        {
            Map = app => app.MapGet("/orders/{id}", (Authorized<Order> order) => "").Guard<Order>(),
        }.Start(Rules);
        await app.As(TestUser.Visitor).GetAsync("/orders/1");
        await app.As(new TestUser("5", "clerk")).GetAsync("/orders/2");

        Assert.Matches(
            "User 5 may not read Order 2 .* fails allow manage on Order if not Paid role clerk · app.charter:3 .* A "
                + "visitor may not read Order 1",
            await app.Text("/charter/refusals")
        );
        Assert.DoesNotContain("User 5", await app.Text("/charter/refusals?q=visitor"));
    }

    [Fact]
    public async Task A_broken_reload_shows_until_it_is_mended_and_the_version_follows()
    {
        await using var app = await new ExploredApp().Start(Rules);
        var version = Version(app);
        Assert.Contains(version, await app.As(TestUser.Visitor).GetStringAsync("/charter"));

        await File.WriteAllTextAsync(app.PolicyFile, "role clerk { allow read on Order if Piad }");
        var broken = await Until(app, text => text.Contains("The last reload failed.", StringComparison.Ordinal));
        Assert.Contains("Order has no member 'Piad'", broken);
        Assert.Contains("allow ship on Order", broken);

        await File.WriteAllTextAsync(app.PolicyFile, "role clerk { allow read on Order if Paid }");
        Assert.DoesNotContain(
            "allow ship",
            await Until(app, text => !text.Contains("The last reload failed.", StringComparison.Ordinal))
        );
        Assert.NotEqual(version, Version(app));
        Assert.Contains(Version(app), await app.As(TestUser.Visitor).GetStringAsync("/charter"));
    }

    [Fact]
    public async Task A_rule_far_down_a_file_links_to_the_page_that_holds_it()
    {
        await using var app = await new ExploredApp().Start(
            string.Concat(Enumerable.Repeat("# filler\r\n", 1_500)) + "role late { }"
        );

        Assert.Contains(
            "/charter/source?file=0&amp;page=2#L1501",
            await app.As(TestUser.Visitor).GetStringAsync("/charter/roles")
        );
        Assert.Contains("1501 role late { }", await app.Text("/charter/source?file=0&page=2"));
    }

    private static string Version(ExploredApp app)
    {
        using var scope = app.App.Services.CreateScope();
        return scope.ServiceProvider.GetRequiredService<Policy>().Version;
    }

    private static async Task<string> Until(ExploredApp app, Func<string, bool> isDone)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        string text;
        while (!isDone(text = await app.Text("/charter/source")))
        {
            await Task.Delay(50, patience.Token);
        }

        return text;
    }
}
