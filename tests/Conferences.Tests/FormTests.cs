namespace Conferences.Tests;

/// <summary>Forms as somebody would post them who does not keep to what the pages offer.</summary>
public class FormTests(Site site) : IClassFixture<Site>
{
    [Fact]
    public async Task A_field_that_the_form_does_not_offer_refuses_the_whole_save()
    {
        var response = await Post(
            site.CreateClientAs(Member),
            $"/talks/{OwnDraft}/edit",
            ("Title", "Changed"),
            ("Room", "The big hall")
        );

        Assert.Equal(HttpStatusCode.Forbidden, response.StatusCode);
        Assert.Contains("You may not do that", await response.Content.ReadAsStringAsync());
        var talk = await site.Stored(db => db.Talks.SingleAsync(talk => talk.Id == OwnDraft));
        Assert.Equal(("Failing closed", null), (talk.Title, talk.Room));
    }

    [Fact]
    public async Task Only_the_admin_can_archive()
    {
        Assert.Equal(
            HttpStatusCode.Forbidden,
            (await Post(site.CreateClientAs(Organizer), "/conferences/7/edit", ("Archived", "true"))).StatusCode
        );
        Assert.Equal(
            HttpStatusCode.Redirect,
            (await Post(site.CreateClientAs(Admin), "/conferences/7/edit", ("Archived", "true"))).StatusCode
        );
        Assert.True(await site.Stored(db => db.Conferences.AnyAsync(c => c.Id == 7 && c.Archived)));
    }

    [Fact]
    public async Task A_new_talk_is_a_draft_of_its_author_whatever_the_form_says()
    {
        await Post(
            site.CreateClientAs(Member),
            $"/conferences/{Others}/talks/new",
            ("Title", "Sneaked in"),
            ("Status", "Accepted"),
            ("SpeakerId", "4")
        );

        var talk = await site.Stored(db => db.Talks.SingleAsync(talk => talk.Title == "Sneaked in"));
        Assert.Equal((TalkStatus.Draft, 1, Others), (talk.Status, talk.SpeakerId, talk.ConferenceId));
    }

    [Fact]
    public async Task An_invalid_form_comes_back_with_what_was_typed()
    {
        var response = await Post(
            site.CreateClientAs(Organizer),
            $"/conferences/{Own}/edit",
            ("Title", ""),
            ("City", "<Faro>"),
            ("StartsOn", "soon")
        );

        var html = await response.Content.ReadAsStringAsync();
        Assert.Contains("The Title field is required.", html);
        Assert.Contains("value=\"&lt;Faro&gt;\"", html);
        Assert.Equal(
            "Lisbon",
            await site.Stored(db => db.Conferences.Where(c => c.Id == Own).Select(c => c.City).SingleAsync())
        );
    }

    [Fact]
    public async Task An_empty_form_creates_nothing()
    {
        var response = await Post(site.CreateClientAs(Organizer), "/conferences/new");

        Assert.Contains("The Title field is required.", await response.Content.ReadAsStringAsync());
        Assert.False(await site.Stored(db => db.Conferences.AnyAsync(c => c.Title == "")));
    }

    [Fact]
    public async Task A_form_without_its_token_is_turned_down()
    {
        Assert.Equal(
            HttpStatusCode.BadRequest,
            (await site.CreateClientAs(Admin).PostAsync($"/conferences/{Own}/delete", null)).StatusCode
        );
        Assert.True(await site.Stored(db => db.Conferences.AnyAsync(c => c.Id == Own)));
    }

    [Fact]
    public async Task Attending_twice_takes_one_seat()
    {
        var client = site.CreateClientAs(Member);
        await Post(client, $"/conferences/{Own}/attendances");

        Assert.Equal(HttpStatusCode.Redirect, (await Post(client, $"/conferences/{Own}/attendances")).StatusCode);
        Assert.Equal(
            1,
            await site.Stored(db => db.Attendances.CountAsync(a => a.ConferenceId == Own && a.AccountId == 1))
        );
    }

    [Fact]
    public async Task Signing_in_returns_only_to_this_site()
    {
        var response = await Post(
            site.CreateClientAs(Visitor),
            "/sign-in?returnUrl=//elsewhere.invalid",
            ("role", "member")
        );

        Assert.Equal("/", response.Headers.Location?.OriginalString);
    }

    [Theory]
    [InlineData("0", "Page 1 of 2")]
    [InlineData("many", "Page 1 of 2")]
    [InlineData("2147483647", "Page 2 of 2")]
    public async Task A_page_out_of_range_is_the_nearest_one(string page, string expected) =>
        Assert.Contains(expected, await site.CreateClientAs(Visitor).GetStringAsync($"/?page={page}"));
}
