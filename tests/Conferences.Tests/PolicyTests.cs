namespace Conferences.Tests;

public class PolicyTests(Site site) : IClassFixture<Site>
{
    [Fact]
    public void Every_endpoint_is_guarded() =>
        site.Services.ShouldGuardEveryEndpoint(
            except: ["/sign-in", "/sign-out", "/api/sign-in/{role}", "/health", "/problem/{status:int:range(400,599)}"]
        );

    [Fact]
    public Task Each_role_gets_in_where_it_should() =>
        new AccessTable(Visitor, Member, Organizer, Admin)
        {
            { "GET /", Visitor, Member, Organizer, Admin },
            { "GET /talks", Visitor, Member, Organizer, Admin },
            { $"GET /conferences/{Own}", Visitor, Member, Organizer, Admin },
            { $"GET /conferences/{OwnUnpublished}", Organizer, Admin },
            { $"GET /conferences/{OthersUnpublished}", Admin },
            { "POST /conferences/new", Organizer, Admin },
            { $"POST /conferences/{Own}/edit", Organizer, Admin },
            { $"POST /conferences/{Others}/edit", Admin },
            { $"POST /conferences/{Archived}/edit", Admin },
            { $"POST /conferences/{Own}/delete", Organizer, Admin },
            { $"DELETE /api/conferences/{Others}", Admin },
            { $"POST /conferences/{Own}/attendances", Member, Organizer, Admin },
            { $"POST /conferences/{Archived}/attendances" },
            { "POST /attendances/1/delete", Admin },
            { $"POST /conferences/{Own}/talks/new", Member, Organizer, Admin },
            { $"POST /conferences/{Archived}/talks/new" },
            { $"GET /conferences/{Own}/talks/{OwnAccepted}", Visitor, Member, Organizer, Admin },
            { $"GET /conferences/{Own}/talks/{OthersSubmitted}", Organizer, Admin },
            { $"GET /conferences/{Own}/talks/{OwnDraft}", Member, Admin },
            { $"POST /talks/{OwnAccepted}/edit", Organizer, Admin },
            { $"POST /talks/{OwnDraft}/submit", Member, Admin },
            { $"POST /talks/{OwnDraft}/accept" },
            { $"POST /talks/{OthersSubmitted}/reject", Organizer, Admin },
            { $"POST /talks/{OwnDraft}/delete", Member, Admin },
        }.VerifyAsync(site.Server);

    [Fact]
    public async Task An_archived_conference_freezes_its_talks_even_for_the_admin()
    {
        await using var scope = site.Services.CreateAsyncScope();
        var access = scope.ServiceProvider.ActAs(new Account { Id = 3, Role = "admin" });
        var talks = scope.ServiceProvider.GetRequiredService<ConferenceDb>().Talks;

        await access.ShouldAllowAsync("update", await talks.FirstAsync(talk => talk.ConferenceId == Own));
        await access.ShouldRefuseAsync("update", await talks.FirstAsync(talk => talk.ConferenceId == Archived));
    }

    [Fact]
    public async Task Code_that_forgets_to_check_still_cannot_read_or_write()
    {
        await using var scope = site.Services.CreateAsyncScope();
        scope.ServiceProvider.ActAs(new Account { Id = 1, Role = "member" });
        var db = scope.ServiceProvider.GetRequiredService<ConferenceDb>();

        Assert.Null(await db.Conferences.FindAsync(OwnUnpublished));
        (await db.Accounts.FindAsync(1))!.Role = "admin";
        await Assert.ThrowsAsync<AccessDeniedException>(() => db.SaveChangesAsync());
    }

    [Fact]
    public async Task A_talk_is_not_found_under_another_conference() =>
        Assert.Equal(
            HttpStatusCode.NotFound,
            (await site.CreateClientAs(Admin).GetAsync($"/conferences/{Others}/talks/{OwnAccepted}")).StatusCode
        );
}
