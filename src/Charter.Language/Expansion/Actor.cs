using Charter.Language.Model;

namespace Charter.Language.Expansion;

/// <summary>
/// What is known of a user before any value is read: the roles held, and whether anybody is signed in.
/// </summary>
/// <param name="Holds">Whether a role is held, directly or through another.</param>
/// <param name="SignedIn">Null leaves it open, as a test in the result.</param>
internal sealed record Actor(Func<Role, bool> Holds, bool? SignedIn);
