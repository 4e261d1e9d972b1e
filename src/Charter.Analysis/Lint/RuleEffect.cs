using Charter.Analysis.Logic;
using Charter.Analysis.Normalization;
using Charter.Language.Conditions;
using Charter.Language.Expansion;
using Charter.Language.Model;
using Charter.Language.Syntax;
using Charter.Language.Types;

namespace Charter.Analysis.Lint;

/// <summary>
/// Finds out what one rule adds, by comparing the decisions of a few rules with and without it. Only the rules that
/// bind every user whom it binds take part, so what is found holds whatever other roles a user has.
/// </summary>
internal sealed class RuleEffect
{
    private readonly PolicyModel _model;
    private readonly Rule _rule;
    private readonly Budget _budget;
    private readonly bool _hasBounds;
    private readonly TypeSymbol _type;
    private readonly TypeSymbol _widest;
    private readonly Actor _actor;
    private readonly List<Rule> _others;

    public RuleEffect(PolicyModel model, Rule rule, HashSet<Rule> idle, bool hasBounds, Budget budget)
    {
        _model = model;
        _rule = rule;
        _hasBounds = hasBounds;
        _budget = budget;
        _type = rule.Resource == BuiltInTypes.AnyResource ? new SyntheticType([]) : rule.Resource;
        _widest = new SyntheticType([rule.Resource, .. model.Privileges.Scopes]);
        var held = model.Roles.Held(rule.Role is null ? [] : [rule.Role]);
        var visitors = model.Roles.Held([model.Roles.Default]);
        _actor = new Actor(held.Contains, rule.Role is null || visitors.Contains(rule.Role) ? null : true);

        var privileges = Reached(null);
        var near = model
            .Rules.Resources.Where(_type.IsA)
            .SelectMany(resource =>
                model.Rules.Naming(
                    resource,
                    privileges.SelectMany(key => model.Privileges.Denying(key, _type)).Distinct()
                )
            )
            .ToList();
        budget.Spend(
            held.Count + visitors.Count + near.Count + (model.Rules.Resources.Count / 8) + model.Privileges.Scopes.Count
        );
        _others =
        [
            .. near.Where(other =>
                other.Location != rule.Location
                && !other.OnlyUnnamedTypes
                && !idle.Contains(other)
                && (other.Role is null || held.Contains(other.Role))
            ),
        ];
    }

    public bool NeverHolds() =>
        AddsNothing(
            [],
            [.. Reached(null).Take(1), .. Reached(null).Where(key => key == Names.Update)],
            _rule,
            eachStep: true
        );

    /// <summary>
    /// The denies that leave nothing of one grant of an allow, or of <c>everything</c>. Null if something is left.
    /// </summary>
    public List<Rule>? BeatenBy(Grant? grant) =>
        Fewest([.. _others.Where(other => other.IsDeny)], denies =>
            AddsNothing(denies, Reached(grant), grant is null ? _rule : _rule.Granting(grant), eachStep: false)
        );

    /// <summary>The rules of the same kind that together do all that this one does, or null.</summary>
    public List<Rule>? CoveredBy() =>
        Fewest([.. _others.Where(other => other.IsDeny == _rule.IsDeny)], others =>
            AddsNothing(others, Reached(null), _rule, eachStep: false)
        );

    private static List<Rule>? Fewest(List<Rule> rules, Func<List<Rule>, bool> suffice)
    {
        if (rules.Count == 0 || !suffice(rules))
        {
            return null;
        }

        foreach (var rule in rules.OrderByDescending(rule => rule.Index).ToList())
        {
            var fewer = rules.FindAll(other => other != rule);
            if (fewer.Count > 0 && suffice(fewer))
            {
                rules = fewer;
            }
        }

        return rules;
    }

    /// <summary>
    /// The privileges that a grant, or else the whole rule, bears on, also on subtypes with a hierarchy of their own.
    /// </summary>
    private List<string> Reached(Grant? grant)
    {
        var named = (grant is null ? _rule.Grants : [grant])?.Select(each => each.Privilege).ToList();
        List<string> reached = named is null ? ["", .. _model.Privileges.Names.Keys] : [.. named.Union(Implied(named))];
        _budget.Spend(reached.Count * (1 + (_model.Privileges.Inclusions.Count / 16)));
        return reached;
    }

    private IEnumerable<string> Implied(List<string> privileges) =>
        _rule.IsDeny
            ? privileges.SelectMany(key => _model.Privileges.Denying(key, _widest))
            : Graph.Reach(privileges, key => _model.Privileges.Below(key, _widest).Select(edge => edge.Inner));

    private bool AddsNothing(List<Rule> others, List<string> privileges, Rule rule, bool eachStep)
    {
        // A deny shows only against something that allows. An allow with `then` is no use unless its whole step can be
        // taken.
        List<Rule> rest = rule.IsDeny ? [.. others, ModelRewrites.OpenAllow(_model)] : others;
        var without = new Expander(_model.With(rest), _actor) { ForAnalysis = true };
        var with = new Expander(_model.With([.. rest, rule]), _actor) { ForAnalysis = true };
        var hasSteps = rule.Then is not null || others.Any(other => other.Then is not null);
        if (
            eachStep
            && rule is { IsDeny: false, Then: not null }
            && rule.Grants?.All(grant => grant.Privilege == Names.Update) == true
        )
        {
            return Members(with, Names.Update, _type)
                .All(member => Same(without, with, expander => expander.Change(_type, member)));
        }

        bool IsUnchanged(string key, TypeSymbol type, string? member) =>
            Same(without, with, expander => expander.Decision(key, type, member))
            && (key != Names.Update || !hasSteps || Same(without, with, expander => expander.Change(type, member)));

        return privileges.All(key =>
            Types(key).All(type => Members(with, key, type).All(member => IsUnchanged(key, type, member)))
        );
    }

    private TypeSymbol[] Types(string privilege) =>
        _model.Privileges.Denying(privilege, _widest).SetEquals(_model.Privileges.Denying(privilege, _type))
            ? [_type]
            : [_type, _widest];

    private static IEnumerable<string?> Members(Expander expander, string privilege, TypeSymbol type) =>
        [null, .. expander.ListedMembers(privilege, type)];

    private bool Same(Expander without, Expander with, Func<Expander, Condition> ask)
    {
        var work = without.Work + with.Work;
        var (before, after) = (ask(without), ask(with));
        _budget.Spend(100 + ((without.Work + with.Work - work) * 4));
        var normalizer = new Normalizer(new PathFacts([before, after], _budget), _budget)
        {
            Unresolved = (use, isPositive) => _hasBounds ? Normalizer.WithPolarity(use, isPositive) : use,
        };
        (before, after) = (normalizer.Normalize(before), normalizer.Normalize(after));
        var signedIn = _actor.SignedIn == true ? new Present(new UserValue(BuiltInTypes.Unknown)) : Condition.True;
        return new Reasoner(_budget).Refutes(
            signedIn,
            _rule.IsDeny ? before : after,
            Condition.Not(_rule.IsDeny ? after : before)
        );
    }
}
