using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc.Authorization;

namespace Charter.Endpoints;

internal static class Requirements
{
    /// <summary>Whether a piece of metadata is a requirement of ASP.NET Core's own authorization.</summary>
    public static bool IsOne(object metadata) =>
        metadata is IAuthorizeData or AuthorizationPolicy or IAuthorizationRequirementData or AuthorizeFilter;

    /// <summary>What ASP.NET Core's own authorization requires of an endpoint.</summary>
    public static async Task<AuthorizationPolicy?> Of(Endpoint endpoint, IServiceProvider services)
    {
        var metadata = endpoint.Metadata;
        var filters = metadata.GetOrderedMetadata<AuthorizeFilter>();
        var policy = await AuthorizationPolicy.CombineAsync(
            services.GetRequiredService<IAuthorizationPolicyProvider>(),
            [
                .. metadata.GetOrderedMetadata<IAuthorizeData>(),
                .. filters.SelectMany(filter => filter.AuthorizeData ?? []),
            ],
            [
                .. metadata.GetOrderedMetadata<AuthorizationPolicy>(),
                .. filters.Select(filter => filter.Policy).OfType<AuthorizationPolicy>(),
            ]
        );
        var more = metadata
            .GetOrderedMetadata<IAuthorizationRequirementData>()
            .SelectMany(data => data.GetRequirements())
            .ToList();
        return more.Count == 0
            ? policy
            : new AuthorizationPolicy([.. policy?.Requirements ?? [], .. more], policy?.AuthenticationSchemes ?? []);
    }
}
