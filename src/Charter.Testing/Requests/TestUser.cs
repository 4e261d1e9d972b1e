using System.Security.Claims;

namespace Charter.Testing;

/// <summary>
/// Who sends a test's requests. It becomes the request's principal, which the app maps to its user as always.
/// </summary>
public sealed class TestUser
{
    private readonly Claim[]? _claims;

    /// <summary>A signed-in user.</summary>
    /// <param name="id">The name identifier claim, and the name unless <see cref="WithClaim"/> gives one.</param>
    /// <param name="roles">The role claims.</param>
    public TestUser(string id, params IEnumerable<string> roles)
    {
        ArgumentException.ThrowIfNullOrEmpty(id);
        ArgumentNullException.ThrowIfNull(roles);
        _claims = [new(ClaimTypes.NameIdentifier, id), .. roles.Select(role => new Claim(ClaimTypes.Role, role))];
    }

    private TestUser(Claim[]? claims) => _claims = claims;

    /// <summary>Nobody is signed in.</summary>
    public static TestUser Visitor { get; } = new(claims: null);

    /// <summary>The same user with one more claim.</summary>
    public TestUser WithClaim(string type, string value) =>
        new([
            .. _claims ?? throw new InvalidOperationException("A visitor has no claims. Start from new TestUser(id)."),
            new Claim(type, value),
        ]);

    /// <summary>The id, with the roles and other claims.</summary>
    public override string ToString() =>
        _claims switch
        {
            null => "the visitor",
            [var id] => $"user {id.Value}",
            _ => $"user {_claims[0].Value} ({string.Join(", ", _claims.Skip(1).Select(Describe))})",
        };

    /// <summary>A new principal each time, since apps add to the one that they get. Null for the visitor.</summary>
    internal ClaimsPrincipal? ToPrincipal(string scheme) =>
        _claims is null
            ? null
            : new(
                new ClaimsIdentity(
                    Array.Exists(_claims, claim => claim.Type == ClaimTypes.Name)
                        ? _claims
                        : [.. _claims, new(ClaimTypes.Name, _claims[0].Value)],
                    scheme
                )
            );

    private static string Describe(Claim claim) =>
        claim.Type == ClaimTypes.Role ? claim.Value : $"{claim.Type}={claim.Value}";
}
