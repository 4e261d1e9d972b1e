using System.Collections.Immutable;
using Charter.TestSupport.RandomPolicies.Model;
using Charter.TestSupport.RandomPolicies.Reference;
using Charter.TestSupport.RandomPolicies.Syntax;

namespace Charter.TestSupport.RandomPolicies.Generation;

/// <summary>Tells whether a policy stays small when every <c>can</c> and relation is written out.</summary>
public sealed class Expansion
{
    private readonly PolicyTree _policy;
    private readonly Dictionary<(string, Type), List<RuleLine>> _rules = [];
    private int _left;

    private Expansion(PolicyTree policy) => _policy = policy;

    /// <summary>
    /// Whether each decision and relation expands to at most <paramref name="limit"/> nodes for a user with all roles.
    /// A cycle without a bounded step never does, so ask this of a mutated policy before loading it.
    /// </summary>
    public static bool Fits(PolicyTree policy, int limit = 120)
    {
        var expansion = new Expansion(policy);
        return Schema
                .Classes.Append(typeof(DocCover))
                .All(type => Domain.Privileges.All(privilege => Afresh().Decision(privilege, type, [])))
            && policy.Resources.All(block =>
                block.Relations.All(relation => Afresh().Walk(relation.Body, block.Type ?? typeof(Person), []))
            );

        Expansion Afresh()
        {
            expansion._left = limit;
            return expansion;
        }
    }

    private bool Decision(string privilege, Type type, ImmutableList<(string, Type)> steps)
    {
        if (!_rules.TryGetValue((privilege, type), out var rules))
        {
            _rules[(privilege, type)] = rules = [
                .. Schema
                    .Classes.Append(typeof(DocCover))
                    .Where(type.IsAssignableFrom)
                    .SelectMany(actual =>
                        _policy
                            .RulesOn(actual, _ => true, signedIn: true)
                            .Where(rule => _policy.Covers(rule, actual, privilege, null))
                    )
                    .Distinct<RuleLine>(ReferenceEqualityComparer.Instance),
            ];
        }

        var self = Schema.RecordOf(type);
        return rules.All(rule => Walk(rule.If, self, steps) && (!steps.IsEmpty || Walk(rule.Then, self, steps)));
    }

    private bool Walk(Test? test, Type self, ImmutableList<(string, Type)> steps) =>
        test is null
        || (
            --_left >= 0
            && test switch
            {
                AndTest and => Walk(and.Left, self, steps) && Walk(and.Right, self, steps),
                OrTest or => Walk(or.Left, self, steps) && Walk(or.Right, self, steps),
                NotTest not => Walk(not.Operand, self, steps),
                QuantifierTest each => Walk(each.Body, self, steps),
                TypeTest named => Walk(named.Body, self, steps),
                RelationTest relation => Relation(relation.Name, self, steps),
                StepTest step => Step(step, steps),
                _ => true,
            }
        );

    private bool Step(StepTest step, ImmutableList<(string, Type)> steps)
    {
        var kind = (step.Name, step.TargetType);
        if (steps.Count(taken => taken == kind) >= step.Bound)
        {
            return true;
        }

        // Each step is a join or a subquery, and databases limit both.
        _left -= 2 * step.Target.Members.Count;
        var next = step.Bound is null ? steps : steps.Add(kind);
        return step is CanTest
            ? Decision(step.Name, step.TargetType, next)
            : Relation(step.Name, step.TargetType, next);
    }

    private bool Relation(string name, Type self, ImmutableList<(string, Type)> steps) =>
        _policy
            .Resources.Where(block =>
                block.Type is null
                || Schema.Classes.Any(actual => self.IsAssignableFrom(actual) && block.Type.IsAssignableFrom(actual))
            )
            .SelectMany(block =>
                block.Relations.Where(relation => relation.Name == name).Select(relation => (block.Type, relation.Body))
            )
            .All(relation => Walk(relation.Body, relation.Type ?? self, steps));
}
