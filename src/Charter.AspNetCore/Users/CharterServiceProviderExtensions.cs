using System.Security.Claims;
using Charter.Users;

namespace Charter;

/// <summary>
/// Gives a user to a service scope that is not a request: a background job, a hub's method or one piece of a circuit's
/// work.
/// </summary>
public static class CharterServiceProviderExtensions
{
    /// <summary>
    /// Sets the scope's user, once. Its <see cref="Access"/> and its database contexts then act for them.
    /// </summary>
    /// <param name="services">The services of a scope.</param>
    /// <param name="user">An object of the policy's user type, or null for a visitor.</param>
    public static Access ActAs(this IServiceProvider services, object? user)
    {
        if (user is ClaimsPrincipal)
        {
            throw new ArgumentException(
                "A principal has to be mapped to a user first. Await ActAsAsync instead.",
                nameof(user)
            );
        }

        var scope = Enter(services);
        return scope.ActAs(policy => scope.Host.Recipe.AccessOf(policy, user, null));
    }

    /// <summary>Sets the scope's user, once, by mapping a principal as a request would.</summary>
    public static ValueTask<Access> ActAsAsync(this IServiceProvider services, ClaimsPrincipal principal) =>
        Enter(services).ActAs(principal ?? throw new ArgumentNullException(nameof(principal)));

    /// <summary>Allows the scope everything, for work that no user asked for.</summary>
    /// <param name="services">The services of a scope.</param>
    /// <param name="reason">Why; it is logged.</param>
    public static Access ActUnrestricted(this IServiceProvider services, string reason) =>
        Enter(services).ActAs(policy => policy.Unrestricted(reason));

    internal static ActingScope Scope(this IServiceProvider services) =>
        services.GetService<ActingScope>()
        ?? throw new InvalidOperationException("Charter is not among the app's services. Call AddCharter at start-up.");

    private static ActingScope Enter(IServiceProvider services)
    {
        ArgumentNullException.ThrowIfNull(services);
        var scope = services.Scope();
        scope.Enter();
        return scope;
    }
}
