using System.Globalization;
using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;

namespace Conferences.Accounts;

/// <summary>Signs in by role, with no password. A real app has its own authentication in this place.</summary>
public class DemoAccounts(ConferenceDb db, IConfiguration settings, IHostEnvironment environment)
{
    public bool AreOffered => settings.GetValue("DemoAccounts", environment.IsDevelopment());

    /// <summary>False when there is no such account to be had.</summary>
    public async Task<bool> SignInAsync(HttpContext http, string role)
    {
        if (
            !AreOffered
            || await db.Accounts.OrderBy(account => account.Id).FirstOrDefaultAsync(account => account.Role == role)
                is not { } account
        )
        {
            return false;
        }

        Claim[] claims =
        [
            new(ClaimTypes.NameIdentifier, account.Id.ToString(CultureInfo.InvariantCulture)),
            new(ClaimTypes.Name, account.Name),
        ];
        await http.SignInAsync(
            new ClaimsPrincipal(new ClaimsIdentity(claims, CookieAuthenticationDefaults.AuthenticationScheme))
        );
        return true;
    }
}

public static class DemoAccountExtensions
{
    public static void AddDemoAccounts(this IServiceCollection services) =>
        services
            .AddScoped<DemoAccounts>()
            .AddAuthentication()
            .AddCookie(options =>
            {
                options.Cookie.Name = "conferences";
                options.LoginPath = "/sign-in";

                // Stay at the address, so that the status code page can say what was refused.
                options.Events.OnRedirectToAccessDenied = context =>
                {
                    context.Response.StatusCode = StatusCodes.Status403Forbidden;
                    return Task.CompletedTask;
                };
            });

    /// <summary>Zero for a visitor.</summary>
    public static int AccountId(this ClaimsPrincipal principal) =>
        int.TryParse(principal.FindFirstValue(ClaimTypes.NameIdentifier), CultureInfo.InvariantCulture, out var id)
            ? id
            : 0;
}
