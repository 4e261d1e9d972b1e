using Charter.AspNetCore.Tests.Database;
using Charter.TestSupport.Databases;

namespace Charter.AspNetCore.Tests.Operating;

public class RefusalLineTests
{
    [Fact]
    public async Task A_line_has_no_gap_for_a_visitor_and_names_a_member_only_when_one_was_refused()
    {
        using var database = School.Create(Provider.Sqlite);
        await using var app = await new TestApp
        {
            Policy = "role member { allow read, update(EditorId) on Note }",
            Charter = services => services.AddCharter("app.charter"),
            Services = services => School.Register(services, database),
        }.Start(app =>
            app.MapPut("/notes/{id}", (Authorized<Note> note, School db) =>
                {
                    note.Record.Text = "changed";
                    return db.SaveChangesAsync();
                })
                .Guard<Note>()
        );

        Assert.Equal(
            (401, 403),
            (
                await app.Status($"PUT /notes/{School.AnnsNote}"),
                await app.Status($"PUT /notes/{School.AnnsNote}", World.Ann)
            )
        );

        Assert.Matches(@"^User \(none\) was refused update on Note .+ at ", Assert.Single(app.Log["Refused"]).Message);
        Assert.StartsWith(
            "User 1 was refused update on Text of Note ",
            Assert.Single(app.Log["RefusedMember"]).Message
        );
    }
}
