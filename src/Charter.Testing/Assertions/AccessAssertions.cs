using Charter.Checks;
using Charter.Language.Diagnostics;
using Charter.Language.Syntax;

namespace Charter.Testing;

/// <summary>Assertions about one user. A failure prints the rules that were tried.</summary>
public static class AccessAssertions
{
    /// <summary>Fails unless the user has the privilege.</summary>
    /// <param name="access">The user's access.</param>
    /// <param name="privilege">The privilege.</param>
    /// <param name="subject">
    /// A record, the name of a context, or a <see cref="Type"/> to ask whether some record could qualify.
    /// </param>
    /// <exception cref="CharterAssertionException">It is refused.</exception>
    public static void ShouldAllow(this Access access, string privilege, object subject) =>
        Expect(true, access, privilege, subject, async: false).Now();

    /// <inheritdoc cref="ShouldAllow"/>
    public static Task ShouldAllowAsync(this Access access, string privilege, object subject) =>
        Expect(true, access, privilege, subject, async: true).AsTask();

    /// <summary>
    /// Fails if the user has the privilege. It also fails for a privilege that the policy never names, since a typo
    /// would pass.
    /// </summary>
    /// <param name="access">The user's access.</param>
    /// <param name="privilege">The privilege.</param>
    /// <param name="subject">
    /// A record, the name of a context, or a <see cref="Type"/> to ask whether some record could qualify.
    /// </param>
    /// <exception cref="CharterAssertionException">It is allowed, or the privilege is unknown.</exception>
    public static void ShouldRefuse(this Access access, string privilege, object subject) =>
        Expect(false, access, privilege, subject, async: false).Now();

    /// <inheritdoc cref="ShouldRefuse"/>
    public static Task ShouldRefuseAsync(this Access access, string privilege, object subject) =>
        Expect(false, access, privilege, subject, async: true).AsTask();

    private static async ValueTask<bool> Expect(
        bool expected,
        Access access,
        string privilege,
        object subject,
        bool async
    )
    {
        ArgumentNullException.ThrowIfNull(access);
        ArgumentException.ThrowIfNullOrWhiteSpace(privilege);
        ArgumentNullException.ThrowIfNull(subject);
        var allowed = subject switch
        {
            Type type => await access.CanSome(privilege, type, async, default).ConfigureAwait(false),
            _ when async => await access.CanAsync(privilege, subject).ConfigureAwait(false),
            _ => access.Can(privilege, subject),
        };
        if (!allowed && access.Policy.Planner.KeyOf(privilege).Length == 0)
        {
            var nearest = Spelling.Nearest(privilege, access.Policy.Model.Privileges.Names.Values);
            var remedy = nearest is null
                ? $"If it is meant, declare it with 'privilege {Names.Quote(privilege)}'."
                : $"Did you mean '{nearest}'?";
            throw new CharterAssertionException($"The policy never names the privilege '{privilege}'. {remedy}");
        }

        if (allowed != expected)
        {
            var explanation = await access.Explain(privilege, subject, allowed, async, default).ConfigureAwait(false);
            var outcome = expected ? "allowed" : "refused";
            var who = access.IsSignedIn
                ? $"a user with the roles [{string.Join(", ", access.Roles.Own)}]"
                : "a visitor";
            throw new CharterAssertionException(
                $"Expected {privilege} on {explanation.Resource} to be {outcome} for {who}.\n{explanation}"
            );
        }

        return allowed;
    }
}
