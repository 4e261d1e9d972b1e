using System.Security.Claims;

namespace Charter.Claims;

/// <summary>Says which claims of an identity are its roles.</summary>
internal sealed class RoleClaims
{
    private readonly string[] _named;
    private readonly bool _countsUnmapped;

    private RoleClaims(string[] named, bool countsUnmapped)
    {
        _named = named;
        _countsUnmapped = countsUnmapped;
    }

    /// <summary>The claims of the identity's role type.</summary>
    public static RoleClaims OfIdentity { get; } = new([], countsUnmapped: false);

    /// <summary>Those, and the <c>role</c> and <c>roles</c> that a token handler would have mapped to them.</summary>
    public static RoleClaims MappedOrNot { get; } = new([], countsUnmapped: true);

    /// <summary>The claims that the app names, in place of a token's <c>role</c> and <c>roles</c>.</summary>
    public static RoleClaims Named(IEnumerable<string> names) => new([.. names], countsUnmapped: false);

    /// <summary>Whether <see cref="MappedOrNot"/> would find more than <see cref="OfIdentity"/>.</summary>
    public static bool HasUnmapped(ClaimsPrincipal principal) =>
        principal.Identities.Any(identity =>
            identity.IsAuthenticated
            && ClaimNames.Same(identity.RoleClaimType, ClaimTypes.Role)
            && identity.Claims.Any(claim => IsUnmapped(claim) && !identity.HasClaim(ClaimTypes.Role, claim.Value))
        );

    public void AddRoles(ClaimsIdentity identity, List<string> roles)
    {
        if (ClaimNames.Same(identity.RoleClaimType, ClaimTypes.Role))
        {
            roles.AddRange(identity.Claims.Where(IsUsualRole).Select(claim => claim.Value));
        }
        else
        {
            roles.AddRange(ClaimReader.Read([.. identity.Claims], identity.RoleClaimType, withCounterparts: false));
        }

        foreach (var name in _named)
        {
            roles.AddRange(ClaimReader.Read([.. identity.Claims], name).Except(roles).ToList());
        }
    }

    private static bool IsUnmapped(Claim claim) =>
        ClaimNames.Same(claim.Type, "role") || ClaimNames.Same(claim.Type, "roles");

    private bool IsUsualRole(Claim claim) =>
        ClaimNames.Same(claim.Type, ClaimTypes.Role)
            ? _named.Length == 0 || ClaimNames.FormerName(claim) is null
            : _countsUnmapped && IsUnmapped(claim);
}
