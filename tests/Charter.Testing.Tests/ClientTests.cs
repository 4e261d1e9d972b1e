using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authorization;

namespace Charter.Testing.Tests;

public class ClientTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Clients_of_one_server_are_different_users_at_the_same_time(bool hasScheme)
    {
        await using var app = await NotesApp.Start(hasScheme: hasScheme);
        (TestUser User, int Status)[] cases =
        [
            (NotesApp.Owner, 200),
            (NotesApp.Stranger, 403),
            (TestUser.Visitor, 401),
        ];

        await Task.WhenAll(
            Enumerable
                .Repeat(cases, 10)
                .SelectMany(all => all)
                .Select(async one =>
                    Assert.Equal(
                        one.Status,
                        (int)(await app.GetTestServer().CreateClientAs(one.User).GetAsync("/notes/1")).StatusCode
                    )
                )
        );
        Assert.Equal(HttpStatusCode.Unauthorized, (await app.GetTestClient().GetAsync("/notes/1")).StatusCode);
    }

    [Fact]
    public async Task Claims_reach_the_policy_and_leave_the_first_user_as_it_was()
    {
        await using var app = await NotesApp.Start();
        var auditor = new TestUser("9", "auditor");

        Assert.Equal(
            "Reports",
            await app.GetTestServer().CreateClientAs(auditor.WithClaim("level", "2")).GetStringAsync("/reports")
        );
        Assert.Equal(
            HttpStatusCode.Forbidden,
            (await app.GetTestServer().CreateClientAs(auditor).GetAsync("/reports")).StatusCode
        );
        Assert.Throws<InvalidOperationException>(() => TestUser.Visitor.WithClaim("level", "2"));
    }

    [Fact]
    public async Task An_endpoint_with_a_scheme_of_its_own_finds_the_user()
    {
        await using var app = await NotesApp.Start(app =>
            app.MapGet("/me", [Authorize(AuthenticationSchemes = "Second")] (ClaimsPrincipal user) =>
                user.Identity!.Name
            )
        );

        Assert.Equal("7", await app.GetTestServer().CreateClientAs(NotesApp.Owner).GetStringAsync("/me"));
        Assert.Equal(
            "seven",
            await app.GetTestServer()
                .CreateClientAs(NotesApp.Owner.WithClaim(ClaimTypes.Name, "seven"))
                .GetStringAsync("/me")
        );
    }

    [Fact]
    public async Task The_apps_claims_transformation_runs()
    {
        await using var app = await NotesApp.Start(services: services =>
            services.AddSingleton<IClaimsTransformation, Promotion>()
        );

        Assert.Equal("Reports", await app.GetTestServer().CreateClientAs(NotesApp.Stranger).GetStringAsync("/reports"));
    }

    [Fact]
    public async Task Keyed_services_resolve_and_are_disposed_with_the_request()
    {
        var lease = new Lease();
        await using var app = await NotesApp.Start(
            app =>
                app.MapGet("/lease", ([FromKeyedServices("key")] Lease held) => held.Ended.Task.IsCompleted)
                    .Unguarded(),
            services => services.AddKeyedScoped("key", (_, _) => lease)
        );

        Assert.Equal("false", await app.GetTestServer().CreateClientAs(NotesApp.Owner).GetStringAsync("/lease"));
        await lease.Ended.Task.WaitAsync(TimeSpan.FromMinutes(1));
    }

    private sealed class Lease : IDisposable
    {
        public TaskCompletionSource Ended { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public void Dispose() => Ended.SetResult();
    }

    private sealed class Promotion : IClaimsTransformation
    {
        public Task<ClaimsPrincipal> TransformAsync(ClaimsPrincipal principal)
        {
            principal.Identities.First().AddClaim(new Claim(ClaimTypes.Role, "admin"));
            return Task.FromResult(principal);
        }
    }
}
