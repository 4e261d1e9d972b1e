using Charter.Language.Conditions;

namespace Charter.Language.Analysis.Readings;

/// <summary>The user was given one of some roles. It lets one condition speak of every combination of roles at once.</summary>
internal sealed class RoleTest : Condition
{
    private RoleTest(string?[] givers)
        : base(string.Concat(givers.Select(name => $"{name?.Length}:{name}")), []) => Givers = [.. givers];

    /// <summary>The user has no role at all, or nobody is signed in.</summary>
    public static RoleTest Roleless { get; } = new([null]);

    /// <summary>The roles' names in upper case. Null stands for having no role.</summary>
    public HashSet<string?> Givers { get; }

    public static string Key(string role) => role.ToUpperInvariant();

    public static RoleTest AnyOf(params IEnumerable<string?> roles) => new([.. roles.Select(name => name is null ? null : Key(name)).OrderBy(name => name, StringComparer.Ordinal)]);

    public override Condition Map(Func<Condition, Condition> conditions, Func<Value, Value> values) => this;
}
