using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;

namespace Charter.Testing;

/// <summary>Says who the user is, and leaves challenges, forbids and signing in to the app's own schemes.</summary>
internal sealed class TestAuthentication(IAuthenticationService real, TestUser user) : IAuthenticationService
{
    public const string Scheme = "Test";

    public bool WasTurnedAway { get; private set; }

    public async Task<AuthenticateResult> AuthenticateAsync(HttpContext context, string? scheme)
    {
        scheme ??= Scheme;
        if (user.ToPrincipal(scheme) is not { } principal)
        {
            return AuthenticateResult.NoResult();
        }

        var transformation = context.RequestServices.GetService<IClaimsTransformation>();
        return AuthenticateResult.Success(
            new AuthenticationTicket(
                transformation is null ? principal : await transformation.TransformAsync(principal),
                scheme
            )
        );
    }

    public Task ChallengeAsync(HttpContext context, string? scheme, AuthenticationProperties? properties)
    {
        WasTurnedAway = true;
        return real.ChallengeAsync(context, scheme, properties);
    }

    public Task ForbidAsync(HttpContext context, string? scheme, AuthenticationProperties? properties)
    {
        WasTurnedAway = true;
        return real.ForbidAsync(context, scheme, properties);
    }

    public Task SignInAsync(
        HttpContext context,
        string? scheme,
        ClaimsPrincipal principal,
        AuthenticationProperties? properties
    ) => real.SignInAsync(context, scheme, principal, properties);

    public Task SignOutAsync(HttpContext context, string? scheme, AuthenticationProperties? properties) =>
        real.SignOutAsync(context, scheme, properties);
}
