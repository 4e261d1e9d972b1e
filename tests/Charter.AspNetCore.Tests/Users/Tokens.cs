using System.Security.Cryptography;
using Microsoft.AspNetCore.Authentication;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace Charter.AspNetCore.Tests.Users;

/// <summary>Signs tokens that the real bearer handler accepts.</summary>
internal static class Tokens
{
    private static readonly SymmetricSecurityKey Key = new(RandomNumberGenerator.GetBytes(32));

    public static AuthenticationBuilder AddTokens(
        this AuthenticationBuilder builder,
        bool mapsClaims = true,
        string? roleClaimType = null
    ) =>
        builder.AddJwtBearer(options =>
        {
            options.MapInboundClaims = mapsClaims;
            options.TokenValidationParameters = new()
            {
                IssuerSigningKey = Key,
                ValidateAudience = false,
                ValidateIssuer = false,
                RequireExpirationTime = false,
            };
            if (roleClaimType is not null)
            {
                options.TokenValidationParameters.RoleClaimType = roleClaimType;
            }
        });

    /// <summary>Sends a token with this JSON as its payload in all further requests.</summary>
    public static TestApp Bearing(this TestApp app, string payload)
    {
        var token = new JsonWebTokenHandler().CreateToken(
            payload,
            new SigningCredentials(Key, SecurityAlgorithms.HmacSha256)
        );
        app.Client.DefaultRequestHeaders.Authorization = new("Bearer", token);
        return app;
    }
}
