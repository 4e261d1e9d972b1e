using Charter.AspNetCore.Tests.Database;
using Charter.TestSupport.Databases;
using Microsoft.EntityFrameworkCore;
using static Charter.AspNetCore.Tests.Support.World;

namespace Charter.AspNetCore.Tests.Users;

public class ChildScopeTests
{
    [Theory]
    [MemberData(nameof(BindingTests.Registrations), MemberType = typeof(BindingTests))]
    public async Task Scopes_inside_a_request_act_for_its_user_side_by_side(Registration registration)
    {
        using var database = School.Create(Provider.Sqlite);
        await using var app = await School
            .App(database, registration)
            .Start(app =>
                app.MapGet("/", async (IServiceScopeFactory scopes) =>
                        string.Join(
                            ", ",
                            (
                                await Task.WhenAll(
                                    Enumerable.Range(0, 8).Select(i => Task.Run(() => Resolve(scopes, i % 2 == 0)))
                                )
                            ).Distinct()
                        )
                    )
                    .Unguarded()
            );

        Assert.Equal(["ann True", "bob False"], [await app.Text("GET /", Ann), await app.Text("GET /", Bob)]);

        static async Task<string> Resolve(IServiceScopeFactory scopes, bool injectsFirst)
        {
            await using var scope = scopes.CreateAsyncScope();
            var services = scope.ServiceProvider;
            var early = injectsFirst ? services.GetRequiredService<Access>() : null;
            await using var made = services.GetService<IDbContextFactory<School>>()?.CreateDbContext();
            var db = made ?? services.GetRequiredService<School>();
            var note = await db.Notes.SingleAsync();
            var access = early ?? services.GetRequiredService<Access>();
            var first = await db.Courses.SingleAsync(course => course.Id == 1);
            return $"{note.Text} {await access.CanAsync("update", first)}";
        }
    }

    [Fact]
    public async Task A_scope_can_still_name_another_user_and_gets_none_after_the_request()
    {
        var ended = new TaskCompletionSource();
        Task? outliving = null;
        Func<bool>? hasEnded = null;
        await using var app = await new TestApp().Start(app =>
            app.MapGet("/", async (IServiceScopeFactory scopes, IServiceProvider services) =>
                {
                    var own = services.Scope();
                    hasEnded = () => own.HasEnded;
                    outliving = Task.Run(async () =>
                    {
                        await ended.Task;
                        using var late = scopes.CreateScope();
                        late.ServiceProvider.GetRequiredService<Access>();
                    });
                    using var scope = scopes.CreateScope();
                    await scope.ServiceProvider.ActAsAsync(HeaderScheme.Principal(Admin));
                    return scope.ServiceProvider.GetRequiredService<Access>().HasRole("admin");
                })
                .Unguarded()
        );

        Assert.Equal("true", await app.Text("GET /", Ann));
        await Eventually.True(hasEnded!);
        ended.SetResult();
        Assert.Contains("not known", (await Assert.ThrowsAsync<InvalidOperationException>(() => outliving!)).Message);
    }
}
