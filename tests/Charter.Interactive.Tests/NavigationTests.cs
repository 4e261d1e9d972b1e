using System.Security.Claims;
using Microsoft.AspNetCore.Components.Web;
using static Charter.Interactive.Tests.Support.Desk;

namespace Charter.Interactive.Tests;

public class NavigationTests(Chromium chromium) : IClassFixture<Chromium>
{
    private readonly Stage _stage = new() { RouterMode = RenderMode.InteractiveServer };

    [ChromiumFact]
    public async Task A_click_is_checked_with_its_route_parameter_in_both_editions()
    {
        foreach (var edition in new[] { 1, 2 })
        {
            await using var site = await BlazorSite.Start(_stage, edition);
            var page = await Open(site, Ann);
            var requests = 0;
            page.Load += (_, _) => requests++;

            await Click(page, "/tickets/1", "Ticket one");
            await Click(page, "/tickets/3", "Ticket three");
            await Click(page, "/tickets/4", "Ticket four");
            Assert.Equal(0, requests);
            await Click(page, "/tickets/2", "Denied");

            Assert.Equal([1, 3, 4], _stage.Reached.Distinct());
        }
    }

    [ChromiumFact]
    public async Task A_visitor_is_sent_to_sign_in_and_a_missing_record_is_not_found()
    {
        await using var site = await BlazorSite.Start(_stage);
        var page = await Open(site, null);
        await Click(page, "/reports", "Sign in");
        Assert.EndsWith("ReturnUrl=%2Freports", page.Url);

        page = await Open(site, Ann);
        var response = await page.RunAndWaitForResponseAsync(() => Click(page, "/tickets/99"), "**/tickets/99");
        Assert.Equal(404, response.Status);
    }

    [ChromiumFact]
    public async Task A_key_in_the_query_is_checked_before_the_page_gets_it()
    {
        await using var site = await BlazorSite.Start(_stage);
        var page = await Open(site, Ann);

        await Click(page, "/find?id=1", "Found 1");
        await page.ClickAsync("#count");
        await Click(page, "/find?id=1&tab=2", "Found 12");
        await Expect(page.Locator("#count")).ToHaveTextAsync("1");
        await Click(page, "/find?id=3", "Found 3");
        await Click(page, "/find?id=2", "Denied");

        page = await Open(site, Ann);
        await Click(page, "/find?id=1", "Found 1");
        await page.RunAndWaitForResponseAsync(() => Click(page, "/find#?id=2"), "**/find");

        Assert.Equal([1, 3], _stage.Reached.Distinct());
    }

    [ChromiumFact]
    public async Task Edition_2_refuses_a_page_that_declares_nothing_and_enforces_authorize()
    {
        await using var site = await BlazorSite.Start(_stage);
        var page = await Open(site, Admin);
        await Click(page, "/admins", "Admins");
        var response = await page.RunAndWaitForResponseAsync(() => Click(page, "/undeclared"), "**/undeclared");
        Assert.Equal(403, response.Status);

        await Click(await Open(site, Ann), "/admins", "Denied");
    }

    [ChromiumFact]
    public async Task Edition_1_lets_a_click_reach_such_a_page_and_warns()
    {
        await using var site = await BlazorSite.Start(_stage, edition: 1);

        await Click(await Open(site, null), "/undeclared", "Undeclared");

        Assert.Equal(1, site.Warnings("CHR1203"));
    }

    [ChromiumFact]
    public async Task Access_and_contexts_follow_the_data_a_reload_and_a_sign_out()
    {
        await using var site = await BlazorSite.Start(_stage);
        var page = await Open(site, Ann);
        await Ask(page, "True, 3, [ann], [ann]");

        await site.AsNobody(db => db.Set<Watcher>().ExecuteDeleteAsync());
        await Ask(page, "False, 2, [ann], [ann]");

        await site.Reload("role member { allow read on Note, Ticket }");
        await Ask(page, "True, 4, [ann bob], [ann bob]");

        await page.GetByText("Sign out").ClickAsync();
        await Ask(page, "False, 0, [], []");
        chromium.AssertNoFaults();
    }

    [ChromiumFact]
    public async Task An_open_page_keeps_its_state_over_a_reload_and_goes_when_one_refuses_it()
    {
        await using var site = await BlazorSite.Start(_stage);
        var page = await Open(site, Ann);
        await Click(page, "/tickets/1", "Ticket one");
        await page.ClickAsync("#count");

        await site.Reload("role other { }");
        await page.ClickAsync("#count");
        await Expect(page.Locator("#count")).ToHaveTextAsync("2");

        await site.Reload("role member { deny read on Ticket }");
        await Expect(page.Locator("h1")).ToHaveTextAsync("Denied");
    }

    [ChromiumFact]
    public async Task An_open_page_goes_at_a_sign_out()
    {
        await using var site = await BlazorSite.Start(_stage);
        var page = await Open(site, Ann);
        await Click(page, "/tickets/1", "Ticket one");

        await page.Context.ClearCookiesAsync();
        await page.GetByText("Sign out").ClickAsync();

        await Expect(page.Locator("h1")).ToHaveTextAsync("Sign in");
    }

    [ChromiumFact]
    public async Task A_component_that_another_users_click_wakes_acts_for_its_own_user()
    {
        await using var site = await BlazorSite.Start(_stage);
        var ann = await Open(site, Ann);
        var bob = await ann.Context.Browser!.NewPageAsync(new() { BaseURL = site.Address.AbsoluteUri });
        await SignIn(bob, Bob);

        await bob.GetByText("Broadcast").ClickAsync();

        await Expect(ann.Locator("#answers")).ToHaveTextAsync("heard ann");
        await Expect(bob.Locator("#answers")).ToHaveTextAsync("heard bob");
    }

    [ChromiumFact]
    public async Task A_page_that_is_interactive_on_its_own_is_guarded_and_keeps_its_persisted_state()
    {
        await using var site = await BlazorSite.Start(new Stage());
        var page = await chromium.Open(site.Address);
        await page.GotoAsync($"/as/{Ann}");

        await page.GotoAsync("/island/1");
        await Expect(page.Locator("h1")).ToHaveTextAsync("Island 1 live True prerendered");
        await Click(page, "/island/3");
        await Expect(page.Locator("h1")).ToContainTextAsync("Island 3 live");
        await site.Reload("role member { deny read on Ticket }");

        await Expect(page.Locator("h1")).ToHaveTextAsync("Denied");
    }

    [ChromiumFact]
    public async Task The_apps_own_user_is_found_anew_for_each_guarded_page()
    {
        string[] roles = ["member"];
        await using var site = await BlazorSite.Start(_stage, charter: services =>
            services.AddCharter<HubTests.Person>("app.charter", Find, person => person.Roles)
        );
        var page = await Open(site, Ann);
        await Expect(page.Locator("#owner")).ToBeVisibleAsync();
        await Ask(page, "True, 3, [ann], [ann]");
        await Click(page, "/tickets/1", "Ticket one");

        roles = [];
        await Click(page, "/tickets/3", "Denied");

        async Task<HubTests.Person?> Find(ClaimsPrincipal principal, IServiceProvider services)
        {
            await Task.Yield();
            var db = services.GetRequiredService<Desk>();
            using var lifted = db.Unchecked("finding the user");
            return new((await db.Notes.SingleAsync(note => note.Text == "ann")).AuthorId, roles);
        }
    }

    [ChromiumFact]
    public async Task A_browser_that_confirms_no_rendering_cannot_keep_a_page_for_another_key()
    {
        await using var site = await BlazorSite.Start(_stage);
        var page = await Open(site, Ann);
        await Click(page, "/find?id=1", "Found 1");

        // Blazor stops rendering once ten batches are unconfirmed.
        await page.EvaluateAsync(
            """
            () => {
                const send = WebSocket.prototype.send;
                WebSocket.prototype.send = function (data) {
                    if (!new TextDecoder().decode(data).includes('OnRenderCompleted')) send.call(this, data);
                };
            }
            """
        );
        for (var i = 0; i < 12; i++)
        {
            await page.ClickAsync("#count");
        }

        var failure = page.WaitForConsoleMessageAsync(new() { Predicate = message => message.Type == "error" });
        await Click(page, "/find?id=2");
        await failure;

        Assert.Equal([1], _stage.Reached.Distinct());
    }

    private static async Task SignIn(IPage page, string? user)
    {
        await page.GotoAsync(user is null ? "/" : $"/as/{user}");
        await Expect(page.Locator("#live")).ToBeVisibleAsync();
    }

    private static Task Click(IPage page, string link) => page.ClickAsync($"a[href='{link}']");

    private static async Task Click(IPage page, string link, string heading)
    {
        await Click(page, link);
        await Expect(page.Locator("h1")).ToHaveTextAsync(heading);
    }

    private static async Task Ask(IPage page, string answers)
    {
        await page.GetByText("Ask").ClickAsync();
        await Expect(page.Locator("#answers")).ToHaveTextAsync(answers);
    }

    private async Task<IPage> Open(Site site, string? user)
    {
        var page = await chromium.Open(site.Address);
        await SignIn(page, user);
        return page;
    }
}
