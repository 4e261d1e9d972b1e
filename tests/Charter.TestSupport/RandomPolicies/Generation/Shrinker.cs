using System.Collections.Immutable;
using Charter.TestSupport.RandomPolicies.Syntax;

namespace Charter.TestSupport.RandomPolicies.Generation;

/// <summary>Cuts a policy down to the part that makes a test fail.</summary>
public static class Shrinker
{
    /// <summary>Takes one piece away after another, for as long as the policy still fails.</summary>
    public static PolicyTree Shrink(PolicyTree policy, Func<PolicyTree, bool> fails)
    {
        while (Smaller(policy).FirstOrDefault(fails) is { } smaller)
        {
            policy = smaller;
        }

        return policy;
    }

    /// <summary>Every valid policy that lacks one piece of the given one.</summary>
    public static IEnumerable<PolicyTree> Smaller(PolicyTree policy) =>
        Changed(policy.Roles, Smaller)
            .Select(roles => policy with { Roles = roles })
            .Concat(
                Changed(policy.Resources, block => Smaller(block, policy))
                    .Select(blocks => policy with { Resources = blocks })
            )
            .Concat(Fewer(policy.Hierarchy).Select(lines => policy with { Hierarchy = lines }))
            .Concat(
                policy
                    .Resources.Where(block => block.Rules.IsEmpty && block.Relations.IsEmpty)
                    .Select(block => policy with { Resources = policy.Resources.Remove(block) })
            );

    private static IEnumerable<RoleBlock> Smaller(RoleBlock role) =>
        Smaller(role.Rules)
            .Select(rules => role with { Rules = rules })
            .Concat(Fewer(role.Includes).Select(names => role with { Includes = names }));

    private static IEnumerable<ResourceBlock> Smaller(ResourceBlock block, PolicyTree policy) =>
        Smaller(block.Rules)
            .Select(rules => block with { Rules = rules })
            .Concat(
                block
                    .Relations.Where(line => IsUnused(line.Name, policy))
                    .Select(line => block with { Relations = block.Relations.Remove(line) })
            )
            .Concat(
                Changed(block.Relations, line => Smaller(line.Body).Select(body => line with { Body = body }))
                    .Select(lines => block with { Relations = lines })
            );

    private static bool IsUnused(string relation, PolicyTree policy) =>
        !policy
            .ToString()
            .Replace($"relation {relation}", "", StringComparison.Ordinal)
            .Contains(relation, StringComparison.Ordinal);

    private static IEnumerable<ImmutableList<RuleLine>> Smaller(ImmutableList<RuleLine> rules) => (
            rules.Count > 1
                ?
                [
                    [],
                ]
                : Enumerable.Empty<ImmutableList<RuleLine>>()
        ).Concat(Fewer(rules)).Concat(Changed(rules, Smaller));

    private static IEnumerable<RuleLine> Smaller(RuleLine rule) =>
        [
            .. rule.Then is null ? [] : Smaller(rule.Then).Prepend(null).Select(test => rule with { Then = test }),
            .. rule.If is null ? [] : Smaller(rule.If).Prepend(null).Select(test => rule with { If = test }),
            .. rule.Grants.Count < 2 || rule.Then is not null
                ? []
                : Fewer(rule.Grants).Select(grants => rule with { Grants = grants }),
        ];

    private static IEnumerable<Test> Smaller(Test test) =>
        test switch
        {
            AndTest and =>
            [
                and.Left,
                and.Right,
                .. Smaller(and.Left).Select(left => and with { Left = left }),
                .. Smaller(and.Right).Select(right => and with { Right = right }),
            ],
            OrTest or =>
            [
                or.Left,
                or.Right,
                .. Smaller(or.Left).Select(left => or with { Left = left }),
                .. Smaller(or.Right).Select(right => or with { Right = right }),
            ],
            NotTest not => [not.Operand, .. Smaller(not.Operand).Select(operand => new NotTest(operand))],
            QuantifierTest { Body: { } body } each =>
            [
                each with
                {
                    All = false,
                    Body = null,
                },
                .. Smaller(body).Select(smaller => each with { Body = smaller }),
            ],
            TypeTest { Body: { } body } named =>
            [
                named with
                {
                    Body = null,
                },
                .. Smaller(body).Select(smaller => named with { Body = smaller }),
            ],
            StepTest { Bound: > 1 } step => [step with { Bound = step.Bound - 1 }],
            _ => [],
        };

    private static IEnumerable<ImmutableList<T>> Fewer<T>(ImmutableList<T> items) =>
        items.Select((_, index) => items.RemoveAt(index));

    private static IEnumerable<ImmutableList<T>> Changed<T>(ImmutableList<T> items, Func<T, IEnumerable<T>> change) =>
        items.SelectMany((item, index) => change(item).Select(changed => items.SetItem(index, changed)));
}
