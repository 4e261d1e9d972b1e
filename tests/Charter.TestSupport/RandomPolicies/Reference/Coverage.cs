using System.Collections.Concurrent;
using Charter.TestSupport.RandomPolicies.Model;
using Charter.TestSupport.RandomPolicies.Syntax;

namespace Charter.TestSupport.RandomPolicies.Reference;

/// <summary>Which roles, rules and relations of a policy apply, before any condition is looked at.</summary>
internal static class Coverage
{
    /// <summary>Stands for every member that no list names.</summary>
    public const string OtherMembers = "(others)";

    private static readonly ConcurrentDictionary<string, string> Normalized = new();

    /// <summary>The rules that bind a user on rows of one run-time type.</summary>
    public static IEnumerable<RuleLine> RulesFor(this PolicyTree policy, Person? user, Type type)
    {
        var held = new HashSet<string>(
            user is null || user.Roles.Count == 0 ? [policy.DefaultRole ?? "guest"] : user.Roles,
            StringComparer.OrdinalIgnoreCase
        )
        {
            "anyone",
        };
        for (var count = 0; count < held.Count; )
        {
            count = held.Count;
            held.UnionWith([.. policy.Roles.Where(role => held.Contains(role.Name)).SelectMany(role => role.Includes)]);
        }

        return policy.RulesOn(type, role => held.Contains(role.Name), signedIn: user is not null);
    }

    public static IEnumerable<RuleLine> RulesOn(
        this PolicyTree policy,
        Type type,
        Func<RoleBlock, bool> holds,
        bool signedIn
    ) =>
        [
            .. policy
                .Roles.Where(holds)
                .SelectMany(role => role.Rules)
                .Where(rule => rule.On.IsEmpty || rule.On.Any(on => on.IsAssignableFrom(type))),
            .. policy
                .Resources.Where(block => block.Type?.IsAssignableFrom(type) ?? true)
                .SelectMany(block => block.Rules)
                .Where(rule => signedIn || !rule.Allows),
        ];

    /// <summary>Whether a rule speaks about a privilege on a type, for one member or (null) for any.</summary>
    public static bool Covers(this PolicyTree policy, RuleLine rule, Type type, string privilege, string? member) =>
        rule.Grants.IsEmpty
        || rule.Grants.Any(grant =>
            (member is null || grant.Members.IsEmpty || grant.Members.Contains(member))
            && (
                policy.Includes(type, grant.Privilege, privilege)
                || (!rule.Allows && policy.Includes(type, privilege, grant.Privilege))
            )
        );

    /// <summary>A relation for a type: its own, else the one in <c>resource *</c>.</summary>
    public static RelationLine Relation(this PolicyTree policy, Type type, string name) =>
        policy
            .Resources.Where(block => block.Type?.IsAssignableFrom(type) ?? true)
            .OrderBy(block => block.Type is null)
            .SelectMany(block => block.Relations)
            .First(relation => relation.Name == name);

    public static string Normalize(string privilege) =>
        Normalized.GetOrAdd(privilege, name =>
            string.Concat(name.Where(letter => letter is not ('_' or '-'))).ToUpperInvariant()
        );

    private static bool Includes(this PolicyTree policy, Type type, string upper, string lower) =>
        Normalize(upper) == Normalize(lower)
        || policy
            .Hierarchy.Where(line =>
                Normalize(line.Privilege) == Normalize(upper) && (line.On?.IsAssignableFrom(type) ?? true)
            )
            .SelectMany(line => line.Included)
            .Any(included => policy.Includes(type, included, lower));
}
