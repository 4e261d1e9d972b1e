using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc.Testing;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging;

namespace Conferences.Tests;

/// <summary>The sample, with a newly seeded database in a folder of its own.</summary>
public partial class Site : WebApplicationFactory<ConferenceDb>
{
    // Conferences of the seed. "Own" is from the demo organizer's point of view.
    public const int Own = 1,
        Others = 2,
        OwnUnpublished = 3,
        OthersUnpublished = 8,
        Archived = 17,
        OthersArchived = 18;

    // Talks of the conference Own. "Own" is from the demo member's point of view.
    public const int OwnAccepted = 1,
        OthersSubmitted = 2,
        OwnDraft = 4;

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("conferences-");

    public Site() => Database = Path.Combine(_folder.FullName, "site.db");

    public static TestUser Visitor => TestUser.Visitor;

    public static TestUser Member { get; } = new("1");

    public static TestUser Organizer { get; } = new("2");

    public static TestUser Admin { get; } = new("3");

    public string Database { get; init; }

    public string Environment { get; init; } = "Development";

    public bool TurnsOnDemoAccounts { get; init; }

    /// <summary>Reads the database with no guard in the way.</summary>
    public async Task<T> Stored<T>(Func<ConferenceDb, Task<T>> read)
    {
        await using var scope = Services.CreateAsyncScope();
        scope.ServiceProvider.ActUnrestricted("a test reads what is stored");
        return await read(scope.ServiceProvider.GetRequiredService<ConferenceDb>());
    }

    /// <summary>Posts a form with a valid antiforgery token, whether or not a page offers that form.</summary>
    public static async Task<HttpResponseMessage> Post(
        HttpClient client,
        string url,
        params (string Name, string Value)[] fields
    )
    {
        var token = Token().Match(await client.GetStringAsync("/sign-in")).Groups[1].Value;
        return await client.PostAsync(
            url,
            new FormUrlEncodedContent(
                fields
                    .Append((Name: "__RequestVerificationToken", Value: token))
                    .ToDictionary(field => field.Name, field => field.Value)
            )
        );
    }

    public override async ValueTask DisposeAsync()
    {
        await base.DisposeAsync();
        using var connection = new SqliteConnection(
            new SqliteConnectionStringBuilder { DataSource = Database }.ToString()
        );
        SqliteConnection.ClearPool(connection);
        if (Directory.Exists(_folder.FullName))
        {
            _folder.Delete(recursive: true);
        }

        GC.SuppressFinalize(this);
    }

    protected override void ConfigureWebHost(IWebHostBuilder builder)
    {
        builder
            .UseEnvironment(Environment)
            .UseSetting("Database", Database)
            .ConfigureLogging(logging => logging.ClearProviders());
        if (TurnsOnDemoAccounts)
        {
            builder.UseSetting("DemoAccounts", "true");
        }
    }

    [GeneratedRegex("name=\"__RequestVerificationToken\"[^>]*value=\"([^\"]+)\"")]
    private static partial Regex Token();
}
