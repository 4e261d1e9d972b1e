namespace Charter.Testing.Tests;

public class EndpointAssertionTests
{
    [Fact]
    public async Task An_open_endpoint_passes_only_when_it_is_listed()
    {
        await using var app = await NotesApp.Start(app =>
        {
            app.MapGet("/me", () => "").RequireAuthorization();
            app.MapGet("/help", () => "").Unguarded();
            app.MapPost("/help", () => "").AllowAnonymous();
        });

        app.Services.ShouldGuardEveryEndpoint("/help");
        var error = Assert.Throws<CharterAssertionException>(() => app.Services.ShouldGuardEveryEndpoint("GET /help"));
        Assert.Contains("POST /help is open", error.Message);
        Assert.DoesNotContain("GET /help", error.Message);
    }

    [Fact]
    public async Task An_undeclared_endpoint_fails_even_when_it_is_listed_and_let_through()
    {
        await using var app = await NotesApp.Start(
            app => app.MapGet("/forgotten", () => ""),
            services => services.Configure<CharterOptions>(options => options.AllowUndeclaredEndpoints = true)
        );

        var error = Assert.Throws<CharterAssertionException>(() => app.Services.ShouldGuardEveryEndpoint("/forgotten"));
        Assert.Contains("GET /forgotten declares nothing", error.Message);
        Assert.Contains("no open endpoint has that route", error.Message);
    }

    [Fact]
    public void An_app_without_Charter_fails() =>
        Assert.Contains(
            "AddCharter",
            Assert
                .Throws<CharterAssertionException>(() =>
                    new ServiceCollection().BuildServiceProvider().ShouldGuardEveryEndpoint()
                )
                .Message
        );
}
