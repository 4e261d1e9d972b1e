using Charter.Analysis.Normalization;
using Charter.Analysis.Printing;
using Charter.Language.Syntax;

namespace Charter.Analysis.Diff;

/// <summary>
/// Findings in words, with those joined that differ only in the users, the privileges or the resources.
/// </summary>
/// <param name="IsGain">False for a loss.</param>
/// <param name="Doubt">Null when the change is definite.</param>
/// <param name="Users">Such as <c>member, organizer</c>.</param>
/// <param name="Privileges">Such as <c>read, update(Title)</c>.</param>
/// <param name="Resources">Such as <c>Talk</c>.</param>
/// <param name="Example">A situation in which the change shows. Null when it always does, or is in doubt.</param>
internal sealed record AccessChange(
    bool IsGain,
    Doubt? Doubt,
    string Users,
    string Privileges,
    string Resources,
    string? Example
)
{
    /// <summary>The gains, then the losses, then the doubts.</summary>
    public static List<AccessChange> Of(PolicyDiff diff)
    {
        var versions = diff.Versions;
        var byUsers = diff
            .Findings.GroupBy(finding =>
                (
                    finding.Topic.Resource,
                    finding.Topic.Privilege,
                    finding.Topic.Member,
                    finding.IsGain,
                    finding.Doubt,
                    finding.Example,
                    Combination: Combination(finding.Users)
                )
            )
            .Select(group =>
                (
                    group.Key.Resource,
                    group.Key.Privilege,
                    group.Key.Member,
                    Change: new AccessChange(
                        group.Key.IsGain,
                        group.Key.Doubt,
                        Describe([.. group.Select(finding => finding.Users)], versions),
                        "",
                        "",
                        group.Key.Example
                    )
                )
            );
        var byMembers = byUsers
            .GroupBy(entry => (entry.Resource, entry.Privilege, entry.Change))
            .Select(group =>
                (
                    group.Key.Resource,
                    group.Key.Privilege,
                    group.Key.Change,
                    Members: MemberSet.Of(
                        [.. group.Select(entry => entry.Member)],
                        versions.Members(group.Key.Resource, group.Key.Privilege)
                    )
                )
            );
        var byPrivileges = byMembers
            .GroupBy(entry => (entry.Resource, entry.Change))
            .Select(group =>
                (
                    group.Key.Resource,
                    Change: group.Key.Change with
                    {
                        Privileges = Describe([.. group.Select(entry => (entry.Privilege, entry.Members))], versions),
                    }
                )
            );
        return
        [
            .. byPrivileges
                .GroupBy(entry => entry.Change)
                .Select(group =>
                    group.Key with
                    {
                        Resources = Describe([.. group.Select(entry => entry.Resource)], versions),
                    }
                )
                .OrderBy(change => change.Doubt ?? (Doubt)(-1))
                .ThenBy(change => !change.IsGain),
        ];
    }

    private static UserClass? Combination(UserClass who) =>
        who.Roles.Count > 1 || who.Kind == UserKind.Others ? who : null;

    private static string Describe(HashSet<UserClass> users, Versions versions)
    {
        string Role(string key) => Names.Quote(versions.Roles[key]);
        if (Combination(users.First()) is { } combination)
        {
            return combination.Kind == UserKind.Others
                ? "users with other combinations of roles"
                : $"a user who is {string.Join(" and ", combination.Roles.Select(Role))}";
        }

        // Visitors and users without roles hold the default role, so its name can stand for all three.
        var byDefault = RoleTest.Key(versions.New.Roles.Default.Name);
        string List(List<UserClass> some)
        {
            var isDefault =
                byDefault == RoleTest.Key(versions.Old.Roles.Default.Name)
                && some.Count(who => who.Kind is UserKind.Visitor or UserKind.Roleless || who.Roles.Contains(byDefault))
                    == 3;
            return string.Join(
                ", ",
                some.Where(who => !isDefault || who.Kind is not (UserKind.Visitor or UserKind.Roleless))
                    .Select(who =>
                        who.Kind switch
                        {
                            UserKind.Visitor => "a visitor",
                            UserKind.Roleless => "a user without roles",
                            UserKind.UnknownRoles => "a user with unknown roles",
                            _ => Role(who.Roles[0]),
                        }
                    )
            );
        }

        if (!users.Any(who => who.Kind == UserKind.UnknownRoles) || users.Count < 3)
        {
            return List([.. versions.Users.Where(users.Contains)]);
        }

        var withVisitor = users.Any(who => who.Kind == UserKind.Visitor);
        var except = List([.. versions.Users.Where(who => !users.Contains(who) && who.Kind != UserKind.Visitor)]);
        return (withVisitor ? "anyone" : "any signed-in user") + (except.Length == 0 ? "" : $" (except {except})");
    }

    private static string Describe(List<(string Key, MemberSet Members)> privileges, Versions versions) =>
        privileges.Count(privilege => privilege.Members.Listed.Count == 0) > versions.Privileges.Count
            ? "do everything with"
            : string.Join(
                ", ",
                privileges
                    .OrderBy(privilege => privilege.Key.Length == 0)
                    .Select(privilege =>
                        privilege.Key.Length == 0
                            ? "use unnamed privileges on"
                            : Names.Quote(versions.Privileges[privilege.Key]) + privilege.Members
                    )
            );

    private static string Describe(HashSet<string?> resources, Versions versions) =>
        resources.Count == versions.Resources.Count
            ? "every resource"
            : string.Join(
                ", ",
                versions
                    .Resources.Where(resources.Contains)
                    .Select(name => name is null ? "unnamed resources" : ValuePrinter.TypeName(name))
            );
}
