using System.Security.Claims;
using Charter.Reloads;
using Charter.Setup;

namespace Charter;

/// <summary>Adds Charter to an ASP.NET Core app.</summary>
public static class CharterServiceCollectionExtensions
{
    /// <summary>Adds Charter, with the principal's id, roles and claims as the policy's user.</summary>
    /// <param name="services">The app's services.</param>
    /// <param name="policyFile">
    /// The policy, relative to the content root. Null when all rules are added to the builder.
    /// </param>
    /// <param name="configure">Changes settings.</param>
    public static CharterBuilder<ClaimsUser> AddCharter(
        this IServiceCollection services,
        string? policyFile,
        Action<CharterOptions>? configure = null
    ) => Add(services, new PolicyRecipe<ClaimsUser>(policyFile, map: null, user => user.Roles), configure);

    /// <summary>Adds Charter, with a user type of the app's own.</summary>
    /// <param name="services">The app's services.</param>
    /// <param name="policyFile">
    /// The policy, relative to the content root. Null when all rules are added to the builder.
    /// </param>
    /// <param name="user">
    /// Finds the user of an authenticated principal, once per request, with the request's services. Null makes them a
    /// visitor.
    /// </param>
    /// <param name="roles">Gives a user's roles. Without it, they are the principal's role claims.</param>
    /// <param name="configure">Changes settings.</param>
    public static CharterBuilder<TUser> AddCharter<TUser>(
        this IServiceCollection services,
        string? policyFile,
        Func<ClaimsPrincipal, IServiceProvider, Task<TUser?>> user,
        Func<TUser, IEnumerable<string>?>? roles = null,
        Action<CharterOptions>? configure = null
    )
        where TUser : class
    {
        ArgumentNullException.ThrowIfNull(user);
        return Add(
            services,
            new PolicyRecipe<TUser>(policyFile, (principal, provider) => new(user(principal, provider)), roles),
            configure
        );
    }

    private static CharterBuilder<TUser> Add<TUser>(
        IServiceCollection services,
        PolicyRecipe<TUser> recipe,
        Action<CharterOptions>? configure
    )
        where TUser : class
    {
        ArgumentNullException.ThrowIfNull(services);
        if (services.Any(service => service.ServiceType == typeof(PolicyRecipe)))
        {
            throw new InvalidOperationException(
                "AddCharter has already been called. "
                    + "An app has one policy: add further files and rules with AddRules on its result."
            );
        }

        Registrations.Add(services, recipe);
        services.AddScoped(provider => (Policy<TUser>)provider.GetRequiredService<Policy>());
        services.Configure(configure ?? (_ => { }));
        return new CharterBuilder<TUser>(services, recipe);
    }
}
