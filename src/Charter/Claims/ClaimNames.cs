using System.Security.Claims;

namespace Charter.Claims;

/// <summary>A claim has two names: the one in the token, and the one that .NET's token handlers map that to.</summary>
internal static class ClaimNames
{
    /// <summary>The property under which a token handler notes the name that a claim had in the token.</summary>
    private const string NameInToken = "http://schemas.xmlsoap.org/ws/2005/05/identity/claimproperties/ShortTypeName";

    private const string Identity = "http://schemas.microsoft.com/identity/claims/";
    private const string Scope = Identity + "scope";

    /// <summary>The usual pairs, for claims that were not mapped, or were copied without their properties.</summary>
    private static readonly Dictionary<string, string> Mapped = new(StringComparer.OrdinalIgnoreCase)
    {
        ["acr"] = "http://schemas.microsoft.com/claims/authnclassreference",
        ["amr"] = "http://schemas.microsoft.com/claims/authnmethodsreferences",
        ["birthdate"] = ClaimTypes.DateOfBirth,
        ["email"] = ClaimTypes.Email,
        ["family_name"] = ClaimTypes.Surname,
        ["gender"] = ClaimTypes.Gender,
        ["given_name"] = ClaimTypes.GivenName,
        ["group"] = "http://schemas.xmlsoap.org/claims/Group",
        ["groups"] = "http://schemas.microsoft.com/ws/2008/06/identity/claims/groups",
        ["groupsid"] = ClaimTypes.GroupSid,
        ["idp"] = Identity + "identityprovider",
        ["nameid"] = ClaimTypes.NameIdentifier,
        ["oid"] = Identity + "objectidentifier",
        ["primarysid"] = ClaimTypes.PrimarySid,
        ["role"] = ClaimTypes.Role,
        ["roles"] = ClaimTypes.Role,
        ["scp"] = Scope,
        ["sub"] = ClaimTypes.NameIdentifier,
        ["tid"] = Identity + "tenantid",
        ["unique_name"] = ClaimTypes.Name,
        ["upn"] = ClaimTypes.Upn,
        ["website"] = ClaimTypes.Webpage,
        ["winaccountname"] = ClaimTypes.WindowsAccountName,
    };

    public static bool Same(string? left, string? right) =>
        string.Equals(left, right, StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether the claim has the name, or had it in the token.</summary>
    public static bool IsCalled(Claim claim, string name) => Same(claim.Type, name) || Same(FormerName(claim), name);

    /// <summary>Whether the claim would have the name with mapping turned the other way.</summary>
    public static bool IsCounterpart(Claim claim, string name) =>
        Same(Mapped.GetValueOrDefault(claim.Type), name)
        || (Same(Mapped.GetValueOrDefault(name), claim.Type) && FormerName(claim) is null);

    /// <summary>The name that a mapped claim had in the token; otherwise null.</summary>
    public static string? FormerName(Claim claim) =>
        // Mapped names are URIs. Asking any other claim for its properties would only allocate them.
        claim.Type.Contains('/') && claim.Properties.TryGetValue(NameInToken, out var name)
            ? name
            : null;

    /// <summary>Whether the claim holds OAuth scopes, which are words with spaces between.</summary>
    public static bool IsScope(Claim claim) =>
        Same(claim.Type, "scope") || Same(claim.Type, "scp") || Same(claim.Type, Scope);
}
