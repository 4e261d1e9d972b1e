namespace Conferences.Tests;

public sealed class ListeningSite : Site
{
    public ListeningSite()
    {
        UseKestrel(0);
        StartServer();
    }
}

public class BrowserTests(ListeningSite site, Chromium chromium) : IClassFixture<ListeningSite>, IClassFixture<Chromium>
{
    [ChromiumFact]
    public async Task A_visitor_pages_through_what_is_published_and_sees_more_as_the_admin()
    {
        var page = await Open("/");
        await Expect(page.Locator(".card")).ToHaveCountAsync(9);
        await Expect(page.GetByText("Unpublished")).ToHaveCountAsync(0);
        await Expect(page.GetByText("New conference")).ToHaveCountAsync(0);
        await Press(page, "Next");
        await Expect(page.Locator(".card")).ToHaveCountAsync(6);

        await Press(page, "Sign in");
        await Expect(page.Locator("h1")).ToHaveTextAsync("Pick a demo account");
        await Chromium.Photograph(page, "site-sign-in");
        await Press(page, "Sign in as admin");
        await Expect(page.Locator(".card", new() { HasText = "Runtime Summit" })).ToContainTextAsync("Unpublished");
        await Chromium.Photograph(page, "site-home");
        await Press(page, "Sign out");
        await Expect(page.Locator("#total")).ToHaveTextAsync("15");
        chromium.AssertNoFaults();
    }

    [ChromiumFact]
    public async Task A_talk_goes_from_draft_to_the_programme_with_each_role_offered_its_own_fields()
    {
        var page = await Open($"/conferences/{Own}/talks/new");
        await Press(page, "Sign in as member");
        await Expect(page.Locator(".field label")).ToHaveTextAsync(["Title", "Abstract"]);
        await page.GetByLabel("Title").FillAsync("<b>Bold</b> & plain");
        await Press(page, "Save");
        await Press(page, "Submit for review");
        await Expect(page.Locator("#status")).ToHaveTextAsync("Submitted");
        await Expect(page.Locator(".heading .actions")).ToHaveTextAsync("Edit");
        var talk = page.Url;

        await Press(page, "Switch");
        await Press(page, "Sign in as organizer");
        await Expect(page.Locator(".heading .actions")).ToHaveTextAsync("Accept Reject Edit");
        await Press(page, "Accept");
        await Expect(page.Locator("#status")).ToHaveTextAsync("Accepted");
        await Chromium.Photograph(page, "site-talk");
        await Press(page, "Edit");
        await Expect(page.Locator(".field label")).ToHaveTextAsync(["Room"]);
        await page.GetByLabel("Room").FillAsync("Hall Z");
        await Press(page, "Save");
        await Expect(page.Locator(".notice")).ToHaveTextAsync("The talk was saved.");
        chromium.AssertNoFaults();

        page = await Open(talk);
        await Expect(page.Locator("h1")).ToHaveTextAsync("<b>Bold</b> & plain");
        await Expect(page.Locator("aside")).ToContainTextAsync("Hall Z");
    }

    [ChromiumFact]
    public async Task A_member_attends_and_cancels_and_only_the_organizer_sees_who_comes()
    {
        var page = await OpenAs("member", $"/conferences/{Own}");
        await Press(page, "Attend");
        await Expect(page.Locator("aside")).ToContainTextAsync("You have a seat.");
        await Expect(page.Locator("#attendees")).ToHaveCountAsync(0);

        page = await OpenAs("organizer", $"/conferences/{Own}");
        await Expect(page.Locator("#attendees li")).ToHaveTextAsync(["Second member", "Demo member"]);
        await Chromium.Photograph(page, "site-conference");

        page = await OpenAs("member", $"/conferences/{Own}");
        await Press(page, "Cancel attendance");
        await Expect(page.Locator("aside button")).ToHaveTextAsync("Attend");
        await page.GotoAsync($"/conferences/{OthersArchived}");
        await Expect(page.Locator("aside")).ToContainTextAsync("Registration is closed.");
        await Expect(page.GetByText("Propose a talk")).ToHaveCountAsync(0);
    }

    [ChromiumFact]
    public async Task An_organizer_creates_a_conference_and_deletes_it_after_a_question()
    {
        var page = await OpenAs("organizer", "/");
        await Press(page, "New conference");
        await page.GetByLabel("Title").FillAsync("Short-lived");
        await page.GetByLabel("City").FillAsync("Faro");
        await page.GetByLabel("Starts on").FillAsync("2040-02-03");
        await Expect(page.GetByRole(AriaRole.Checkbox)).ToHaveCountAsync(1);
        await Chromium.Photograph(page, "site-form");
        await Press(page, "Save");
        await Expect(page.Locator(".eyebrow")).ToHaveTextAsync("3 February 2040 · Faro Unpublished");
        await Press(page, "Delete");
        await Press(page, "Delete for good");
        await Expect(page.Locator(".notice")).ToHaveTextAsync("Short-lived was deleted.");
    }

    [ChromiumFact]
    public async Task The_site_is_dark_when_asked_and_fits_a_phone()
    {
        var page = await chromium.Open(site.ClientOptions.BaseAddress, ColorScheme.Dark, width: 375);
        await page.APIRequest.PostAsync("/api/sign-in/admin");
        foreach (
            var url in new[]
            {
                "/",
                "/talks",
                "/sign-in",
                $"/conferences/{Own}/edit",
                "/nowhere",
                $"/conferences/{Own}",
            }
        )
        {
            await page.GotoAsync(url);
            await Chromium.AssertFitsWidth(page);
        }

        Assert.True(await Chromium.Brightness(page) is (< 40, > 200));
        await Chromium.Photograph(page, "site-phone-dark");
        chromium.AssertNoFaults();
    }

    [ChromiumFact]
    public async Task A_refusal_is_explained_on_the_page_and_in_the_explorer()
    {
        var page = await OpenAs("member", $"/talks/{OwnAccepted}/edit");
        await Expect(page.Locator("pre")).ToContainTextAsync("[fails] Status <= TalkStatus.Submitted");
        await Chromium.Photograph(page, "site-refused");

        await Press(page, "Policy explorer");
        await Expect(page.Locator("#matrix thead th"))
            .ToHaveTextAsync(["Privilege", "anyone", "member", "organizer", "admin"]);
        await page.GotoAsync("/charter?q=Conference");
        await Chromium.Photograph(page, "explorer");
        foreach (var name in new[] { "Roles", "Endpoints", "Privileges", "Source", "Refusals" })
        {
            await Press(page, name);
            await Expect(page).ToHaveTitleAsync($"{name} · Charter");
            await Chromium.Photograph(page, $"explorer-{name.ToLowerInvariant()}");
        }

        await Expect(page.Locator("summary").First).ToContainTextAsync($"User 1 may not update Talk {OwnAccepted}");
        await page.GetByText("Ask about it").First.ClickAsync();
        await page.GetByRole(AriaRole.Button, new() { Name = "Ask" }).ClickAsync();
        await Expect(page.Locator("#answer")).ToContainTextAsync("Refused");
        await Expect(page.Locator("#filter")).ToContainTextAsync("\"SpeakerId\" = @");
        await Chromium.Photograph(page, "explorer-ask");
        chromium.AssertNoFaults();
    }

    private static Task Press(IPage page, string name) =>
        page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true })
            .Or(page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true }))
            .ClickAsync();

    private Task<IPage> Open(string url) => OpenAs(null, url);

    private async Task<IPage> OpenAs(string? role, string url)
    {
        var page = await chromium.Open(site.ClientOptions.BaseAddress);
        if (role is not null)
        {
            await page.APIRequest.PostAsync($"/api/sign-in/{role}");
        }

        await page.GotoAsync(url);
        return page;
    }
}
