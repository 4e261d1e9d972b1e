using Charter.EntityFrameworkCore;
using Charter.EntityFrameworkCore.Filters;

namespace Charter;

/// <summary>Says who is acting on a context.</summary>
public static class CharterContextExtensions
{
    /// <summary>Binds the context to a user, for as long as it lives or until it returns to its pool.</summary>
    /// <param name="db">A context with <c>UseCharter</c>.</param>
    /// <param name="user">The user, or null for an anonymous visitor.</param>
    /// <returns>An access that asks this context's database for whatever is not loaded.</returns>
    /// <exception cref="InvalidOperationException">The context already acts for another user.</exception>
    public static Access ActAs(this DbContext db, object? user)
    {
        var binding = ContextBinding.Of(db);
        return binding.Bind(user as Access ?? binding.Policy.ForUser(user));
    }

    /// <summary>
    /// Lifts this context's guards until the result is disposed. Rows that it loads and the user may not read are
    /// detached then.
    /// </summary>
    /// <param name="db">A context with <c>UseCharter</c>.</param>
    /// <param name="reason">Why; it is logged.</param>
    public static IDisposable Unchecked(this DbContext db, string reason)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(reason);
        return ContextBinding.Of(db).Unchecked(reason);
    }

    /// <summary>
    /// Translates every rule on an entity type to SQL, without running a query. Call it at start-up or in a test.
    /// </summary>
    /// <exception cref="PolicyException">Some rules cannot be translated. It lists each with its member.</exception>
    public static void VerifyPolicy(this DbContext db)
    {
        var binding = ContextBinding.Of(db);
        PolicyVerifier.Verify(binding, binding.Policy);
    }
}
