using System.Collections.Immutable;
using Charter.TestSupport.RandomPolicies.Model;
using Charter.TestSupport.RandomPolicies.Syntax;

namespace Charter.TestSupport.RandomPolicies.Generation;

/// <summary>
/// Makes policies whose recursion has no bound, or one on some steps only: a privilege that goes round folders and
/// documents, over a relation that goes round people and teams.
/// </summary>
public sealed class CycleGenerator(Random random)
{
    private const string Privilege = Domain.CyclicPrivilege;
    private const string Relation = "linked";

    private static readonly PolicyTree Empty = new(null, [], [], []);

    private static readonly (Type From, Type To, string Path)[] Ways =
    [
        (typeof(Folder), typeof(Folder), "Parent"),
        (typeof(Folder), typeof(Folder), "Parent"),
        (typeof(Folder), typeof(Folder), "Children"),
        (typeof(Folder), typeof(Folder), "Parent.Parent"),
        (typeof(Folder), typeof(Memo), "Pinned"),
        (typeof(Doc), typeof(Folder), "Folder"),
        (typeof(Person), typeof(Person), "Mentor"),
        (typeof(Person), typeof(Team), "Home"),
        (typeof(Team), typeof(Person), "Reviewer"),
        (typeof(Team), typeof(Person), "People"),
    ];

    public static PolicyTree Generate(int seed) => new CycleGenerator(new Random(seed)).Next();

    public PolicyTree Next()
    {
        // Bounded steps are counted for each type, and one count is all that a cycle with open steps may have.
        int? bound = random.Chance(0.35) ? random.Next(1, 4) : null;
        return Empty with
        {
            Roles = [new("member", [], [Rule(allows: true, Plain(typeof(Folder))) with { On = [typeof(Folder)] }])],
            Resources =
            [
                Links(typeof(Person), bound),
                Links(typeof(Team), bound),
                Rules(typeof(Folder), bound),
                Rules(typeof(Doc), bound),
            ],
        };
    }

    private static RuleLine Rule(bool allows, Test test) => new(allows, [new(Privilege, [])], [], test);

    private static PathTerm PathOf(string path) => new(PathTerm.This, [.. path.Split('.')]);

    private ResourceBlock Links(Type type, int? bound)
    {
        var isUser = new CompareTest(
            type == typeof(Team) ? PathOf("Reviewer") : new PathTerm(PathTerm.This, []),
            "==",
            new PathTerm(PathTerm.User, [])
        );
        var steps = Steps(type, (path, to) => new OfTest(Relation, path, to, to == typeof(Person) ? bound : null));
        return new ResourceBlock(
            type,
            [new(Relation, steps.Aggregate((Test)isUser, (all, step) => new OrTest(all, step)))],
            []
        );
    }

    private ResourceBlock Rules(Type type, int? bound)
    {
        var linked = new OfTest(Relation, PathOf("Owner"), typeof(Person), null);
        ImmutableList<RuleLine> rules =
        [
            Rule(allows: true, new AndTest(Plain(type), random.Chance(0.7) ? linked : Plain(type))),
            .. Steps(type, (path, to) => new CanTest(Privilege, path, to, to == typeof(Folder) ? bound : null))
                .Select(step => Rule(allows: true, step)),
        ];
        var denied = new AndTest(Plain(type), random.Chance(0.5) ? linked : Plain(type));
        return new ResourceBlock(type, [], random.Chance(0.4) ? rules.Add(Rule(allows: false, denied)) : rules);
    }

    private List<Test> Steps(Type from, Func<PathTerm, Type, StepTest> step)
    {
        List<Test> steps = [];
        foreach (var way in random.Several(Ways.Where(way => way.From == from), 1, 2))
        {
            var next = step(PathOf(way.Path), way.To);
            next = random.Chance(0.3) ? next with { Bound = null } : next;
            steps.Add(random.Chance(0.3) ? new AndTest(Plain(from), next) : next);
        }

        return steps;
    }

    private Test Plain(Type type) => new ConditionGenerator(random, Empty) { TakesSteps = false }.Next(type);
}
