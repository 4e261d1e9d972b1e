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

    /// <summary>That again, loading by a compiled query, as a guard does.</summary>
    HandTuned,
}

/// <summary>
/// Hosts one site of each kind that is named. It prints their addresses, and stops when its input closes.
/// </summary>
internal static class Program
{
    private static async Task<int> Main(string[] args)
    {
        if (
            args is not [var database, var policyFile, _, ..]
            || !args[2..].All(kind => Enum.TryParse<SiteKind>(kind, out _))
        )
        {
            await Console.Error.WriteLineAsync(
                "The benchmarks start this site. "
                    + "Run: dotnet run -c Release --project benchmarks/Charter.Benchmarks -- load"
            );
            return 2;
        }

        var apps = args[2..].Select(kind => Create(Enum.Parse<SiteKind>(kind), database, policyFile)).ToList();
        foreach (var app in apps)
        {
            await app.StartAsync();
            Console.WriteLine(app.Urls.Single());
        }

        await Task.Factory.StartNew(Console.In.ReadToEnd, TaskCreationOptions.LongRunning);
        await Task.WhenAll(apps.Select(app => app.StopAsync()));
        return 0;
    }

    private static WebApplication Create(SiteKind kind, string database, string policyFile)
    {
        var builder = WebApplication.CreateSlimBuilder(
            new WebApplicationOptions { EnvironmentName = Environments.Production }
        );
        builder.WebHost.ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        builder.Logging.ClearProviders();
        builder
            .Services.AddAuthentication(HeaderSignIn.Header)
            .AddScheme<AuthenticationSchemeOptions, HeaderSignIn>(HeaderSignIn.Header, null);
        builder.Services.AddAuthorization();
        return kind switch
        {
            SiteKind.Guarded => Guarded(builder, database, policyFile),
            SiteKind.OneGuard => OneGuard(builder, database, policyFile),
            SiteKind.HandWritten => HandWritten(builder, database, (db, id) => db.Notes.FindAsync(id).AsTask()),
            _ => HandWritten(
                builder,
                database,
                EF.CompileAsyncQuery((PlainDb db, int id) => db.Notes.FirstOrDefault(note => note.Id == id))
            ),
        };
    }

    private static WebApplication Guarded(WebApplicationBuilder builder, string database, string policyFile)
    {
        builder.Services.AddCharter(policyFile, options => options.ReloadInterval = TimeSpan.FromMilliseconds(50));
        builder.Services.AddDbContextPool<GuardedDb>(options => options.UseNpgsql(database).UseCharter(), poolSize: 8);
        var app = builder.Build();

        // No handler filters or checks anything itself.
        app.MapGet("/notes", async (GuardedDb db, Access access) =>
                new Listing(
                    access.Can("read", "Wide"),
                    await db.Notes.OrderBy(note => note.Id).Select(note => note.Id).ToListAsync()
                )
            )
            .Guard<Note>();
        app.MapGet("/notes/{id}", (Authorized<Note> note, Access access) =>
                new Listing(access.Can("read", "Wide"), [note.Record.Id])
            )
            .Guard<Note>();
        app.MapPut("/notes/{id}", async (int id, GuardedDb db, ClaimsPrincipal user) =>
            {
                db.Attach(new Note { Id = id, OwnerId = UserId(user) }).Entity.EditedBy = UserId(user);
                await db.SaveChangesAsync();
                return Results.NoContent();
            })
            .RequireAuthorization();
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

    private static WebApplication HandWritten(
        WebApplicationBuilder builder,
        string database,
        Func<PlainDb, int, Task<Note?>> load
    )
    {
        builder.Services.AddDbContextPool<PlainDb>(options => options.UseNpgsql(database));
        var app = builder.Build();
        app.MapGet("/notes/{id}", async (int id, PlainDb db, ClaimsPrincipal user) =>
            {
                if (await load(db, id) is not { } note)
                {
                    return Results.NotFound();
                }

                var allowed = user.IsInRole("admin") || (user.IsInRole("member") && note.OwnerId == UserId(user));
                return allowed ? Results.Ok(note.Id) : Results.Forbid();
            })
            .RequireAuthorization();
        return app;
    }

    private static int UserId(ClaimsPrincipal user) =>
        int.Parse(user.FindFirstValue(ClaimTypes.NameIdentifier)!, CultureInfo.InvariantCulture);
}
