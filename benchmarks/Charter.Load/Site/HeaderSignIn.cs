using System.Security.Claims;
using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.Extensions.Options;

namespace Charter.Load.Site;

/// <summary>Believes a header of the form "id,tenant,role". The site listens on loopback only.</summary>
internal sealed class HeaderSignIn(
    IOptionsMonitor<AuthenticationSchemeOptions> options,
    ILoggerFactory logger,
    UrlEncoder encoder
) : AuthenticationHandler<AuthenticationSchemeOptions>(options, logger, encoder)
{
    public const string Header = "X-User";

    protected override Task<AuthenticateResult> HandleAuthenticateAsync() =>
        Task.FromResult(
            Request.Headers[Header].ToString().Split(',') is [var id, var tenant, var role]
                ? AuthenticateResult.Success(
                    new AuthenticationTicket(
                        new ClaimsPrincipal(
                            new ClaimsIdentity(
                                [new(ClaimTypes.NameIdentifier, id), new("tenant", tenant), new(ClaimTypes.Role, role)],
                                Header
                            )
                        ),
                        Header
                    )
                )
                : AuthenticateResult.NoResult()
        );
}
