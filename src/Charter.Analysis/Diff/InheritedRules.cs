using Charter.Analysis.Logic;
using Charter.Analysis.Normalization;
using Charter.Language.Conditions;
using Charter.Language.Model;
using Charter.Language.Syntax;
using Charter.Language.Types;

namespace Charter.Analysis.Diff;

/// <summary>What other resources can bring to one privilege on a record that is of several.</summary>
internal sealed class InheritedRules
{
    private readonly ILookup<Condition, string> _allows;

    public InheritedRules(Versions versions, string privilege, Dictionary<Role, Condition> tests, Budget budget)
    {
        var allows = new List<(string Resource, Condition Users)>();
        foreach (var model in versions.Both)
        {
            budget.Spend(
                (model.Rules.All.Count + model.Privileges.Inclusions.Count) * (1L + (model.Privileges.Scopes.Count / 8))
            );
            var hierarchy = model.Privileges;
            var widest = new SyntheticType(hierarchy.Scopes);
            var above = hierarchy.Allowing(privilege, widest);
            var below = Graph.Reach([privilege], key =>
                hierarchy.Below(key, widest).Select(inclusion => inclusion.Inner)
            );
            var denied = model
                .Rules.All.Where(rule => rule.IsDeny)
                .SelectMany(rule => rule.Grants ?? [])
                .Select(grant => grant.Privilege);
            var includers = hierarchy.Inclusions.ToLookup(inclusion => inclusion.Inner, inclusion => inclusion.Outer);
            var aboveDenied = Graph.Reach(denied, key => includers[key]);

            Related.UnionWith([.. above, .. below]);
            bool Allows(Rule rule) =>
                !rule.IsDeny
                && rule.Resource != BuiltInTypes.AnyResource
                && rule.Grants?.Any(grant => above.Contains(grant.Privilege)) != false;
            bool Bears(Inclusion edge) =>
                above.Contains(edge.Inner) || (below.Contains(edge.Outer) && aboveDenied.Contains(edge.Inner));

            foreach (var rule in model.Rules.All.Where(Allows))
            {
                allows.Add((versions.NameOf(rule.Resource), rule.Role is null ? UserClass.SignedIn : tests[rule.Role]));
            }

            var scoped = hierarchy.Inclusions.Where(edge => edge.Resource != BuiltInTypes.AnyResource);
            Scopes.UnionWith(scoped.Where(Bears).Select(edge => versions.NameOf(edge.Resource)));
            if (privilege is not (Names.Create or Names.Update) && above.Overlaps([Names.Create, Names.Update]))
            {
                Members.UnionWith(
                    model.Rules.All.SelectMany(rule => rule.Grants ?? []).SelectMany(grant => grant.Members ?? [])
                );
            }
        }

        _allows = allows.Distinct().ToLookup(allow => allow.Users, allow => allow.Resource);
    }

    /// <summary>The privileges whose rules may bear on it.</summary>
    public HashSet<string> Related { get; } = [];

    /// <summary>The resources whose own hierarchy changes which rules bear on it.</summary>
    public HashSet<string> Scopes { get; } = [];

    /// <summary>The members that limit it because <c>create</c> or <c>update</c> includes it.</summary>
    public HashSet<string> Members { get; } = [];

    /// <summary>The users whom another resource than this one may allow it.</summary>
    public Condition AllowedElsewhere(string? resource) =>
        Condition.Or(_allows.Where(users => users.Any(other => other != resource)).Select(users => users.Key));

    /// <summary>Every selection of the <see cref="Scopes"/>, the smaller first.</summary>
    public IEnumerable<List<string>> Selections() =>
        Enumerable
            .Range(0, 1 << Scopes.Count)
            .Select(bits => Scopes.Where((_, index) => ((bits >> index) & 1) == 1).ToList())
            .OrderBy(scopes => scopes.Count);
}
