using Charter.Language.Binding;
using Charter.Language.Conditions;
using Charter.Language.Diagnostics;
using Charter.Language.Model;
using Charter.Language.Text;
using Charter.Language.Types;

namespace Charter.Analysis.Normalization;

/// <summary>
/// Altered copies of a policy. Analysis asks its questions by handing these to the expander, which alone knows what
/// rules mean.
/// </summary>
internal static class ModelRewrites
{
    /// <summary>The name of the <see cref="Open"/> condition of <see cref="OpenAllow"/>.</summary>
    public const string Allowed = "allowed";

    /// <summary>Allows everything to anybody where a condition holds that occurs nowhere else.</summary>
    public static Rule OpenAllow(PolicyModel model) =>
        new()
        {
            Index = -1,
            IsDeny = false,
            Role = model.Roles.Anyone,
            Grants = null,
            Resource = BuiltInTypes.AnyResource,
            If = Open(Allowed),
            Then = null,
            Location = Location.StartOf(""),
        };

    /// <summary>A condition on the record of which nothing is known.</summary>
    public static Condition Open(string name) =>
        new Present(new HostValue(name, BuiltInTypes.Unknown, [new Variable(0, BuiltInTypes.Unknown)]));

    public static PolicyModel With(
        this PolicyModel model,
        IEnumerable<Rule> rules,
        RelationTable? relations = null,
        PrivilegeHierarchy? privileges = null
    ) =>
        new()
        {
            Types = model.Types,
            UserType = model.UserType,
            Edition = model.Edition,
            Sources = model.Sources,
            Roles = model.Roles,
            Privileges = privileges ?? model.Privileges,
            Resources = model.Resources,
            ResourcesByKey = model.ResourcesByKey,
            Inputs = model.Inputs,
            Relations = relations ?? model.Relations,
            Rules = new RuleIndex([.. rules]),
        };

    public static Rule Granting(this Rule rule, Grant grant) => rule.With(condition => condition, [grant]);

    public static Rule With(
        this Rule rule,
        Func<Condition, Condition> change,
        IReadOnlyList<Grant>? grants = null,
        TypeSymbol? resource = null
    ) =>
        new()
        {
            Index = rule.Index,
            IsDeny = rule.IsDeny,
            Role = rule.Role,
            Grants = grants ?? rule.Grants,
            Resource = resource ?? rule.Resource,
            OnlyUnnamedTypes = rule.OnlyUnnamedTypes,
            IsCopyOfStar = rule.IsCopyOfStar,
            If = change(rule.If),
            Then = rule.Then is null ? null : change(rule.Then),
            Location = rule.Location,
        };

    /// <summary>
    /// Without types, <c>Level.Low</c> in a rule on <c>*</c> passes for a member. This is the policy in which such
    /// paths are constants, so that their rules hold for unnamed types too. Null when no rule could be read that way.
    /// </summary>
    public static PolicyModel? WithStarConstants(this PolicyModel model)
    {
        static bool ReadsOwnMember(Node node) =>
            node is not MemberValue
            && node.Children.Any(child =>
                child is MemberValue { Target: Variable { Index: 0 } } || ReadsOwnMember(child)
            );

        return model.WithStarsForAllTypes(rule => !ReadsOwnMember(rule.If));
    }

    /// <summary>
    /// The policy in which some of the rules on <c>*</c> that were bound for each resource hold for all types. Null
    /// when there are none.
    /// </summary>
    public static PolicyModel? WithStarsForAllTypes(this PolicyModel model, Func<Rule, bool> isChosen)
    {
        var stars = model
            .Rules.All.Where(rule => rule.IsCopyOfStar && isChosen(rule))
            .GroupBy(rule => rule.Location)
            .ToDictionary(copies => copies.Key, copies => copies.First());
        return stars.Count == 0
            ? null
            : model.With([
                .. model.Rules.All.Where(rule => !stars.ContainsKey(rule.Location)),
                .. stars.Values.Select(rule => rule.With(condition => condition, resource: BuiltInTypes.AnyResource)),
            ]);
    }

    /// <summary>
    /// The policy with each condition of a rule or a relation changed, given its resource and whether it is a relation
    /// of <c>*</c>.
    /// </summary>
    public static PolicyModel Rewrite(this PolicyModel model, Func<Condition, TypeSymbol, bool, Condition> change)
    {
        var relations = new RelationTable();
        foreach (var relation in model.Relations.All)
        {
            var body = relation.Body is null ? null : change(relation.Body, relation.Resource, relation.IsFromStar);
            relations.Add(
                new Relation(relation.Name, relation.Resource, relation.Location, relation.IsFromStar)
                {
                    Parameters = relation.Parameters,
                    Body = body,
                }
            );
        }

        return model.With(
            model.Rules.All.Select(rule => rule.With(condition => change(condition, rule.Resource.RecordType, false))),
            relations
        );
    }

    /// <summary>For each role that has rules, the condition on which a user holds it.</summary>
    public static Dictionary<Role, Condition> RoleTests(this PolicyModel model, Budget budget)
    {
        var roles = model.Roles;
        var includers = roles
            .All.SelectMany(outer => outer.Includes.Select(inner => (outer, inner)))
            .ToLookup(edge => edge.inner, edge => edge.outer);
        var tests = new Dictionary<Role, Condition>();
        foreach (var role in model.Rules.All.Select(rule => rule.Role).OfType<Role>().Distinct())
        {
            var including = Graph.Reach([role], inner => includers[inner]);
            budget.Spend(including.Count * 50L);
            tests[role] = including.Contains(roles.Anyone)
                ? Condition.True
                : RoleTest.AnyOf([
                    .. including.Select(giver => giver.Name),
                    .. including.Contains(roles.Default) ? new string?[] { null } : [],
                ]);
        }

        return tests;
    }

    /// <summary>
    /// The policy with each role's rules conditional on a <see cref="RoleTest"/>, for an actor who holds every role.
    /// </summary>
    public static PolicyModel WithRolesAsTests(this PolicyModel model, Budget budget)
    {
        var tests = model.RoleTests(budget);
        return model.With(
            model.Rules.All.Select(rule =>
                rule.Role is null ? rule : rule.With(condition => Condition.And(tests[rule.Role], condition))
            )
        );
    }

    /// <summary>Whether every condition can be written out within the limits.</summary>
    public static bool Expands(this PolicyModel model)
    {
        var trial = new DiagnosticBag { IsTrial = true };
        ExpansionCheck.Run(model, trial);
        return !trial.HasErrors;
    }

    public static bool HasBounds(this PolicyModel model) =>
        model.Conditions.Any(condition => condition.Descendants().Any(node => node is Delegation { Bound: not null }));

    /// <summary>The relations and <c>can</c> tests that rules use, by their place in the source.</summary>
    public static Dictionary<Location, Condition> WrittenUses(this PolicyModel model)
    {
        static bool IsUse(Condition condition) =>
            condition is Delegation || (condition is Exists exists && IsUse(exists.Body));

        var uses = new Dictionary<Location, Condition>();
        var labels = model.Conditions.SelectMany(condition => condition.Descendants()).OfType<Labelled>();
        foreach (var label in labels.Where(label => IsUse(label.Body)))
        {
            uses[label.Location] = label.Body;
        }

        return uses;
    }
}
