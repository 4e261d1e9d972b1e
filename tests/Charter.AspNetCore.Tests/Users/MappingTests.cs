using static Charter.AspNetCore.Tests.Support.World;

namespace Charter.AspNetCore.Tests.Users;

public class MappingTests
{
    private int _mappings;

    [Fact]
    public async Task The_user_is_mapped_once_and_cannot_be_changed()
    {
        await using var app = await App()
            .Start(app =>
            {
                app.Use(
                    async (context, next) =>
                    {
                        await context.GetAccessAsync();
                        context.User = HeaderScheme.Principal(Admin);
                        await next(context);
                    }
                );
                app.MapGet("/", (Access access, IServiceProvider services) =>
                    {
                        Assert.Contains(
                            "cannot be changed",
                            Assert
                                .Throws<InvalidOperationException>(() => services.ActAs(new Person(9, ["admin"])))
                                .Message
                        );
                        Assert.Throws<InvalidOperationException>(() => services.ActUnrestricted("why not"));
                        return $"{access.HasRole("member")} {access.HasRole("admin")}";
                    })
                    .Guard<Talk>();
            });

        Assert.Equal(("True False", 1), (await app.Text("GET /", Ann), _mappings));
        Assert.Equal(("False False", 1), (await app.Text("GET /"), _mappings));
    }

    [Fact]
    public async Task A_principal_without_a_user_is_a_visitor_who_is_not_sent_to_sign_in_again()
    {
        await using var app = await App().Start(app => app.MapGet("/", () => "").Guard("read", "Dashboard"));

        Assert.Equal(403, await app.Status("GET /", "0 admin"));
    }

    [Fact]
    public async Task A_mapping_that_fails_lets_nobody_in_and_leaves_the_error_page_working()
    {
        await using var app = await App()
            .Start(app =>
            {
                app.UseExceptionHandler("/error");
                app.MapGet("/guarded", () => "leak").Guard<Talk>();
                app.MapGet("/open", (Access access) => "leak").Unguarded();
                app.MapGet("/error", () => "sorry").AllowAnonymous();
            });

        foreach (var path in new[] { "/guarded", "/open" })
        {
            var response = await app.Send($"GET {path}", "broken admin");
            Assert.Equal((500, "sorry"), ((int)response.StatusCode, await response.Content.ReadAsStringAsync()));
        }
    }

    [Fact]
    public async Task A_job_must_say_whom_it_acts_for()
    {
        await using var app = await App().Start();
        using var scope = app.Provider.CreateScope();

        Assert.Contains(
            "ActAs",
            Assert.Throws<InvalidOperationException>(scope.ServiceProvider.GetRequiredService<Access>).Message
        );
        Assert.Contains(
            "ActAsAsync",
            Assert.Throws<ArgumentException>(() => scope.ServiceProvider.ActAs(HeaderScheme.Principal(Ann))).Message
        );
        Assert.Throws<InvalidOperationException>(() => app.Provider.ActAs(null));
        var access = scope.ServiceProvider.ActAs(new Person(2, ["member"]));
        Assert.Same(access, scope.ServiceProvider.GetRequiredService<Access>());
        Assert.Equal([false, true], access.CanEach("update", app.World.Talks[..2]));
        Assert.True(
            scope
                .ServiceProvider.GetRequiredService<Policy<Person>>()
                .For(new Person(1, ["member"]))
                .Can("update", app.World.Talks[0])
        );
    }

    private TestApp App() =>
        new()
        {
            Charter = services =>
                services.AddCharter<Person>(
                    "app.charter",
                    async (principal, _) =>
                    {
                        Interlocked.Increment(ref _mappings);
                        await Task.Yield();
                        var claims = new ClaimsUser(principal);
                        return claims.Id == "0"
                            ? null
                            : new Person(
                                int.Parse(claims.Id!, System.Globalization.CultureInfo.InvariantCulture),
                                claims.Roles
                            );
                    },
                    person => person.Roles
                ),
        };

    public sealed record Person(int Id, IReadOnlyList<string> Roles);
}
