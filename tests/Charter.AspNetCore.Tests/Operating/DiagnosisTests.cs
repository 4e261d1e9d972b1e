using Charter.AspNetCore.Tests.Database;
using Charter.TestSupport.Databases;
using static Charter.AspNetCore.Tests.Support.World;

namespace Charter.AspNetCore.Tests.Operating;

public class DiagnosisTests
{
    [Fact]
    public async Task A_refusal_shows_the_roles_held_and_the_claims_that_were_absent()
    {
        Explanation? heard = null;
        await using var app = await new TestApp
        {
            Policy =
                "edition 2 role member { allow read on Talk if OwnerId == user.Id and Slug == user.Claims.tenant }",
            Environment = "Development",
            Options = options => options.OnRefusal = refused => heard = refused.Refusal.Explanation,
        }.Start(app => app.MapGet("/talks/{id}", (Authorized<Talk> talk) => "").Guard<Talk>());

        var response = await (await app.Send("GET /talks/1", "1 member Admins")).Content.ReadAsStringAsync();

        Assert.Equal(["anyone", "member"], heard!.Roles);
        Assert.Equal(["tenant"], heard.AbsentClaims);
        Assert.EndsWith(
            ". Roles held: anyone, member. Roles that the policy lacks: Admins. Absent claims: tenant",
            Assert.Single(app.Log["Refused"]).Message
        );
        Assert.Contains(
            @"Roles held: anyone, member.\nRoles that the policy lacks: Admins.\nAbsent claims: tenant.",
            response
        );
    }

    [Fact]
    public async Task A_refused_save_shows_them_too()
    {
        using var database = School.Create(Provider.Sqlite);
        await using var app = await new TestApp
        {
            Policy = "role member { allow read on Note  allow delete on Note if Text == user.Claims.nickname }",
            Charter = services => services.AddCharter("app.charter"),
            Services = services => School.Register(services, database),
        }.Start(app =>
            app.MapDelete("/", (School db) =>
                {
                    db.Remove(db.Notes.First());
                    return db.SaveChangesAsync();
                })
                .Unguarded()
        );

        Assert.Equal(403, await app.Status("DELETE /", Ann));
        Assert.EndsWith(
            "Roles held: anyone, member. Absent claims: nickname",
            Assert.Single(app.Log["Refused"]).Message
        );
    }

    [Fact]
    public async Task A_line_leaves_out_the_key_and_the_endpoint_that_a_refusal_lacks()
    {
        await using var app = await new TestApp().Start(app => app.MapGet("/", () => "").Guard("read", "Dashboard"));

        await app.Status("GET /");
        using var job = app.Provider.CreateScope();
        Assert.Throws<AccessDeniedException>(() => job.ServiceProvider.ActAs(null).Demand("read", "Dashboard"));

        Assert.Equal(
            [
                "User (none) was refused read on Dashboard at HTTP: GET /: no rule applies. Roles held: anyone, guest",
                "User (none) was refused read on Dashboard: no rule applies. Roles held: anyone, guest",
            ],
            app.Log["Refused"].Select(entry => entry.Message)
        );
        Assert.DoesNotContain("{Key}", (string)app.Log["Refused"][0].Values["{OriginalFormat}"]!);
    }
}
