using Charter.Language.Conditions;

namespace Charter.Analysis.Normalization;

/// <summary>
/// The user was given one of some roles. It lets one condition speak of every combination of roles at once.
/// </summary>
internal sealed class RoleTest : Condition
{
    private RoleTest(string?[] roles)
        : base(string.Concat(roles.Select(name => $"{name?.Length}:{name}")), []) => Roles = [.. roles];

    /// <summary>The user has no role at all, or nobody is signed in.</summary>
    public static RoleTest Roleless { get; } = new([null]);

    /// <summary>The roles' names in upper case. Null stands for having no role.</summary>
    public HashSet<string?> Roles { get; }

    public static string Key(string role) => role.ToUpperInvariant();

    public static RoleTest AnyOf(params IEnumerable<string?> roles) =>
        new([.. roles.Select(name => name is null ? null : Key(name)).OrderBy(name => name, StringComparer.Ordinal)]);

    /// <summary>The condition for one kind of user.</summary>
    /// <param name="condition">A condition in normal form.</param>
    /// <param name="passes">Whether these users pass a test.</param>
    /// <param name="signedIn">Null leaves it open.</param>
    public static Condition Settle(Condition condition, Func<RoleTest, bool> passes, bool? signedIn) =>
        condition switch
        {
            RoleTest test => Of(passes(test)),
            Present { Value: UserValue } when signedIn is { } known => Of(known),
            Junction { IsAnd: true, Operands: [RoleTest first, ..] } when !passes(first) => False,
            Test and not Exists => condition,
            _ => condition.Map(operand => Settle(operand, passes, signedIn), value => value),
        };

    public override Condition Map(Func<Condition, Condition> conditions, Func<Value, Value> values) => this;
}
