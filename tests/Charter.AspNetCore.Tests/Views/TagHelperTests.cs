using System.Text.RegularExpressions;
using static Charter.AspNetCore.Tests.Support.World;

namespace Charter.AspNetCore.Tests.Views;

public partial class TagHelperTests
{
    [Theory]
    [InlineData(null, "no-update either")]
    [InlineData(Ann, "update create either")]
    [InlineData(Bob, "no-update create either both")]
    [InlineData(Admin, "update admin create dashboard either")]
    public async Task Content_shows_by_privilege_and_role(string? user, string expected)
    {
        await using var app = await new TestApp { HasPages = true }.Start();

        Assert.Equal(
            expected,
            string.Join(
                ' ',
                (await app.Text("GET /Content", user)).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
            )
        );
    }

    [Theory]
    [InlineData(null, "[no-view]")]
    [InlineData(Ann, "[view]")]
    [InlineData(Bob, "[no-view][edit-two][delete-two][delete-three]")]
    [InlineData(Admin, "[view][edit-two][dashboard][delete-two][delete-three]")]
    public async Task Links_and_forms_ask_their_targets(string? user, string expected)
    {
        await using var app = await new TestApp { HasPages = true }.Start(app =>
            app.UsePathBase("/base").UseRouting().UseAuthorization()
        );

        var html = await app.Text("GET /base/Links", user);

        Assert.Equal(expected, string.Concat(Labels().Matches(html).Select(match => match.Value)));
        Assert.Equal(expected.Contains("delete-two"), html.Contains("talk.Published"));
        Assert.DoesNotContain("when-allowed", html);
        Assert.DoesNotContain(app.World.Loaded, talk => talk.Id == 1);
        Assert.Empty(app.Log["Refused"]);
    }

    [Fact]
    public async Task Content_shows_by_a_parent_or_by_a_context_over_a_class()
    {
        const string Rules = """
            context Dashboard
            context Slides on Talk
            role member { allow create on Talk if ConferenceId == 2  allow update on Slides if OwnerId == user.Id }
            """;
        await using var app = await new TestApp { HasPages = true, Policy = Rules }.Start();

        Assert.Matches(@"^second\s+slides$", await app.Text("GET /Scoped", Ann));
        Assert.Equal("second", await app.Text("GET /Scoped", Bob));
    }

    [Fact]
    public async Task The_question_in_code_agrees_with_the_request()
    {
        var runs = 0;
        await using var app = await new TestApp
        {
            Controllers = [typeof(Guards.ControllerTests.TalksController)],
        }.Start(app =>
        {
            app.MapGet("/ask", (HttpContext context, string url, string method) => context.CanVisitAsync(url, method))
                .Unguarded();
            app.MapGet("/role", () => ++runs).RequireAuthorization(policy => policy.RequireRole("admin"));
            app.MapGet("/policy", () => ++runs).RequireAuthorization("read:Dashboard");
            app.MapGet("/undeclared", () => ++runs);
            app.MapGet("/early", () => ++runs).AllowAnonymous().ShortCircuit();
        });
        string[] requests =
        [
            "GET /role",
            "GET /policy",
            "GET /undeclared",
            "GET /early",
            "POST /early",
            "GET /nowhere/at/all/here",
            "GET /Talks",
            "GET /Talks/New",
            "GET /Talks/Details/1",
            "GET /Talks/Details/99",
            "POST /Talks/Edit/2",
            "POST /Talks/Edit?id=2",
            "POST /Talks/Merge?sourceId=1&targetId=4",
            "POST /Talks/Merge?sourceId=1&targetId=99",
        ];

        foreach (
            var (user, request) in new[] { null, Ann, Bob, Admin }.SelectMany(user =>
                requests.Select(request => (user, request))
            )
        )
        {
            var (words, before) = (request.Split(' '), runs);
            var answer = await app.Text($"GET /ask?method={words[0]}&url={Uri.EscapeDataString(words[1])}", user);
            Assert.Equal(before, runs);
            Assert.Equal(
                (user, request, await app.Status(request, user) == 200 ? "true" : "false"),
                (user, request, answer)
            );
        }
    }

    [Theory]
    [InlineData("http://localhost/open#top", "true")]
    [InlineData("~/open", "true")]
    [InlineData("open?x=%zz", "true")]
    [InlineData("https://elsewhere.example/open", "false")]
    [InlineData("//elsewhere.example/open", "false")]
    [InlineData("mailto:ann@elsewhere.example", "false")]
    [InlineData("/open%00", "false")]
    [InlineData("http://", "false")]
    public async Task Only_urls_of_the_app_can_be_visited(string url, string expected)
    {
        await using var app = await new TestApp().Start(app =>
        {
            app.MapGet("/ask", (HttpContext context) => context.CanVisitAsync(url)).Unguarded();
            app.MapGet("/open", () => "").Unguarded();
        });

        Assert.Equal(expected, await app.Text("GET /ask"));
    }

    [GeneratedRegex(@"\[[a-z-]+\]")]
    private static partial Regex Labels();
}
