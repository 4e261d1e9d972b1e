using System.Security.Claims;
using Charter.Claims;

namespace Charter;

/// <summary>
/// A user made from claims, for an app with no user type of its own. In a policy, <c>user.Id</c> and
/// <c>user.Claims.name</c> convert to the type that they are compared with.
/// </summary>
public sealed class ClaimsUser
{
    private const int MostRemembered = 64;

    private readonly List<Claim> _claims = [];

    /// <summary>
    /// The names that were asked for. The array is replaced and never changed, so any thread may read it.
    /// </summary>
    private volatile (string Name, string[] Values)[] _remembered = [];

    /// <summary>Reads the claims of the principal's authenticated identities.</summary>
    public ClaimsUser(ClaimsPrincipal principal)
        : this(principal, RoleClaims.OfIdentity) { }

    internal ClaimsUser(ClaimsPrincipal principal, RoleClaims roleClaims)
    {
        ArgumentNullException.ThrowIfNull(principal);
        List<string> roles = [];
        foreach (var identity in principal.Identities.Where(identity => identity.IsAuthenticated))
        {
            Name ??= identity.Name;
            _claims.AddRange(identity.Claims);
            roleClaims.AddRoles(identity, roles);
        }

        Id = FirstOfType(ClaimTypes.NameIdentifier) ?? FirstOfType("sub") ?? FirstOfType("nameid");
        Roles = roles.ToArray();
    }

    /// <summary>The name identifier claim, or else <c>sub</c>.</summary>
    public string? Id { get; }

    /// <summary>The name of the identity.</summary>
    public string? Name { get; }

    /// <summary>The values of the identity's role claims.</summary>
    public IReadOnlyList<string> Roles { get; }

    /// <summary>
    /// The values of all claims of a type. For <c>scope</c> and <c>scp</c>, each word is a value too.
    /// </summary>
    /// <param name="type">
    /// The name in the token or the mapped name, in any case. Dots lead into a JSON claim, as in
    /// <c>realm_access.roles</c>.
    /// </param>
    public IReadOnlyList<string> Claims(string type)
    {
        var remembered = _remembered;
        foreach (var (name, known) in remembered)
        {
            if (name == type)
            {
                return known;
            }
        }

        ArgumentNullException.ThrowIfNull(type);
        var values = ClaimReader.Read(_claims, type);
        if (remembered.Length < MostRemembered)
        {
            _remembered = [.. remembered, (type, values)];
        }

        return values;
    }

    private string? FirstOfType(string type) => _claims.Find(claim => ClaimNames.Same(claim.Type, type))?.Value;
}
