using Microsoft.AspNetCore.Mvc.ApplicationModels;

namespace Charter.AspNetCore.Tests.Guards;

public class MissingSetupTests
{
    [Theory]
    [InlineData(typeof(WholeController), "WholeController has a guard")]
    [InlineData(typeof(PartController), "PartController.Index has a guard")]
    public Task A_guard_on_a_controller_fails_closed(Type controller, string expected) =>
        Fails(new() { Charter = Without, Controllers = [controller] }, "GET /Whole", expected);

    [Theory]
    [InlineData("/Talks/Edit", "Edit.cshtml has a guard")]
    [InlineData("/Talks/View", "ViewModel.OnGet has a guard")]
    public Task A_guard_on_a_page_or_its_handler_fails_closed(string page, string expected) =>
        Fails(
            new()
            {
                Charter = Without,
                HasPages = true,
                Services = services => services.AddSingleton<IPageRouteModelProvider>(new OnlyPage(page)),
            },
            $"GET {page}/1",
            expected
        );

    [Fact]
    public Task A_guard_on_a_minimal_api_fails_closed() =>
        Fails(new() { Charter = Without }, "GET /", "has a guard", app =>
            app.MapGet("/", () => "leak").Guard("read", "Dashboard")
        );

    [Fact]
    public Task A_guard_round_controllers_fails_closed() =>
        Fails(new() { Charter = Without, Controllers = [typeof(OpenController)] }, "GET /Open", "has a guard", app =>
            app.MapControllerRoute("all", "all/{controller}/{action}").Guard("read", "Dashboard")
        );

    [Fact]
    public async Task An_opt_out_needs_no_charter()
    {
        await using var app = await new TestApp { Charter = Without, Controllers = [typeof(OpenController)] }.Start();

        Assert.Equal("open", await app.Text("GET /Open"));
    }

    [Fact]
    public async Task A_guard_on_the_class_of_a_minimal_api_stops_the_app() =>
        Assert.Contains(
            "class Handlers would never run",
            await new TestApp().Failure(app => app.MapGet("/", Handlers.Get).RequireAuthorization())
        );

    private static void Without(IServiceCollection services) => services.AddRouting();

    // Whether the endpoints are built at start-up or for the first request is up to the app's other services.
    private static async Task Fails(TestApp app, string request, string expected, Action<WebApplication>? map = null)
    {
        var error = await Assert.ThrowsAsync<InvalidOperationException>(async () =>
        {
            await using var started = await app.Start(map);
            await started.Send(request);
        });

        Assert.Contains(expected, error.Message);
        Assert.Contains("AddCharter", error.Message);
    }

    [Guard("read", "Dashboard")]
    public class WholeController : Controller
    {
        public string Index() => "leak";
    }

    public class PartController : Controller
    {
        [Guard("read", "Dashboard")]
        public string Index() => "leak";
    }

    [Unguarded]
    public class OpenController : Controller
    {
        public string Index() => "open";
    }

    [Guard("read", "Dashboard")]
    internal static class Handlers
    {
        public static string Get() => "leak";
    }

    private sealed class OnlyPage(string page) : IPageRouteModelProvider
    {
        public int Order => 0;

        public void OnProvidersExecuting(PageRouteModelProviderContext context) =>
            context
                .RouteModels.Where(model => model.ViewEnginePath != page)
                .ToList()
                .ForEach(model => context.RouteModels.Remove(model));

        public void OnProvidersExecuted(PageRouteModelProviderContext context) { }
    }
}
