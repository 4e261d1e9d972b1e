using Charter.Analysis.Normalization;
using Charter.Language.Conditions;
using Charter.Language.Types;

namespace Charter.Analysis.Diff;

internal enum WhoKind
{
    /// <summary>Nobody is signed in.</summary>
    Visitor,

    /// <summary>A user who was given no role.</summary>
    Roleless,

    /// <summary>A user whose roles neither policy knows.</summary>
    Stranger,

    /// <summary>A user with exactly the given roles. What is found for one may also hold with further roles.</summary>
    Holder,

    /// <summary>Users with combinations of roles that are not listed.</summary>
    Others,
}

/// <summary>A kind of user.</summary>
/// <param name="Kind">The kind.</param>
/// <param name="Roles">The <see cref="RoleTest.Key"/> of each role of a <see cref="WhoKind.Holder"/>.</param>
internal sealed record Who(WhoKind Kind, IReadOnlyList<string> Roles)
{
    public static Condition SignedIn { get; } = new Present(new UserValue(BuiltInTypes.Unknown));

    public static Who Others { get; } = new(WhoKind.Others, []);

    /// <summary>Holds for these users, and for those who have further roles.</summary>
    public Condition OrMore =>
        Kind switch
        {
            WhoKind.Visitor => Condition.Not(SignedIn),
            WhoKind.Roleless => Condition.And(SignedIn, RoleTest.Roleless),
            WhoKind.Holder => Condition.And(Roles.Select(role => RoleTest.AnyOf(role))),
            _ => Condition.Not(RoleTest.Roleless),
        };

    /// <summary>What is left to know of these users once their roles are settled.</summary>
    public Condition Given => Kind == WhoKind.Visitor ? Condition.Not(SignedIn) : SignedIn;

    /// <summary>Every kind of user who has at most one of the roles.</summary>
    public static List<Who> Simple(IEnumerable<string> roles) =>
        [
            new(WhoKind.Visitor, []),
            new(WhoKind.Roleless, []),
            .. roles.Select(role => new Who(WhoKind.Holder, [role])),
            new(WhoKind.Stranger, []),
        ];

    public bool Passes(RoleTest test) =>
        Kind is WhoKind.Visitor or WhoKind.Roleless ? test.Givers.Contains(null) : Roles.Any(test.Givers.Contains);

    /// <summary>The condition for these users alone.</summary>
    public Condition Settle(Condition condition) =>
        RoleTest.Settle(condition, Passes, signedIn: Kind != WhoKind.Visitor);

    public bool Equals(Who? other) => other?.Kind == Kind && other.Roles.SequenceEqual(Roles);

    public override int GetHashCode() =>
        Roles.Aggregate((int)Kind, (hash, role) => unchecked((hash * 31) + StringComparer.Ordinal.GetHashCode(role)));
}
