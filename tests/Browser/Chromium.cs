using System.Collections.Concurrent;

namespace Charter.TestSupport.Browser;

/// <summary>
/// The system's Chromium, started on first use. Set CHARTER_TEST_SCREENSHOTS to a folder to get pictures of the pages.
/// </summary>
public sealed class Chromium : IAsyncLifetime
{
    public const string Missing =
        "Chromium was not found. Put it on PATH, or set CHARTER_TEST_CHROMIUM to its executable.";

    private const int Patience = 90_000;

    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome", "chrome.exe"];

    private readonly ConcurrentQueue<string> _faults = new();
    private IPlaywright? _playwright;
    private IBrowser? _browser;

    public static string? Executable { get; } =
        Environment.GetEnvironmentVariable("CHARTER_TEST_CHROMIUM") is { Length: > 0 } given
            ? given
            : (Environment.GetEnvironmentVariable("PATH") ?? "")
                .Split(Path.PathSeparator)
                .SelectMany(folder => Names.Select(name => Path.Combine(folder, name)))
                .FirstOrDefault(File.Exists);

    public static async Task Photograph(IPage page, string name)
    {
        if (Environment.GetEnvironmentVariable("CHARTER_TEST_SCREENSHOTS") is { Length: > 0 } folder)
        {
            await page.ScreenshotAsync(new() { Path = Path.Combine(folder, $"{name}.png"), FullPage = true });
        }
    }

    public static async Task AssertFitsWidth(IPage page) =>
        Assert.True(
            await page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"),
            $"{page.Url} is wider than the window."
        );

    /// <summary>The brightness of the page's background and of its text, from 0 to 255.</summary>
    public static async Task<(double Background, double Text)> Brightness(IPage page)
    {
        var values = await page.EvaluateAsync<double[]>(
            "['backgroundColor', 'color'].map(name => getComputedStyle(document.body)[name]"
                + @".match(/\d+/g).slice(0, 3).reduce((sum, part) => sum + part / 3, 0))"
        );
        return (values[0], values[1]);
    }

    /// <summary>A page with no cookies. Those that were open before are closed.</summary>
    public async Task<IPage> Open(Uri site, ColorScheme scheme = ColorScheme.Light, int width = 1280, int height = 800)
    {
        SetDefaultExpectTimeout(Patience / 3);
        _playwright ??= await Playwright.CreateAsync();
        _browser ??= await _playwright.Chromium.LaunchAsync(
            new()
            {
                ExecutablePath = Executable ?? throw new InvalidOperationException(Missing),
                Args =
                [
                    "--disable-gpu",
                    "--disable-quic",
                    "--no-first-run",
                    "--disable-background-networking",
                    "--disable-component-update",
                    "--disable-sync",
                ],
            }
        );
        await Task.WhenAll(_browser.Contexts.Select(context => context.CloseAsync()));
        _faults.Clear();

        var page = await _browser.NewPageAsync(
            new()
            {
                BaseURL = site.AbsoluteUri,
                ColorScheme = scheme,
                ViewportSize = new() { Width = width, Height = height },
            }
        );
        page.SetDefaultTimeout(Patience);
        page.PageError += (_, error) => _faults.Enqueue(error);
        page.Request += (_, request) =>
            Note(!site.IsBaseOf(new Uri(request.Url)), $"A request to another host: {request.Url}");
        page.Response += (_, response) =>
            Note(
                response.Status >= 400 && !response.Request.IsNavigationRequest,
                $"{response.Status} for {response.Url}"
            );
        page.Console += (_, message) =>
            Note(message.Text.Contains("Content Security Policy", StringComparison.Ordinal), message.Text);
        return page;
    }

    /// <summary>
    /// Fails if the page had a script error, a blocked or missing resource, or asked another host for anything.
    /// </summary>
    public void AssertNoFaults() => Assert.Empty(_faults);

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        await (_browser?.CloseAsync() ?? Task.CompletedTask);
        _playwright?.Dispose();
    }

    private void Note(bool isFault, string fault)
    {
        if (isFault)
        {
            _faults.Enqueue(fault);
        }
    }
}
