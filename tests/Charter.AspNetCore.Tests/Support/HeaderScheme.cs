using System.Security.Claims;
using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace Charter.AspNetCore.Tests.Support;

/// <summary>Signs in whoever the header names: an id, then roles, with spaces between.</summary>
internal sealed class HeaderScheme(IOptionsMonitor<AuthenticationSchemeOptions> options, ILoggerFactory logger, UrlEncoder encoder)
    : AuthenticationHandler<AuthenticationSchemeOptions>(options, logger, encoder)
{
    public const string Name = "X-User";

    public static ClaimsPrincipal Principal(string user) => user.Split(' ') is var words
        ? new(new ClaimsIdentity([new(ClaimTypes.NameIdentifier, words[0]), .. words.Skip(1).Select(role => new Claim(ClaimTypes.Role, role))], Name))
        : null!;

    protected override Task<AuthenticateResult> HandleAuthenticateAsync() => Task.FromResult(
        Request.Headers[Name] is [{ } user] ? AuthenticateResult.Success(new AuthenticationTicket(Principal(user), Name)) : AuthenticateResult.NoResult());
}
