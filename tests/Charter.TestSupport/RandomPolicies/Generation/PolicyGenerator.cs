using System.Collections.Immutable;
using Charter.TestSupport.RandomPolicies.Model;
using Charter.TestSupport.RandomPolicies.Syntax;

namespace Charter.TestSupport.RandomPolicies.Generation;

/// <summary>Makes valid random policies over the whole language. The same seed gives the same policy.</summary>
public sealed class PolicyGenerator(Random random)
{
    private static readonly Type?[] Subjects =
    [
        typeof(Doc),
        typeof(Doc),
        typeof(Doc),
        typeof(Doc),
        typeof(Folder),
        typeof(Folder),
        typeof(Folder),
        typeof(Folder),
        typeof(Team),
        typeof(Team),
        typeof(Person),
        typeof(Memo),
        typeof(Contract),
        typeof(IOwned),
        typeof(IReviewed),
        null,
    ];

    public static PolicyTree Generate(int seed) => new PolicyGenerator(new Random(seed)).Next();

    public PolicyTree Next()
    {
        var policy = new PolicyTree(random.Chance(0.3) ? random.Pick(Domain.Roles) : null, Hierarchy(), Roles(), []);
        policy = AddRelation(policy, null, ConditionGenerator.Overridable);
        foreach (var type in random.Several([typeof(Team), typeof(Folder), typeof(Doc)], 0, 2))
        {
            policy = AddRelation(policy, type, ConditionGenerator.Overridable);
        }

        for (var count = random.Next(1, 5); count > 0; count--)
        {
            policy = AddRelation(policy, random.Pick(Subjects), $"related{count}");
        }

        for (var count = random.Next(10, 24); count > 0; count--)
        {
            policy = AddRule(policy);
        }

        for (var count = random.Next(1, 4); count > 0; count--)
        {
            policy = AddRule(policy, () => typeof(DocCover));
        }

        return policy;
    }

    /// <summary>The policy with one more random rule.</summary>
    public PolicyTree AddRule(PolicyTree policy) => AddRule(policy, () => random.Pick(Subjects));

    private PolicyTree AddRule(PolicyTree policy, Func<Type?> resource) =>
        Fitting(() =>
        {
            var subject = resource();
            var rule = Rule(policy, subject is null ? null : Schema.RecordOf(subject));
            if (random.Chance(0.3))
            {
                return InBlock(policy, subject, block => block with { Rules = block.Rules.Add(rule) });
            }

            ImmutableList<Type> on =
                subject is null ? []
                : subject == typeof(IOwned) && random.Chance(0.4) ? [typeof(Folder), typeof(Doc)]
                : [subject];
            var index = random.Chance(0.25) ? 0 : random.Next(policy.Roles.Count);
            var role = policy.Roles[index];
            return policy with
            {
                Roles = policy.Roles.SetItem(index, role with { Rules = role.Rules.Add(rule with { On = on }) }),
            };
        });

    private static PolicyTree Fitting(Func<PolicyTree> attempt)
    {
        while (true)
        {
            if (attempt() is var policy && Expansion.Fits(policy))
            {
                return policy;
            }
        }
    }

    // Now and then a type gets a second block, since blocks of one name merge.
    private PolicyTree InBlock(PolicyTree policy, Type? type, Func<ResourceBlock, ResourceBlock> change)
    {
        var index = random.Chance(0.85) ? policy.Resources.FindIndex(block => block.Type == type) : -1;
        return policy with
        {
            Resources =
                index < 0
                    ? policy.Resources.Add(change(new ResourceBlock(type, [], [])))
                    : policy.Resources.SetItem(index, change(policy.Resources[index])),
        };
    }

    private PolicyTree AddRelation(PolicyTree policy, Type? type, string name) =>
        Fitting(() =>
        {
            var conditions = new ConditionGenerator(random, policy);
            var isRecursive = type == typeof(Folder) && random.Chance(0.5);
            var parameters = isRecursive || name == ConditionGenerator.Overridable ? [] : Parameters();
            var body = isRecursive ? conditions.Recursive(name, isPrivilege: false) : conditions.Next(type, parameters);
            var line = new RelationLine(name, body) { Parameters = parameters };
            return InBlock(policy, type, block => block with { Relations = block.Relations.Add(line) });
        });

    private ImmutableList<(string Name, Type Type)> Parameters()
    {
        var types = random.Several([typeof(int), typeof(string), typeof(Secrecy), typeof(DateTime)], 0, 2);
        return [.. types.Select((type, i) => ($"{ConditionGenerator.ParameterName}{i}", type))];
    }

    private RuleLine Rule(PolicyTree policy, Type? subject)
    {
        var allows = random.Chance(0.76);
        var privileges = random.Chance(0.06)
            ? []
            : random.Several(random.Chance(0.5) ? ["read", "update", "manage"] : Domain.Privileges, 1, allows ? 3 : 1);
        var conditions = new ConditionGenerator(random, policy);
        var test =
            subject == typeof(Folder) && !privileges.IsEmpty && random.Chance(0.25)
                ? conditions.Recursive(privileges[0], isPrivilege: true)
            : random.Chance(allows ? 0.9 : 0.97) ? conditions.Next(subject)
            : null;
        var then = privileges.Contains("update") && random.Chance(0.3) ? conditions.Next(subject) : null;
        return new RuleLine(allows, [.. privileges.Select(privilege => Grant(privilege, subject))], [], test, then);
    }

    private GrantItem Grant(string privilege, Type? subject) =>
        privilege is "create" or "update" && subject is not null && random.Chance(0.4)
            ? new GrantItem(privilege, random.Several(Schema.Writable(subject).Select(member => member.Name), 1, 5))
            : new GrantItem(privilege, []);

    private ImmutableList<Inclusion> Hierarchy()
    {
        ImmutableList<Inclusion> usual = random.Chance(0.7)
            ? [new("manage", null, ["create", "read", "update", "delete"])]
            : [];
        return usual.AddRange(
            Enumerable
                .Range(0, random.Next(4))
                .Select(_ =>
                {
                    var upper = random.Next(Domain.Privileges.Count - 1);
                    return new Inclusion(
                        Domain.Privileges[upper],
                        random.Chance(0.5) ? random.Pick(Subjects) : null,
                        random.Several(Domain.Privileges.Skip(upper + 1), 1, 2)
                    );
                })
        );
    }

    private ImmutableList<RoleBlock> Roles() =>
        [
            new("anyone", [], []),
            .. Domain.Roles.Select(
                (name, index) => new RoleBlock(name, random.Several(Domain.Roles.Take(index), 0, 2), [])
            ),
        ];
}
