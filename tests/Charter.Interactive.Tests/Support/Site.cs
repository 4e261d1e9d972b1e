using Charter.TestSupport.Databases;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.DataProtection.Repositories;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Charter.Interactive.Tests.Support;

/// <summary>An app on a loopback port, with a <see cref="Desk"/> and a policy file of its own.</summary>
internal sealed class Site : IAsyncDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("charter-site-");
    private readonly TestDatabase _database = TestDatabase.Create(Provider.Sqlite);
    private WebApplication? _app;

    public int Edition { get; init; } = 2;

    public Action<IServiceCollection> Charter { get; init; } = services => services.AddCharter("app.charter");

    public Action<IServiceCollection>? Services { get; init; }

    public LogBook Log { get; } = new();

    public Uri Address => new(_app!.Urls.Single());

    private string PolicyFile => Path.Combine(_folder.FullName, "app.charter");

    public async Task<Site> Start(Action<WebApplication> map)
    {
        await File.WriteAllTextAsync(PolicyFile, $"edition {Edition}\n{Desk.Policy}");
        var builder = WebApplication.CreateEmptyBuilder(
            new() { ContentRootPath = _folder.FullName, ApplicationName = typeof(Site).Assembly.GetName().Name }
        );
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        builder.Host.UseDefaultServiceProvider(options => options.ValidateScopes = true);
        builder.Logging.AddProvider(Log);
        AddServices(builder.Services);
        _app = builder.Build();
        try
        {
            await AsNobody(db =>
            {
                db.Seed();
                return Task.CompletedTask;
            });
            map(_app);
            await _app.StartAsync();
            return this;
        }
        catch
        {
            await DisposeAsync();
            throw;
        }
    }

    /// <summary>The message that start-up fails with.</summary>
    public async Task<string> Failure(Action<WebApplication> map) =>
        (await Assert.ThrowsAsync<InvalidOperationException>(() => Start(map))).Message;

    public int Warnings(string code) =>
        Log["EditionWarning"].Count(entry => entry.Message.StartsWith(code, StringComparison.Ordinal));

    /// <summary>Works on the database with everything allowed.</summary>
    public async Task AsNobody(Func<Desk, Task> work)
    {
        await using var scope = _app!.Services.CreateAsyncScope();
        scope.ServiceProvider.ActUnrestricted("test");
        await work(scope.ServiceProvider.GetRequiredService<Desk>());
    }

    /// <summary>Adds to the policy's file, and waits until that is in force.</summary>
    public async Task Reload(string more)
    {
        var loads = Log["Loaded"].Count;
        await File.AppendAllTextAsync(PolicyFile, more + "\n");
        await Eventually.True(() => Log["Loaded"].Count > loads);
    }

    public async ValueTask DisposeAsync()
    {
        await _app!.StopAsync();
        await _app.DisposeAsync();
        _database.Dispose();
        _folder.Delete(recursive: true);
    }

    private void AddServices(IServiceCollection services)
    {
        services
            .AddDataProtection()
            .UseEphemeralDataProtectionProvider()
            .AddKeyManagementOptions(options =>
                options.XmlRepository = new FileSystemXmlRepository(_folder, NullLoggerFactory.Instance)
            );
        services
            .AddAuthentication(HeaderScheme.Name)
            .AddScheme<AuthenticationSchemeOptions, HeaderScheme>(HeaderScheme.Name, null);

        // This also registers the context itself, as a scoped service.
        services.AddDbContextFactory<Desk>(options => _database.Configure(options).UseCharter());
        Charter(services);
        services.Configure<CharterOptions>(options => options.ReloadInterval = TimeSpan.FromMilliseconds(20));
        services.Configure<HostOptions>(options => options.ShutdownTimeout = TimeSpan.FromSeconds(1));
        Services?.Invoke(services);
    }
}
