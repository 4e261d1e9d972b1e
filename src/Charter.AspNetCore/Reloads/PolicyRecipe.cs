using System.Reflection;
using System.Runtime.CompilerServices;
using System.Security.Claims;
using Charter.Claims;
using Charter.Records;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Primitives;

namespace Charter.Reloads;

/// <summary>What the app has said about its policy and its users.</summary>
internal abstract class PolicyRecipe
{
    public List<Func<IServiceProvider, IChangeToken>> Changes { get; } = [];

    /// <summary>What makes the inputs of each request.</summary>
    public List<Func<HttpContext, object?>> Inputs { get; } = [];

    /// <summary>The claims that the app has named as its roles, if it has.</summary>
    public RoleClaims? NamedRoleClaims { get; set; }

    /// <summary>Whether the app's own code finds the user, with services.</summary>
    public abstract bool HasMapping { get; }

    /// <summary>Gathers the policy. The files that it is made of are known even when building it then fails.</summary>
    /// <param name="services">What the app's rules are read with.</param>
    /// <param name="trial">For a policy that is only tried: further text, which may be empty.</param>
    public abstract Task<(IReadOnlyList<string> Files, Func<Policy> Build)> Gather(
        IServiceProvider services,
        string? trial = null
    );

    public abstract ValueTask<object?> UserOf(Policy policy, ClaimsPrincipal principal, IServiceProvider services);

    public ValueTask<object?> UserOf(ClaimsPrincipal principal, IServiceProvider services) =>
        UserOf(services.GetRequiredService<Policy>(), principal, services);

    public abstract Access AccessOf(Policy policy, object? user, ClaimsPrincipal? principal);

    protected ClaimsUser ClaimsOf(Policy policy, ClaimsPrincipal principal)
    {
        var countsUnmapped =
            NamedRoleClaims is null
            && RoleClaims.HasUnmapped(principal)
            && policy.Edition.Refuses(UserHazards.UnmappedRoles);
        return new ClaimsUser(
            principal,
            countsUnmapped ? RoleClaims.MappedOrNot : NamedRoleClaims ?? RoleClaims.OfIdentity
        );
    }
}

internal sealed class PolicyRecipe<TUser>(
    string? file,
    Func<ClaimsPrincipal, IServiceProvider, ValueTask<TUser?>>? map,
    Func<TUser, IEnumerable<string>?>? roles
) : PolicyRecipe
    where TUser : class
{
    private readonly ConditionalWeakTable<TUser, IReadOnlyList<string>> _claimedRoles = [];

    public List<Func<PolicyBuilder<TUser>, IServiceProvider, Task>> Steps { get; } = [];

    public override bool HasMapping => map is not null;

    public override async Task<(IReadOnlyList<string> Files, Func<Policy> Build)> Gather(
        IServiceProvider services,
        string? trial = null
    )
    {
        var environment = services.GetRequiredService<IHostEnvironment>();
        var builder = Policy
            .For(roles ?? ClaimedRoles)
            .UseLoggerFactory(services.GetRequiredService<ILoggerFactory>())
            .UseTimeProvider(services.GetService<TimeProvider>() ?? TimeProvider.System);
        builder.BasePath = environment.ContentRootPath;
        var ofRecords = services.GetRequiredService<RecordSources>().Types.Select(type => type.Assembly);
        var ofApp = AppDomain
            .CurrentDomain.GetAssemblies()
            .Where(assembly => assembly.GetName().Name == environment.ApplicationName);
        foreach (var assembly in ofRecords.Union(ofApp).Where(assembly => !IsPlatform(assembly)))
        {
            builder.AddTypesFrom(assembly);
        }

        if (file is not null)
        {
            builder.AddFile(file);
        }

        foreach (var step in Steps)
        {
            await step(builder, services);
        }

        if (trial is not null)
        {
            builder.AddText(trial, "rule").UseLoggerFactory(NullLoggerFactory.Instance);
        }

        return (builder.Files, builder.Build);
    }

    public override async ValueTask<object?> UserOf(
        Policy policy,
        ClaimsPrincipal principal,
        IServiceProvider services
    ) => map is null ? ClaimsOf(policy, principal) : await map(principal, services);

    public override Access AccessOf(Policy policy, object? user, ClaimsPrincipal? principal)
    {
        if (roles is not null || principal is null || user is not TUser typed)
        {
            return policy.ForUser(user);
        }

        // Two principals may share one cached user object, so decisions never go by the table.
        var claimed = ClaimsOf(policy, principal).Roles;
        _claimedRoles.AddOrUpdate(typed, claimed);
        return policy.Create(policy.Planner.For(claimed), user);
    }

    private static bool IsPlatform(Assembly assembly) =>
        assembly.GetName().Name is { } name
        && (
            name.StartsWith("System.", StringComparison.Ordinal)
            || name.StartsWith("Microsoft.", StringComparison.Ordinal)
        );

    private IEnumerable<string> ClaimedRoles(TUser user) =>
        _claimedRoles.TryGetValue(user, out var claimed)
            ? claimed
            : throw new InvalidOperationException(
                $"The roles of this {typeof(TUser).Name} are unknown, "
                    + "because the app takes roles from the principal. "
                    + "Call ActAsAsync with a principal, or pass 'roles' to AddCharter."
            );
}
