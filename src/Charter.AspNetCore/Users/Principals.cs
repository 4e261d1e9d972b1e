using System.Security.Claims;

namespace Charter.Users;

internal static class Principals
{
    public static bool IsSignedIn(this ClaimsPrincipal principal) =>
        principal.Identity is { IsAuthenticated: true }
        || principal.Identities.Any(identity => identity.IsAuthenticated);
}
