using Charter.Language.Model;
using Charter.Language.Types;

namespace Charter.Language.Expansion;

/// <summary>A rule that bears on a question.</summary>
/// <param name="Rule">The rule.</param>
/// <param name="Narrowing">The subtype that a record must have for it to apply, if not every record does.</param>
/// <param name="Members">The members that it is limited to, or null for all.</param>
internal sealed record AppliedRule(Rule Rule, TypeSymbol? Narrowing, IReadOnlyList<string>? Members)
{
    /// <summary>
    /// Stands between the names of a member that has several, such as a reference and its foreign key.
    /// </summary>
    public const char NameSeparator = ',';

    /// <summary>Whether it covers a member, under any of its names. Null stands for one that no list names.</summary>
    public bool Covers(string? member) =>
        Members is null || (member is not null && member.Split(NameSeparator).Any(Members.Contains));
}

/// <summary>Finds the rules that bear on a privilege and a type for an actor.</summary>
internal static class RuleSelection
{
    public static List<AppliedRule> For(
        PolicyModel model,
        Actor actor,
        string privilege,
        TypeSymbol type,
        Action<int>? spend = null
    )
    {
        var allowing = model.Privileges.Allowing(privilege, type);
        var denying = model.Privileges.Denying(privilege, type);
        var applied = new List<AppliedRule>();
        bool? isNamed = null;

        // A resource that is only a name has no base types or subtypes to search for.
        var related = type is NamedType { Kind: not TypeKind.Object }
            ? [type, BuiltInTypes.AnyResource]
            : model.Rules.Resources;
        spend?.Invoke((related.Count + model.Privileges.Inclusions.Count) / BindingBudget.StepsPerTest);
        bool MayApply(TypeSymbol resource) =>
            type.IsA(resource) || resource.IsA(type) || resource.IsInterface || type.IsInterface;

        foreach (var resource in related.Where(MayApply))
        {
            spend?.Invoke(denying.Count * BindingBudget.TestsPerHop);
            List<TypeSymbol?>? narrowings = null;
            foreach (var rule in model.Rules.Naming(resource, denying).Where(rule => Binds(rule, actor)))
            {
                var grants = rule
                    .Grants?.Where(grant => (rule.IsDeny ? denying : allowing).Contains(grant.Privilege))
                    .ToList();
                if (rule.OnlyUnnamedTypes)
                {
                    isNamed ??= model.Resources.Any(type.IsA);
                }

                if (grants is [] || (rule.OnlyUnnamedTypes && isNamed == true))
                {
                    continue;
                }

                List<string>? members =
                    grants is null || grants.Any(grant => grant.Members is null)
                        ? null
                        : [.. grants.SelectMany(grant => grant.Members!).Distinct()];
                narrowings ??= type.IsA(resource) ? [null] : [.. model.Narrowings(type, resource)];
                applied.AddRange(narrowings.Select(narrowing => new AppliedRule(rule, narrowing, members)));
            }
        }

        return [.. applied.OrderBy(entry => entry.Rule.Index)];
    }

    private static bool Binds(Rule rule, Actor actor) =>
        rule.Role is { } role ? actor.Holds(role) : rule.IsDeny || actor.SignedIn != false;
}
