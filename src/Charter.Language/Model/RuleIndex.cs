using Charter.Language.Types;

namespace Charter.Language.Model;

/// <summary>The rules by resource and privilege, so that finding some costs nothing for the others.</summary>
internal sealed class RuleIndex(IReadOnlyList<Rule> all)
{
    private readonly ILookup<(TypeSymbol, string?), Rule> _rules = all.SelectMany(rule =>
            rule.Grants?.Select(grant => (Rule: rule, Key: (string?)grant.Privilege)) ?? [(rule, null)]
        )
        .ToLookup(entry => (entry.Rule.Resource, entry.Key), entry => entry.Rule);

    public IReadOnlyList<Rule> All { get; } = all;

    /// <summary>The resources that have rules.</summary>
    public IReadOnlyList<TypeSymbol> Resources { get; } = [.. all.Select(rule => rule.Resource).Distinct()];

    /// <summary>The rules on exactly this resource that name one of the privileges, or everything.</summary>
    public IEnumerable<Rule> Naming(TypeSymbol resource, IEnumerable<string> privileges) =>
        privileges.SelectMany(key => _rules[(resource, key)]).Concat(_rules[(resource, null)]).Distinct();
}
