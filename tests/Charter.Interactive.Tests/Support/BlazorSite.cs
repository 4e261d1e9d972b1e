using Microsoft.AspNetCore.Authentication;

namespace Charter.Interactive.Tests.Support;

/// <summary>A <see cref="Site"/> with the pages of this project, and a cookie to sign in with.</summary>
internal static class BlazorSite
{
    public static Task<Site> Start(
        Stage stage,
        int edition = 2,
        bool usesCookies = true,
        Action<IServiceCollection>? charter = null
    ) =>
        new Site
        {
            Edition = edition,
            Charter = charter ?? (services => services.AddCharter("app.charter")),
            Services = services =>
            {
                services.AddSingleton(stage).AddRazorComponents().AddInteractiveServerComponents();
                if (usesCookies)
                {
                    services.AddAuthentication("Cookies").AddCookie();
                }
            },
        }.Start(app =>
        {
            app.UseAntiforgery();
            app.MapRazorComponents<App>().AddInteractiveServerRenderMode();
            var open = app.MapGroup("").Unguarded();
            open.MapGet("/blazor.js", () =>
                Results.File(Path.Combine(AppContext.BaseDirectory, "blazor.web.js"), "text/javascript")
            );
            open.MapGet("/Account/Login", () => Results.Content("<h1>Sign in</h1>", "text/html"));
            open.MapGet("/Account/AccessDenied", () => Results.Content("<h1>Denied</h1>", "text/html"));
            open.MapGet("/as/{user}", SignIn);
        });

    private static async Task SignIn(string user, HttpContext http)
    {
        await http.SignInAsync(HeaderScheme.Principal(user));
        http.Response.Redirect("/");
    }
}
