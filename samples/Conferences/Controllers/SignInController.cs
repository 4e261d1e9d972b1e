using Microsoft.AspNetCore.Authentication;

namespace Conferences.Controllers;

[Unguarded]
public class SignInController(DemoAccounts accounts) : Controller
{
    [HttpGet("sign-in")]
    public IActionResult Index(string? returnUrl) => View(model: returnUrl);

    [HttpPost("sign-in")]
    public async Task<IActionResult> Enter(string role, string? returnUrl) =>
        await accounts.SignInAsync(HttpContext, role)
            ? LocalRedirect(Url.IsLocalUrl(returnUrl) ? returnUrl : "~/")
            : NotFound();

    [HttpPost("sign-out")]
    public async Task<IActionResult> Leave()
    {
        await HttpContext.SignOutAsync();
        return LocalRedirect("~/");
    }
}
