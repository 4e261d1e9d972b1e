using System.Net.Http.Json;
using System.Reflection;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc.ApplicationParts;
using Microsoft.AspNetCore.Mvc.Controllers;
using Microsoft.AspNetCore.TestHost;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Charter.AspNetCore.Tests.Support;

/// <summary>
/// An app with a real pipeline, a policy file in a folder of its own, and a <see cref="World"/> to load from.
/// </summary>
internal sealed class TestApp : IAsyncDisposable
{
    private WebApplication? _app;

    public string Folder { get; } = Directory.CreateTempSubdirectory("charter-web-").FullName;

    public string PolicyFile => Path.Combine(Folder, "app.charter");

    public string? Policy { get; init; } = World.Policy;

    public string Environment { get; init; } = "Production";

    public Action<CharterOptions>? Options { get; init; }

    public Action<IServiceCollection>? Services { get; init; }

    /// <summary>Takes the place of the usual call to AddCharter, with its loaders.</summary>
    public Action<IServiceCollection>? Charter { get; init; }

    public Type[] Controllers { get; init; } = [];

    public bool HasPages { get; init; }

    public World World { get; } = new();

    public LogBook Log { get; } = new();

    public IServiceProvider Provider => _app!.Services;

    public HttpClient Client { get; private set; } = null!;

    public async Task<TestApp> Start(Action<WebApplication>? map = null)
    {
        if (Policy is not null)
        {
            await File.WriteAllTextAsync(PolicyFile, Policy);
        }

        var builder = WebApplication.CreateEmptyBuilder(
            new()
            {
                EnvironmentName = Environment,
                ContentRootPath = Folder,
                ApplicationName = typeof(TestApp).Assembly.GetName().Name,
            }
        );
        builder.WebHost.UseTestServer();
        builder.Host.UseDefaultServiceProvider(options => options.ValidateScopes = true);
        builder.Logging.AddProvider(Log);
        AddServices(builder.Services);
        _app = builder.Build();
        try
        {
            map?.Invoke(_app);
            if (Controllers.Length > 0)
            {
                _app.MapControllerRoute("areas", "{area:exists}/{controller}/{action=Index}/{id?}");
                _app.MapDefaultControllerRoute();
            }

            if (HasPages)
            {
                _app.MapRazorPages();
            }

            await _app.StartAsync();
        }
        catch
        {
            await DisposeAsync();
            throw;
        }

        Client = _app.GetTestClient();
        return this;
    }

    /// <summary>The message that start-up fails with.</summary>
    public async Task<string> Failure(Action<WebApplication>? map = null) =>
        (await Assert.ThrowsAsync<InvalidOperationException>(() => Start(map))).Message;

    /// <summary>Sends a request such as <c>GET /talks</c>. A string body is a form, and any other is JSON.</summary>
    public Task<HttpResponseMessage> Send(string request, string? user = null, object? body = null)
    {
        var words = request.Split(' ');
        var message = new HttpRequestMessage(new HttpMethod(words[0]), words[1])
        {
            Content =
                body is string form ? new StringContent(form, null, "application/x-www-form-urlencoded")
                : body is null ? null
                : JsonContent.Create(body),
        };
        if (user is not null)
        {
            message.Headers.Add(HeaderScheme.Name, user);
        }

        return Client.SendAsync(message);
    }

    public async Task<int> Status(string request, string? user = null, object? body = null) =>
        (int)(await Send(request, user, body)).StatusCode;

    /// <summary>The body of a success, or else the status.</summary>
    public async Task<string> Text(string request, string? user = null, object? body = null) =>
        await Send(request, user, body) is var response && response.IsSuccessStatusCode
            ? (await response.Content.ReadAsStringAsync()).Trim()
            : $"{(int)response.StatusCode}";

    public async ValueTask DisposeAsync()
    {
        if (_app is not null)
        {
            await (Client is null ? Task.CompletedTask : _app.StopAsync());
            await _app.DisposeAsync();
        }

        Directory.Delete(Folder, recursive: true);
    }

    private void AddServices(IServiceCollection services)
    {
        services.AddSingleton(World);
        services
            .AddDataProtection()
            .UseEphemeralDataProtectionProvider()
            .AddKeyManagementOptions(options =>
                options.XmlRepository = new Microsoft.AspNetCore.DataProtection.Repositories.FileSystemXmlRepository(
                    new DirectoryInfo(Folder),
                    Microsoft.Extensions.Logging.Abstractions.NullLoggerFactory.Instance
                )
            );
        services
            .AddAuthentication(HeaderScheme.Name)
            .AddScheme<AuthenticationSchemeOptions, HeaderScheme>(HeaderScheme.Name, null);
        if (Charter is null)
        {
            services
                .AddCharter("app.charter")
                .AddLoader((int id, HttpContext _) => Task.FromResult(World.Load(id)))
                .AddLoader(
                    (int id, HttpContext _) =>
                        Task.FromResult(World.Conferences.Find(conference => conference.Id == id))
                );
        }

        Charter?.Invoke(services);
        services.Configure(Options ?? (_ => { }));
        if (Controllers.Length > 0 || HasPages)
        {
            services
                .AddControllersWithViews()
                .ConfigureApplicationPartManager(parts => parts.FeatureProviders.Add(new Only(Controllers)));
        }

        if (HasPages)
        {
            services.AddRazorPages(options =>
                options.Conventions.ConfigureFilter(new IgnoreAntiforgeryTokenAttribute())
            );
        }

        Services?.Invoke(services);
    }

    private sealed class Only(Type[] controllers) : IApplicationFeatureProvider<ControllerFeature>
    {
        public void PopulateFeature(IEnumerable<ApplicationPart> parts, ControllerFeature feature)
        {
            feature.Controllers.Clear();
            Array.ForEach(controllers, controller => feature.Controllers.Add(controller.GetTypeInfo()));
        }
    }
}
