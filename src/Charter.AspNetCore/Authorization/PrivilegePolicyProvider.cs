using Charter.Language.Syntax;
using Charter.Reloads;
using Microsoft.AspNetCore.Authorization;

namespace Charter.Authorization;

/// <summary>
/// Answers for the policy names that the app's own provider does not know: <c>update</c>, or <c>read:Dashboard</c>.
/// </summary>
internal sealed class PrivilegePolicyProvider(IAuthorizationPolicyProvider inner, PolicySource source)
    : IAuthorizationPolicyProvider
{
    public bool AllowsCachingPolicies => inner.AllowsCachingPolicies;

    public static void Decorate(IServiceCollection services)
    {
        var original = services.Last(service =>
            service.ServiceType == typeof(IAuthorizationPolicyProvider) && !service.IsKeyedService
        );
        services[services.IndexOf(original)] = new ServiceDescriptor(
            typeof(IAuthorizationPolicyProvider),
            provider => new PrivilegePolicyProvider(Inner(provider), provider.GetRequiredService<PolicySource>()),
            original.Lifetime
        );

        IAuthorizationPolicyProvider Inner(IServiceProvider provider)
        {
            var instance = original.ImplementationInstance
                ?? original.ImplementationFactory?.Invoke(provider)
                ?? ActivatorUtilities.CreateInstance(provider, original.ImplementationType!);
            return (IAuthorizationPolicyProvider)instance;
        }
    }

    public Task<AuthorizationPolicy> GetDefaultPolicyAsync() => inner.GetDefaultPolicyAsync();

    public Task<AuthorizationPolicy?> GetFallbackPolicyAsync() => inner.GetFallbackPolicyAsync();

    public async Task<AuthorizationPolicy?> GetPolicyAsync(string policyName)
    {
        if (await inner.GetPolicyAsync(policyName) is { } own)
        {
            return own;
        }

        var policy = source.Current;
        var parts = policyName.Split(':', 2, StringSplitOptions.TrimEntries);
        return
            parts[0].Length > 0
            && policy.Planner.KeyOf(parts[0]).Length > 0
            && (parts.Length == 1 || policy.Model.ResourcesByKey.Contains(Names.Key(parts[1])))
            ? new AuthorizationPolicy([new PrivilegeRequirement(parts[0], parts.ElementAtOrDefault(1))], [])
            : null;
    }
}

/// <summary>A privilege on the resource of the call, or else on the one that is named.</summary>
internal sealed record PrivilegeRequirement(string Privilege, string? Resource) : IAuthorizationRequirement;
