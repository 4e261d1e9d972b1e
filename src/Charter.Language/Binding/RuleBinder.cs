using Charter.Language.Conditions;
using Charter.Language.Diagnostics;
using Charter.Language.Expansion;
using Charter.Language.Model;
using Charter.Language.Syntax;
using Charter.Language.Types;

namespace Charter.Language.Binding;

/// <summary>Binds each rule to each of its resources.</summary>
internal sealed class RuleBinder(
    BindingContext context,
    RoleTable roles,
    ResourceBinder resources,
    RelationBinder relations,
    DiagnosticBag diagnostics
)
{
    private readonly List<Rule> _rules = [];
    private readonly Dictionary<TypeSymbol, HashSet<string>> _coveringUpdate = [];

    public List<Rule> Bind(IEnumerable<RuleSyntax> rules)
    {
        foreach (var rule in rules.TakeWhile(_ => context.Budget.Remains))
        {
            if (rule is { IsDeny: true, If: null, Then: not null })
            {
                diagnostics.Warning(
                    Codes.DeniesEveryUpdate,
                    rule.Location,
                    "A deny without 'if' always holds, whatever its 'then' says.",
                    "To forbid only the new values, write 'if false then …'."
                );
            }

            var targets = rule.On is null ? EveryResource(rule) : resources.Resolve(rule.On);
            _rules.AddRange(
                targets.TakeWhile(_ => context.Budget.Remains).Select(resource => Bind(rule, resource, diagnostics))
            );
        }

        return _rules;
    }

    /// <summary>
    /// A rule on <c>*</c> that reads the record is checked against each resource that the policy names.
    /// </summary>
    private List<TypeSymbol> EveryResource(RuleSyntax rule)
    {
        var trial = new DiagnosticBag { IsTrial = true };
        Bind(rule, BuiltInTypes.AnyResource, trial);
        if (!trial.HasErrors || resources.All.Count == 0)
        {
            return [BuiltInTypes.AnyResource];
        }

        if (rule.IsDeny)
        {
            var always = rule with
            {
                If = null,
                Then = null,
                Grants = rule.Grants?.Select(grant => grant with { Members = null }).ToList(),
            };
            _rules.Add(Bind(always, BuiltInTypes.AnyResource, trial, onlyUnnamedTypes: true));
        }

        return [.. resources.All];
    }

    private Rule Bind(RuleSyntax rule, TypeSymbol resource, DiagnosticBag bag, bool onlyUnnamedTypes = false)
    {
        context.Budget.Spend(1 + (rule.Grants?.Count ?? 0) + (rule.Location.Length / BindingBudget.StepsPerTest));
        var conditions = new ConditionBinder(context, relations.Has, relations.Names, resource.RecordType, [], bag);
        var grants = rule.Grants?.Select(grant => Bind(grant, rule.IsDeny, resource, bag)).ToList();
        if (
            rule.Then is not null
            && grants is not null
            && !grants.Any(grant => CoveringUpdate(resource).Contains(grant.Privilege))
        )
        {
            bag.Error(
                Codes.Misplaced,
                rule.Then.Location,
                "'then' tests the new values of an update, but this rule does not cover 'update'.",
                "Join it to the 'if' condition with 'and'."
            );
        }

        return new Rule
        {
            Index = _rules.Count,
            IsDeny = rule.IsDeny,
            Role = rule.Role is null ? null : roles.Find(rule.Role.Text),
            Grants = grants,
            Resource = resource,
            OnlyUnnamedTypes = onlyUnnamedTypes,
            IsCopyOfStar = rule.On is null && resource != BuiltInTypes.AnyResource,
            If = rule.If is null ? Condition.True : conditions.Bind(rule.If),
            Then = rule.Then is null ? null : conditions.Bind(rule.Then),
            Location = rule.Location,
        };
    }

    private HashSet<string> CoveringUpdate(TypeSymbol resource)
    {
        if (!_coveringUpdate.TryGetValue(resource, out var keys))
        {
            keys = context.Privileges.Allowing(Names.Update, resource);
            _coveringUpdate[resource] = keys;
            context.Budget.Spend(
                (keys.Count * BindingBudget.TestsPerHop)
                    + (context.Privileges.Inclusions.Count / BindingBudget.StepsPerTest)
            );
        }

        return keys;
    }

    private Grant Bind(GrantSyntax grant, bool isDeny, TypeSymbol resource, DiagnosticBag bag)
    {
        var key = isDeny ? context.KnownPrivilege(grant.Privilege, bag) : Names.Key(grant.Privilege.Text);
        if (grant.Members is not null && key is not (Names.Create or Names.Update))
        {
            bag.Error(
                Codes.Misplaced,
                grant.Privilege.Location,
                $"Only 'create' and 'update' take a list of members; '{grant.Privilege.Text}' covers the whole record.",
                "Remove the list."
            );
        }

        foreach (var member in grant.Members ?? [])
        {
            context.Budget.Spend(1);
            PathBinder.FindMember(resource.RecordType, member, allowMethod: false, [], bag);
        }

        return new Grant(key, grant.Members?.Select(member => member.Text).Distinct().ToList());
    }
}
