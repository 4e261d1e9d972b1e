using Charter.Analysis.Normalization;
using Charter.Language.Conditions;
using Charter.Language.Types;

namespace Charter.Analysis.Diff;

internal enum UserKind
{
    /// <summary>Nobody is signed in.</summary>
    Visitor,

    /// <summary>A user who was given no role.</summary>
    Roleless,

    /// <summary>A user whose roles neither policy knows.</summary>
    UnknownRoles,

    /// <summary>A user with exactly the given roles. What is found for one may also hold with further roles.</summary>
    WithRoles,

    /// <summary>Users with combinations of roles that are not listed.</summary>
    Others,
}

/// <summary>A kind of user.</summary>
/// <param name="Kind">The kind.</param>
/// <param name="Roles">The <see cref="RoleTest.Key"/> of each role of a <see cref="UserKind.WithRoles"/>.</param>
internal sealed record UserClass(UserKind Kind, IReadOnlyList<string> Roles)
{
    public static Condition SignedIn { get; } = new Present(new UserValue(BuiltInTypes.Unknown));

    public static UserClass Others { get; } = new(UserKind.Others, []);

    /// <summary>Holds for these users, and for those who have further roles.</summary>
    public Condition OrMore =>
        Kind switch
        {
            UserKind.Visitor => Condition.Not(SignedIn),
            UserKind.Roleless => Condition.And(SignedIn, RoleTest.Roleless),
            UserKind.WithRoles => Condition.And(Roles.Select(role => RoleTest.AnyOf(role))),
            _ => Condition.Not(RoleTest.Roleless),
        };

    /// <summary>What is left to know of these users once their roles are settled.</summary>
    public Condition Given => Kind == UserKind.Visitor ? Condition.Not(SignedIn) : SignedIn;

    /// <summary>Every kind of user who has at most one of the roles.</summary>
    public static List<UserClass> Simple(IEnumerable<string> roles) =>
        [
            new(UserKind.Visitor, []),
            new(UserKind.Roleless, []),
            .. roles.Select(role => new UserClass(UserKind.WithRoles, [role])),
            new(UserKind.UnknownRoles, []),
        ];

    public bool Passes(RoleTest test) =>
        Kind is UserKind.Visitor or UserKind.Roleless ? test.Roles.Contains(null) : Roles.Any(test.Roles.Contains);

    /// <summary>The condition for these users alone.</summary>
    public Condition Settle(Condition condition) =>
        RoleTest.Settle(condition, Passes, signedIn: Kind != UserKind.Visitor);

    public bool Equals(UserClass? other) => other?.Kind == Kind && other.Roles.SequenceEqual(Roles);

    public override int GetHashCode() =>
        Roles.Aggregate((int)Kind, (hash, role) => unchecked((hash * 31) + StringComparer.Ordinal.GetHashCode(role)));
}
