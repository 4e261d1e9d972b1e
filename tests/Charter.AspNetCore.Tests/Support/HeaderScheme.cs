using System.Security.Claims;
using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace Charter.AspNetCore.Tests.Support;

/// <summary>Signs in whoever the header names: an id, then roles, with spaces between.</summary>
internal sealed class HeaderScheme(
    IOptionsMonitor<AuthenticationSchemeOptions> options,
    ILoggerFactory logger,
    UrlEncoder encoder
) : AuthenticationHandler<AuthenticationSchemeOptions>(options, logger, encoder)
{
    public const string Name = "X-User";

    public static ClaimsPrincipal Principal(string user) =>
        new(
            new ClaimsIdentity(
                user.Split(' ')
                    .Select((word, i) => new Claim(i == 0 ? ClaimTypes.NameIdentifier : ClaimTypes.Role, word)),
                Name
            )
        );

    protected override Task<AuthenticateResult> HandleAuthenticateAsync() =>
        Task.FromResult(
            Request.Headers[Name] is [{ } user]
                ? AuthenticateResult.Success(new AuthenticationTicket(Principal(user), Name))
                : AuthenticateResult.NoResult()
        );
}
