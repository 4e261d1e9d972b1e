using System.Security.Claims;
using Charter.Auditing;
using Charter.Claims;
using Charter.Hosting;
using Charter.Records;
using Charter.Reloads;
using Microsoft.AspNetCore.Authorization;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

namespace Charter.Users;

/// <summary>What all of an app's requests and jobs share.</summary>
internal sealed class PolicyHost : IPolicyHost
{
    private readonly PolicySource _source;
    private readonly IServiceProvider _root;

    public PolicyHost(
        PolicySource source,
        PolicyRecipe recipe,
        RecordSources records,
        AuditTrail audit,
        IOptions<CharterOptions> options,
        IHostEnvironment environment,
        IServiceProvider root
    )
    {
        _source = source;
        _root = root;
        Recipe = recipe;
        Records = records;
        Audit = audit;
        ChecksAreOff = options.Value.DisableChecks;
        if (options.Value.RoleClaims is { Count: > 0 } names)
        {
            recipe.NamedRoleClaims = names.Any(string.IsNullOrWhiteSpace)
                ? throw new InvalidOperationException(
                    "One of the names in RoleClaims is empty. Name a claim, such as \"groups\"."
                )
                : RoleClaims.Named(names);
        }

        if (ChecksAreOff)
        {
            if (!environment.IsDevelopment())
            {
                throw new InvalidOperationException(
                    $"DisableChecks is for the Development environment only, "
                        + $"and this is {environment.EnvironmentName}. Turn it off."
                );
            }

            Log.ChecksAreOff(audit.Logger);
        }
    }

    public Policy Policy => _source.Current;

    public PolicyRecipe Recipe { get; }

    public RecordSources Records { get; }

    public AuditTrail Audit { get; }

    public bool ChecksAreOff { get; }

    /// <summary>
    /// The app's default authorization policy, once it is known never to change. Every request needs it.
    /// </summary>
    public AuthorizationPolicy? DefaultAuthorization { get; set; }

    public bool IsRoot(IServiceProvider services) => ReferenceEquals(services, _root);

    public Exception? WhySkipped(Type context) => Records.WhySkipped(context);

    /// <summary>The principal's user, found in a service scope of its own, in which nobody is acting.</summary>
    public async ValueTask<object?> FindUser(ClaimsPrincipal principal)
    {
        if (!principal.IsSignedIn())
        {
            return null;
        }

        if (!Recipe.HasMapping)
        {
            return await Recipe.UserOf(Policy, principal, _root);
        }

        await using var apart = _root.CreateAsyncScope();
        return (await apart.ServiceProvider.ActAsAsync(principal)).User;
    }

    public IActingScope? ScopeOf(object context, IServiceProvider services)
    {
        if (
            !IsRoot(services)
            && services.GetRequiredService<ActingScope>() is ({ IsClaimed: true } or { HasUser: true }) and var own
        )
        {
            return own;
        }

        // Pooled contexts and those of a factory know no scope. Where scopes overlap, one that a scope handed out is
        // that scope's.
        var current = ActingScope.Current;
        for (var scope = current?.Outer; scope is not null; scope = scope.Outer)
        {
            if (ReferenceEquals(scope.Services.GetService(context.GetType()), context))
            {
                return scope.Host == this ? scope : null;
            }
        }

        return current?.Host == this ? current : null;
    }
}
