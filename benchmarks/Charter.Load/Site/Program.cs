using System.Globalization;
using System.Net;
using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.EntityFrameworkCore;

namespace Charter.Load.Site;

internal enum SiteKind
{
    /// <summary>Reads and writes are guarded, and the policy reloads.</summary>
    Guarded,

    /// <summary>One endpoint with a guard.</summary>
    OneGuard,

    /// <summary>The same endpoint without Charter.</summary>
    HandWritten,
}

/// <summary>One instance of the app under load. It prints its address, and stops when its input closes.</summary>
internal static class Program
{
    private static async Task<int> Main(string[] args)
    {
        if (args is not [var kindName, var database, var policyFile] || !Enum.TryParse<SiteKind>(kindName, out var kind))
        {
            await Console.Error.WriteLineAsync("The benchmarks start this site. Run: dotnet run -c Release --project benchmarks/Charter.Benchmarks -- load");
            return 2;
        }

        var builder = WebApplication.CreateSlimBuilder(new WebApplicationOptions { EnvironmentName = Environments.Production });
        builder.WebHost.ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        builder.Logging.ClearProviders();
        builder.Services.AddAuthentication(HeaderSignIn.Header).AddScheme<AuthenticationSchemeOptions, HeaderSignIn>(HeaderSignIn.Header, null);
        builder.Services.AddAuthorization();
        await using var app = kind switch
        {
            SiteKind.Guarded => Guarded(builder, database, policyFile),
            SiteKind.OneGuard => OneGuard(builder, database, policyFile),
            _ => HandWritten(builder, database),
        };
        await app.StartAsync();
        Console.WriteLine(app.Urls.Single());
        await Task.Run(Console.In.ReadToEnd);
        await app.StopAsync();
        return 0;
    }

    private static WebApplication Guarded(WebApplicationBuilder builder, string database, string policyFile)
    {
        builder.Services.AddCharter(policyFile, options => options.ReloadInterval = TimeSpan.FromMilliseconds(50));
        builder.Services.AddDbContextPool<GuardedDb>(options => options.UseNpgsql(database).UseCharter(), poolSize: 8);
        var app = builder.Build();

        // No handler filters or checks anything itself.
        app.MapGet("/notes", async (GuardedDb db, Access access) =>
            new Listing(access.Can("read", "Wide"), await db.Notes.OrderBy(note => note.Id).Select(note => note.Id).ToListAsync())).Guard<Note>();
        app.MapGet("/notes/{id}", (Authorized<Note> note, Access access) => new Listing(access.Can("read", "Wide"), [note.Record.Id])).Guard<Note>();
        app.MapPut("/notes/{id}", async (int id, GuardedDb db, ClaimsPrincipal user) =>
        {
            db.Attach(new Note { Id = id, OwnerId = UserId(user) }).Entity.EditedBy = UserId(user);
            await db.SaveChangesAsync();
            return Results.NoContent();
        }).RequireAuthorization();
        return app;
    }

    private static WebApplication OneGuard(WebApplicationBuilder builder, string database, string policyFile)
    {
        builder.Services.AddCharter(policyFile);
        builder.Services.AddDbContextPool<WritesGuardedDb>(options => options.UseNpgsql(database).UseCharter());
        var app = builder.Build();
        app.MapGet("/notes/{id}", (Authorized<Note> note) => Results.Ok(note.Record.Id)).Guard<Note>("update");
        return app;
    }

    private static WebApplication HandWritten(WebApplicationBuilder builder, string database)
    {
        builder.Services.AddDbContextPool<PlainDb>(options => options.UseNpgsql(database));
        var app = builder.Build();

        // A guard loads by a compiled query, so the baseline does too.
        var load = EF.CompileAsyncQuery((PlainDb db, int id) => db.Notes.FirstOrDefault(note => note.Id == id));
        app.MapGet("/notes/{id}", async (int id, PlainDb db, ClaimsPrincipal user) => await load(db, id) is not { } note ? Results.NotFound()
            : user.IsInRole("admin") || (user.IsInRole("member") && note.OwnerId == UserId(user)) ? Results.Ok(note.Id)
            : Results.Forbid()).RequireAuthorization();
        return app;
    }

    private static int UserId(ClaimsPrincipal user) => int.Parse(user.FindFirstValue(ClaimTypes.NameIdentifier)!, CultureInfo.InvariantCulture);
}
