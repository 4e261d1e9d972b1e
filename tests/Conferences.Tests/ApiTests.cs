using System.Net.Http.Json;
using System.Text.Json;

namespace Conferences.Tests;

/// <summary>The JSON API as a client with a cookie jar sees it.</summary>
public class ApiTests(Site site) : IClassFixture<Site>
{
    [Theory]
    [InlineData(null)]
    [InlineData("member")]
    [InlineData("organizer")]
    [InlineData("admin")]
    public async Task The_list_holds_exactly_the_conferences_that_can_be_fetched(string? role)
    {
        var client = await SignedIn(role);
        var stored = await site.Stored(db => db.Conferences.OrderBy(c => c.Id).ToListAsync());
        var expected = stored
            .Where(c => c.Published || role == "admin" || (role == "organizer" && c.OrganizerId == 2))
            .Select(c => c.Id)
            .ToList();

        Assert.Contains(stored, conference => !conference.Published);
        Assert.Equal(
            expected,
            (await client.GetFromJsonAsync<JsonElement[]>("/api/conferences"))!.Select(item =>
                item.GetProperty("id").GetInt32()
            )
        );
        foreach (var conference in stored)
        {
            Assert.Equal(
                expected.Contains(conference.Id),
                (await client.GetAsync($"/api/conferences/{conference.Id}")).IsSuccessStatusCode
            );
        }
    }

    [Theory]
    [InlineData(null, "GET", "/api/conferences/3", 401)]
    [InlineData(null, "DELETE", "/api/conferences/1", 401)]
    [InlineData("member", "GET", "/api/conferences/3", 403)]
    [InlineData("member", "DELETE", "/api/conferences/1", 403)]
    [InlineData("organizer", "DELETE", "/api/conferences/2", 403)]
    [InlineData("admin", "GET", "/api/conferences/999", 404)]
    [InlineData("admin", "DELETE", "/api/conferences/one", 404)]
    [InlineData("admin", "PUT", "/api/conferences/1", 405)]
    [InlineData(null, "GET", "/api/nothing", 404)]
    [InlineData(null, "POST", "/api/sign-in/root", 404)]
    public async Task A_failure_is_a_problem_and_never_a_redirect(string? role, string method, string url, int status)
    {
        var response = await (await SignedIn(role)).SendAsync(new HttpRequestMessage(HttpMethod.Parse(method), url));

        Assert.Equal(status, (int)response.StatusCode);
        Assert.Null(response.Headers.Location);
        Assert.Equal("application/problem+json", response.Content.Headers.ContentType?.MediaType);
        Assert.Equal(
            status,
            (await response.Content.ReadFromJsonAsync<JsonElement>()).GetProperty("status").GetInt32()
        );
    }

    [Theory]
    [InlineData("organizer", 5)]
    [InlineData("admin", Archived)]
    public async Task Deleting_a_conference_takes_its_talks_along(string role, int id)
    {
        var client = await SignedIn(role);

        Assert.Equal(HttpStatusCode.NoContent, (await client.DeleteAsync($"/api/conferences/{id}")).StatusCode);
        Assert.Equal(HttpStatusCode.NotFound, (await client.GetAsync($"/api/conferences/{id}")).StatusCode);
        Assert.False(await site.Stored(db => db.Talks.AnyAsync(talk => talk.ConferenceId == id)));
    }

    private async Task<HttpClient> SignedIn(string? role)
    {
        var client = site.CreateClient(new() { AllowAutoRedirect = false });
        if (role is not null)
        {
            (await client.PostAsync($"/api/sign-in/{role}", null)).EnsureSuccessStatusCode();
        }

        return client;
    }
}
