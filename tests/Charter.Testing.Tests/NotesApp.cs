using Microsoft.Extensions.Logging;

namespace Charter.Testing.Tests;

public sealed record Note(int Id, int OwnerId);

/// <summary>A small app on a test server. Note 1 is user 7's, and there is no other.</summary>
internal static class NotesApp
{
    public const string Rules = """
        context Reports
        role member { allow read, delete on Note if OwnerId == user.Id }
        role auditor { allow read on Reports if user.Claims.level == 2 }
        role admin { allow everything }
        """;

    public static TestUser Owner { get; } = new("7", "member");

    public static TestUser Stranger { get; } = new("8", "member");

    public static async Task<WebApplication> Start(
        Action<WebApplication>? map = null,
        Action<IServiceCollection>? services = null,
        bool hasScheme = true
    )
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.WebHost.UseTestServer();
        builder.Logging.ClearProviders();
        builder
            .Services.AddCharter(null)
            .AddRules(policy => policy.AddTypes(typeof(Note)).AddText(Rules))
            .AddLoader((int id, HttpContext _) => Task.FromResult(id == 1 ? new Note(1, 7) : null));
        if (hasScheme)
        {
            builder.Services.AddAuthentication("Cookies").AddCookie().AddCookie("Second");
        }

        services?.Invoke(builder.Services);
        var app = builder.Build();
        app.MapGet("/notes/{id}", (Authorized<Note> note) => note.Record).Guard<Note>();
        app.MapGet("/reports", () => "Reports").Guard("read", "Reports");
        map?.Invoke(app);
        await app.StartAsync();
        return app;
    }
}
