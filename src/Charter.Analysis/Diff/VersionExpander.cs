using Charter.Analysis.Logic;
using Charter.Analysis.Normalization;
using Charter.Language;
using Charter.Language.Conditions;
using Charter.Language.Expansion;
using Charter.Language.Model;
using Charter.Language.Syntax;
using Charter.Language.Types;

namespace Charter.Analysis.Diff;

/// <summary>
/// One version of a policy under one set of assumptions. Its answers hold for any roles, which they test.
/// </summary>
internal sealed class VersionExpander
{
    private readonly Expander _expander;
    private readonly ILookup<string, TypeSymbol> _resources;
    private readonly Dictionary<string, TypeSymbol> _types = [];
    private readonly Budget _budget;

    public VersionExpander(
        PolicyModel model,
        Versions versions,
        Budget budget,
        ExpansionMode mode = ExpansionMode.Decide
    )
    {
        Model = model;
        _budget = budget;
        _expander = new Expander(model.WithRolesAsTests(budget), new Actor(_ => true, SignedIn: null), mode)
        {
            ForAnalysis = true,
        };
        _resources = model.Resources.ToLookup(versions.NameOf);
    }

    public PolicyModel Model { get; }

    /// <summary>The type of a record that is each of the resources and no other.</summary>
    public TypeSymbol TypeOf(params IEnumerable<string?> resources)
    {
        var names = resources.OfType<string>().Distinct().ToList();
        var key = string.Concat(names.Select(name => $"{name.Length}:{name}"));
        return _types.GetOrAdd(key, () =>
        {
            var known = names.SelectMany(name => _resources[name]).ToList();
            return known is [var only] ? only : new SyntheticType(known);
        });
    }

    /// <summary>The answer on a topic, for a record that is also of some other resources.</summary>
    public Condition Answer(Topic topic, params IEnumerable<string> others)
    {
        var type = TypeOf([topic.Resource, .. others]);
        return Charged(() =>
            topic switch
            {
                { IsStep: true } => _expander.Change(type, topic.Member),
                { Privilege: Names.Create or Names.Update } => _expander.Decision(topic.Privilege, type, topic.Member),
                _ => _expander.Decision(topic.Privilege, type),
            }
        );
    }

    /// <summary>The answer for one member, whatever the privilege.</summary>
    public Condition Answer(Topic topic, string? member, IEnumerable<string> others) =>
        Charged(() => _expander.Decision(topic.Privilege, TypeOf([topic.Resource, .. others]), member));

    public Condition Meaning(Relation relation) =>
        relation.Body is null
            ? ModelRewrites.Open("supplied")
            : Charged(() =>
                _expander.Written(
                    relation,
                    relation.Resource == BuiltInTypes.AnyResource ? TypeOf() : relation.Resource
                )
            );

    private Condition Charged(Func<Condition> expand)
    {
        var before = _expander.Work;
        var result = expand();
        _budget.Spend(10 + _expander.Work - before);
        return result;
    }
}
