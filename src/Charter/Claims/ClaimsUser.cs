using System.Security.Claims;

namespace Charter;

/// <summary>
/// A user made from claims, for an app with no user type of its own. In a policy, <c>user.Id</c> and
/// <c>user.Claims.name</c> convert to the type that they are compared with.
/// </summary>
public sealed class ClaimsUser
{
    private readonly Claim[] _claims;

    /// <summary>Reads the claims of the principal's authenticated identities.</summary>
    public ClaimsUser(ClaimsPrincipal principal)
    {
        ArgumentNullException.ThrowIfNull(principal);
        var identities = principal.Identities.Where(identity => identity.IsAuthenticated).ToList();
        _claims = [.. identities.SelectMany(identity => identity.Claims)];
        Id = Claims(ClaimTypes.NameIdentifier).Concat(Claims("sub")).FirstOrDefault();
        Name = identities.Select(identity => identity.Name).FirstOrDefault(name => name is not null);
        Roles = [.. identities.SelectMany(identity => identity.FindAll(identity.RoleClaimType)).Select(claim => claim.Value)];
    }

    /// <summary>The name identifier claim, or else <c>sub</c>.</summary>
    public string? Id { get; }

    /// <summary>The name of the identity.</summary>
    public string? Name { get; }

    /// <summary>The values of the identity's role claims.</summary>
    public IReadOnlyList<string> Roles { get; }

    /// <summary>The values of all claims of a type, which matches ignoring case.</summary>
    public IReadOnlyList<string> Claims(string type) => [.. _claims.Where(claim => claim.Type.Equals(type, StringComparison.OrdinalIgnoreCase)).Select(claim => claim.Value)];
}
