using System.Collections.Immutable;
using Charter.TestSupport.RandomPolicies.Generation;
using Charter.TestSupport.RandomPolicies.Model;
using Charter.TestSupport.RandomPolicies.Syntax;

namespace Charter.Cli.Tests.Review.RandomPairs;

/// <summary>Random edits of a policy: some that may change its meaning, and some that cannot.</summary>
internal sealed class Edits(Random random)
{
    /// <summary>The policy with a piece more or less, or another default role.</summary>
    public PolicyTree Change(PolicyTree policy) =>
        random.Next(20) switch
        {
            0 => policy with { DefaultRole = Domain.Roles[random.Next(Domain.Roles.Count)] },
            < 6 => new PolicyGenerator(random).AddRule(policy),
            _ => Shuffled(Shrinker.Smaller(policy))[0],
        };

    public PolicyTree Reword(PolicyTree policy) =>
        policy with
        {
            Hierarchy = Shuffled(
                policy.Hierarchy.SelectMany(line =>
                    line.Included.Select(included => line with { Included = [included] })
                )
            ),
            Roles = Shuffled(
                policy.Roles.Select(role => role with { Rules = Reword(role.Rules, rule => rule.On.IsEmpty) })
            ),
            Resources = Shuffled(
                policy.Resources.Select(block =>
                    block with
                    {
                        Rules = Reword(block.Rules, _ => block.Type is null),
                        Relations = [.. block.Relations.Select(line => line with { Body = Reword(line.Body) })],
                    }
                )
            ),
        };

    private static bool NamesConstant(object? part) =>
        part switch
        {
            AndTest and => NamesConstant(and.Left) || NamesConstant(and.Right),
            OrTest or => NamesConstant(or.Left) || NamesConstant(or.Right),
            NotTest not => NamesConstant(not.Operand),
            QuantifierTest each => NamesConstant(each.Body),
            CompareTest compare => NamesConstant(compare.Left) || NamesConstant(compare.Right),
            ListTerm list => list.Items.Any(NamesConstant),
            TypeTest named => NamesConstant(named.Body),
            RelationTest relation => relation.Arguments.Any(NamesConstant),
            OfTest of => of.Arguments.Any(NamesConstant),
            _ => part is LiteralTerm { Value: Enum, AsString: false },
        };

    private ImmutableList<T> Shuffled<T>(IEnumerable<T> items) => [.. items.OrderBy(_ => random.Next())];

    // Without types a constant may be a member. A rule on * would then skip unnamed types, and a part that is split off
    // would not.
    private ImmutableList<RuleLine> Reword(ImmutableList<RuleLine> rules, Func<RuleLine, bool> isOnStar) =>
        Shuffled(
            rules
                .SelectMany(rule => isOnStar(rule) && NamesConstant(rule.If) ? [rule] : Split(rule))
                .Select(rule =>
                    rule with
                    {
                        If = rule.If is null ? null : Reword(rule.If),
                        Then = rule.Then is null ? null : Reword(rule.Then),
                    }
                )
        );

    private IEnumerable<RuleLine> Split(RuleLine rule) =>
        rule switch
        {
            { Then: null, If: OrTest or } => [rule with { If = or.Left }, rule with { If = or.Right }],
            { Then: null, Grants.Count: > 1 } => rule.Grants.Select(grant => rule with { Grants = [grant] }),
            _ => random.Next(8) == 0 ? [rule, rule] : [rule],
        };

    private Test Reword(Test test) =>
        (test, random.Next(3)) switch
        {
            (AndTest { Right: OrTest or } and, 0) => new OrTest(
                new AndTest(Reword(and.Left), Reword(or.Left)),
                new AndTest(and.Left, Reword(or.Right))
            ),
            (AndTest and, 1) => new NotTest(new OrTest(new NotTest(Reword(and.Left)), new NotTest(Reword(and.Right)))),
            (AndTest and, _) => new AndTest(Reword(and.Right), Reword(and.Left)),
            (OrTest or, 0) => new NotTest(new AndTest(new NotTest(Reword(or.Left)), new NotTest(Reword(or.Right)))),
            (OrTest or, _) => new OrTest(Reword(or.Right), Reword(or.Left)),
            (TypeTest { Body: { } body } named, _) => named with { Body = Reword(body) },
            (NotTest not, _) => new NotTest(Reword(not.Operand)),
            (QuantifierTest { All: false, Body: OrTest or } any, _) => new OrTest(
                any with
                {
                    Body = Reword(or.Left),
                },
                any with
                {
                    Body = Reword(or.Right),
                }
            ),
            (QuantifierTest { Body: { } body } each, _) => new NotTest(
                each with
                {
                    All = !each.All,
                    Body = new NotTest(Reword(body)),
                }
            ),
            (CompareTest { Operator: "in", Right: ListTerm list } each, _) => list
                .Items.Select(Test (item) => new CompareTest(each.Left, "==", item))
                .Aggregate((a, b) => new OrTest(b, a)),
            (CompareTest { Operator: "!=" or "not in" } compare, _) => new NotTest(
                Reword(compare with { Operator = compare.Operator == "!=" ? "==" : "in" })
            ),
            (CompareTest { Operator: "<=" or ">=" } compare, 0) => new OrTest(
                compare with
                {
                    Operator = compare.Operator[..1],
                },
                new AndTest(compare, compare with { Operator = "==" })
            ),
            (CompareTest { Operator: not "in" } compare, _) => new CompareTest(
                compare.Right,
                compare.Operator[0] switch
                {
                    '<' => ">",
                    '>' => "<",
                    _ => "=",
                } + compare.Operator[1..],
                compare.Left
            ),
            (FlagTest { Value: PathTerm } flag, 0) => new CompareTest(flag.Value, "==", new LiteralTerm(true)),
            _ => test,
        };
}
