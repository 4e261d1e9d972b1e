using System.Text.RegularExpressions;

namespace Charter.Explorer.Tests;

public class BrowserTests(Chromium chromium) : IClassFixture<Chromium>
{
    private static readonly string[] Menu = ["Roles", "Endpoints", "Privileges", "Refusals", "Ask", "Source", "Matrix"];

    [ChromiumFact]
    public async Task Fifty_roles_and_two_hundred_resources_come_in_small_pages_with_their_headings_in_view()
    {
        await using var app = await new ExploredApp { Listens = true }.Start(LargePolicy());
        var page = await chromium.Open(app.Address, ColorScheme.Dark);
        var response = await page.GotoAsync("/charter");

        Assert.InRange((await response!.BodyAsync()).Length, 1, 600_000);
        await Expect(page.Locator("#matrix thead th")).ToHaveCountAsync(52);
        await Expect(page.Locator(".pager")).ToContainTextAsync("1 to 9 of 200 resources");
        Assert.True(await Chromium.Brightness(page) is (< 40, > 200));
        await Chromium.AssertFitsWidth(page);
        await Chromium.Photograph(page, "large-matrix");
        await page.Locator("#matrix a").Last.FocusAsync();
        await Expect(page.Locator("#matrix thead th").Last).ToBeInViewportAsync();
        await Expect(page.Locator("#matrix th[scope=row]").Last).ToBeInViewportAsync();

        await page.GetByLabel("Resource").FillAsync("ledger19");
        await page.GetByLabel("Role", new() { Exact = true }).SelectOptionAsync("team_role_49");
        await page.GetByRole(AriaRole.Button).ClickAsync();
        await Expect(page.Locator("#matrix .resource")).ToHaveCountAsync(10);
        await Expect(page.Locator("#matrix thead th")).ToHaveTextAsync(["Privilege", "team_role_49"]);

        await page.GotoAsync("/charter/roles");
        var corners = await page.Locator("#graph rect")
            .EvaluateAllAsync<int[][]>("all => all.map(box => [box.x.baseVal.value, box.y.baseVal.value])");
        Assert.Equal(51, corners.Length);
        Assert.All(corners, one =>
            Assert.Single(corners, other => Math.Abs(one[0] - other[0]) < 150 && Math.Abs(one[1] - other[1]) < 32)
        );
        await Chromium.Photograph(page, "large-roles");
        chromium.AssertNoFaults();
    }

    [ChromiumFact]
    public async Task The_keyboard_leads_from_the_matrix_to_a_line_of_the_source()
    {
        await using var app = await new ExploredApp { Listens = true }.Start(
            "role clerk {\n  allow read on Order if Paid\n}\nrole boss { allow everything }"
        );
        var page = await chromium.Open(app.Address);
        await page.GotoAsync("/charter");

        // The skip link, then the three controls of the filter, then the matrix.
        await Keys(page, "Tab", "Enter", "Tab", "Tab", "Tab", "Tab", "ArrowUp", "ArrowDown", "End", "ArrowLeft");
        await Expect(page.Locator(":focus")).ToHaveTextAsync("Paid");
        await Expect(page.Locator("#matrix a[tabindex='0']")).ToHaveCountAsync(1);
        await Keys(page, "Enter");
        await Expect(page.Locator("h1")).ToHaveTextAsync("read on Order");
        await Chromium.Photograph(page, "explorer-rules");
        await Keys(page, "Tab", "Enter", "Tab", "Tab", "Enter");
        await Expect(page.Locator(".listing :target")).ToContainTextAsync("allow read on Order if Paid");

        await page.GotoAsync("/charter/ask?resource=Charter.Explorer.Tests.Order");
        await Keys(page, "Tab", "Enter", "Tab", "7", "Enter");
        await Expect(page.Locator("#answer")).ToContainTextAsync("Refused");
        chromium.AssertNoFaults();
    }

    [ChromiumFact]
    public async Task Names_that_look_like_markup_stay_text_on_every_page_and_in_every_link()
    {
        const string Name = "\"'></title></option><mark id=x>&amp;#?/é";
        var quoted = $"\"{Name.Replace("\"", "\\\"", StringComparison.Ordinal)}\"";
        await using var app = await new ExploredApp
        {
            Listens = true,
            Map = app =>
                app.MapGet("/odd", (Access access) => access.Demand(Name, Name)).Unguarded().WithDisplayName(Name),
        }.Start(
            $$"""
            # {{Name}}
            context {{quoted}}
            role {{quoted}} { title {{quoted}} description {{quoted}} allow {{quoted}} on {{quoted}} if user.Name == {{quoted}} }
            role {{new string('w', 300)}} { includes {{quoted}} }
            """
        );
        var page = await chromium.Open(app.Address, width: 420);
        await page.APIRequest.GetAsync("/odd");
        await page.GotoAsync("/charter");

        foreach (var entry in Menu)
        {
            await page.Locator("header nav").GetByText(entry).ClickAsync();
            await Expect(page).ToHaveTitleAsync($"{entry} · Charter");
            await Expect(page.Locator("main")).ToContainTextAsync(entry == "Endpoints" ? "/odd" : Name);
            await Expect(page.Locator("mark")).ToHaveCountAsync(0);
            await Chromium.AssertFitsWidth(page);
        }

        await Chromium.Photograph(page, "explorer-odd-names");
        await page.Locator("#matrix a.sometimes").First.ClickAsync();
        await Expect(page.Locator("h1")).ToHaveTextAsync($"{Name} on {Name}");
        await page.GetByText("Ask about a record").ClickAsync();
        await page.GetByLabel("User id").FillAsync(Name);
        await page.GetByLabel("Roles").FillAsync(Name);
        await page.GetByRole(AriaRole.Button).ClickAsync();
        await Expect(page.Locator("#answer")).ToHaveTextAsync(new Regex("^Allowed"));
        await Expect(page.GetByLabel("User id")).ToHaveValueAsync(Name);
        await Expect(page.Locator("mark")).ToHaveCountAsync(0);
        chromium.AssertNoFaults();
    }

    private static async Task Keys(IPage page, params string[] keys)
    {
        await page.WaitForLoadStateAsync();
        foreach (var key in keys)
        {
            await page.Keyboard.PressAsync(key);
        }
    }

    private static string LargePolicy()
    {
        var resources = Enumerable.Range(0, 200).Select(i => $"Ledger{i:000}").ToList();
        var roles = Enumerable
            .Range(0, 50)
            .Select(i =>
                $$"""
                    role team_role_{{i:00}} {
                      {{(
                        i < 3
                            ? ""
                            : $"includes team_role_{(i / 3) - 1:00}{(i % 7 == 0 && i > 7 ? $", team_role_{i / 7:00}" : "")}"
                    )}}
                      allow read on {{string.Join(", ", resources.Where((_, r) => (r + i) % 5 == 0))}}
                      allow create, update on {{string.Join(
                        ", ",
                        resources.Where((_, r) => ((r * 3) + i) % 11 == 0)
                    )}} if user.Claims.level >= {{i % 4}}
                      allow delete on {{string.Join(", ", resources.Where((_, r) => (r + (2 * i)) % 23 == 0))}}
                    }
                    """
            );
        return $"context {string.Join(", ", resources)}\n{string.Join('\n', roles)}";
    }
}
