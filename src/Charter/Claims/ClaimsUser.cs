using System.Security.Claims;

namespace Charter;

/// <summary>
/// A user made from claims, for an app with no user type of its own. In a policy, <c>user.Id</c> and
/// <c>user.Claims.name</c> convert to the type that they are compared with.
/// </summary>
public sealed class ClaimsUser
{
    private readonly List<Claim> _claims = [];

    /// <summary>Reads the claims of the principal's authenticated identities.</summary>
    public ClaimsUser(ClaimsPrincipal principal)
    {
        ArgumentNullException.ThrowIfNull(principal);
        List<string> roles = [];
        foreach (var identity in principal.Identities.Where(identity => identity.IsAuthenticated))
        {
            Name ??= identity.Name;
            foreach (var claim in identity.Claims)
            {
                _claims.Add(claim);
                if (IsOfType(claim, identity.RoleClaimType))
                {
                    roles.Add(claim.Value);
                }
            }
        }

        Id = (
            _claims.Find(claim => IsOfType(claim, ClaimTypes.NameIdentifier))
            ?? _claims.Find(claim => IsOfType(claim, "sub"))
        )?.Value;
        Roles = roles.ToArray();
    }

    /// <summary>The name identifier claim, or else <c>sub</c>.</summary>
    public string? Id { get; }

    /// <summary>The name of the identity.</summary>
    public string? Name { get; }

    /// <summary>The values of the identity's role claims.</summary>
    public IReadOnlyList<string> Roles { get; }

    /// <summary>The values of all claims of a type, which matches ignoring case.</summary>
    public IReadOnlyList<string> Claims(string type) =>
        [.. _claims.Where(claim => IsOfType(claim, type)).Select(claim => claim.Value)];

    private static bool IsOfType(Claim claim, string type) =>
        claim.Type.Equals(type, StringComparison.OrdinalIgnoreCase);
}
