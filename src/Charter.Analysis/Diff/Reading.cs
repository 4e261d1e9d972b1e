using Charter.Analysis.Logic;
using Charter.Analysis.Normalization;
using Charter.Language.Conditions;
using Charter.Language.Expansion;
using Charter.Language.Model;
using Charter.Language.Syntax;
using Charter.Language.Types;

namespace Charter.Analysis.Diff;

/// <summary>One version of a policy under one set of assumptions. Its answers hold for any roles, which they test.</summary>
internal sealed class Reading
{
    private readonly Expander _expander;
    private readonly ILookup<string, TypeSymbol> _resources;
    private readonly Dictionary<string, TypeSymbol> _types = [];
    private readonly Budget _budget;

    public Reading(PolicyModel model, Versions versions, Budget budget, ExpansionMode mode = ExpansionMode.Decide)
    {
        (Model, _budget) = (model, budget);
        _expander = new Expander(model.WithRolesAsTests(budget), new Actor(_ => true, SignedIn: null), mode);
        _resources = model.Resources.ToLookup(versions.NameOf);
    }

    public PolicyModel Model { get; }

    /// <summary>The type of a record that is each of the resources and no other.</summary>
    public TypeSymbol TypeOf(params IEnumerable<string?> resources)
    {
        var names = resources.OfType<string>().Distinct().ToList();
        var key = string.Concat(names.Select(name => $"{name.Length}:{name}"));
        return _types.TryGetValue(key, out var type)
            ? type
            : _types[key] =
                names.SelectMany(name => _resources[name]).ToList() is var known && known.Count == 1
                    ? known[0]
                    : new SupposedType(known);
    }

    /// <summary>The answer on a topic, for a record that is also of some other resources.</summary>
    public Condition Answer(Topic topic, params IEnumerable<string> others)
    {
        var type = TypeOf([topic.Resource, .. others]);
        return Charged(() =>
            topic.IsStep ? _expander.Change(type, topic.Member)
            : topic.Privilege is Names.Create or Names.Update ? _expander.Decision(topic.Privilege, type, topic.Member)
            : _expander.Decision(topic.Privilege, type)
        );
    }

    /// <summary>The answer for one member, whatever the privilege.</summary>
    public Condition Answer(Topic topic, string? member, IEnumerable<string> others) =>
        Charged(() => _expander.Decision(topic.Privilege, TypeOf([topic.Resource, .. others]), member));

    public Condition Meaning(Relation relation) =>
        relation.Body is null
            ? Variants.Open("supplied")
            : Charged(() =>
                _expander.Written(
                    relation.Body,
                    relation.Resource == BuiltInTypes.AnyResource ? TypeOf() : relation.Resource,
                    null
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
