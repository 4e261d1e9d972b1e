using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging;

namespace Charter.Explorer.Tests;

/// <summary>
/// An app with the explorer at /charter, a policy file and a SQLite database, in a folder of its own.
/// </summary>
internal sealed partial class ExploredApp : IAsyncDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("explorer-");

    public string Environment { get; init; } = "Development";

    /// <summary>Whether it listens on loopback, for a browser.</summary>
    public bool Listens { get; init; }

    /// <summary>Whether the policy's user is a <see cref="Clerk"/>, and not the built-in one.</summary>
    public bool HasClerks { get; init; }

    public bool IsPooled { get; init; }

    public Action<WebApplication>? Map { get; init; }

    public WebApplication App { get; private set; } = null!;

    public Uri Address => new(App.Urls.Single());

    public string PolicyFile => Path.Combine(_folder.FullName, "app.charter");

    public async Task<ExploredApp> Start(string policy)
    {
        await File.WriteAllTextAsync(PolicyFile, policy);
        var builder = WebApplication.CreateSlimBuilder(
            new WebApplicationOptions { EnvironmentName = Environment, ContentRootPath = _folder.FullName }
        );
        _ = Listens ? builder.WebHost.UseUrls("http://127.0.0.1:0") : builder.WebHost.UseTestServer();
        builder.Logging.ClearProviders();
        builder.Services.AddAuthentication().AddCookie();
        builder.Services.Configure<CharterOptions>(options => options.ReloadInterval = TimeSpan.FromMilliseconds(50));
        if (HasClerks)
        {
            builder.Services.AddCharter<Clerk>(
                "app.charter",
                (principal, services) => ClerkOf(principal.Identity!.Name, services),
                clerk => [clerk.Role]
            );
        }
        else
        {
            builder
                .Services.AddCharter("app.charter")
                .AddLoader((int id, HttpContext _) => Task.FromResult(id == 1 ? new Memo(1, 7) : null));
        }

        var connection = new SqliteConnectionStringBuilder
        {
            DataSource = Path.Combine(_folder.FullName, "shop.db"),
            Pooling = false,
        }.ToString();
        void Configure(DbContextOptionsBuilder options) => options.UseSqlite(connection).UseCharter();
        _ = IsPooled
            ? builder.Services.AddDbContextPool<ShopDb>(Configure)
            : builder.Services.AddDbContext<ShopDb>(Configure);
        App = builder.Build();
        await using (var scope = App.Services.CreateAsyncScope())
        {
            await scope.ServiceProvider.GetRequiredService<ShopDb>().Database.EnsureCreatedAsync();
        }

        Map?.Invoke(App);
        App.MapCharterExplorer();
        await App.StartAsync();
        return this;
    }

    public HttpClient As(TestUser user) => App.GetTestServer().CreateClientAs(user);

    /// <summary>The words of a page's content, for a visitor.</summary>
    public async Task<string> Text(string url)
    {
        var html = await As(TestUser.Visitor).GetStringAsync(url);
        return WebUtility.HtmlDecode(
            Tags()
                .Replace(
                    html[
                        html.IndexOf("<main", StringComparison.Ordinal)..html.IndexOf(
                            "</main>",
                            StringComparison.Ordinal
                        )
                    ],
                    " "
                )
        );
    }

    public async ValueTask DisposeAsync()
    {
        await App.StopAsync();
        await App.DisposeAsync();
        _folder.Delete(recursive: true);
    }

    private static Task<Clerk?> ClerkOf(string? id, IServiceProvider services) =>
        services
            .GetRequiredService<ShopDb>()
            .Set<Clerk>()
            .FindAsync(int.Parse(id!, System.Globalization.CultureInfo.InvariantCulture))
            .AsTask();

    [GeneratedRegex(@"(?:<[^>]*>|\s)+")]
    private static partial Regex Tags();
}
