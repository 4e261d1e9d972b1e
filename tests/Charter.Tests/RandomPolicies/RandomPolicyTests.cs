using Charter.TestSupport;
using Charter.TestSupport.Databases;
using Charter.TestSupport.RandomPolicies;
using Charter.TestSupport.RandomPolicies.Generation;
using Charter.TestSupport.RandomPolicies.Model;
using Charter.TestSupport.RandomPolicies.Syntax;

namespace Charter.Tests.RandomPolicies;

/// <summary>
/// Compares every reading of random policies with the reference evaluator. <see cref="RandomRun"/> has the settings for
/// a long run.
/// </summary>
public class RandomPolicyTests
{
    private readonly Questions _questions = new();
    private readonly RandomRun _run = new();

    [Fact]
    public void Checks_explanations_and_filters_agree_with_the_reference_in_memory()
    {
        foreach (var seeds in RandomRun.Seeds(100))
        {
            var world = new RandomWorld(seeds.Key);
            Run(seeds, world, 12, (access, question, expected) =>
                Generic.Call<string?>(question.Type, InMemory<IEntity>, access, question.Privilege, world, expected)
            );
        }

        _run.AssertNoFailures();
        _questions.DemandVariety();
    }

    [Fact]
    public void So_does_recursion_without_a_bound_on_cyclic_data()
    {
        foreach (var seeds in RandomRun.Seeds(40))
        {
            var world = new RandomWorld(seeds.Key);
            foreach (var seed in seeds)
            {
                var whole = CycleGenerator.Generate(seed);
                foreach (var question in _questions.Draw(seed, whole, world, 3, Domain.CyclicPrivilege))
                {
                    _run.Check(seed, whole, question, tree =>
                        Generic.Call<string?>(
                            question.Type,
                            InMemory<IEntity>,
                            AccessFor(Load(tree), question),
                            question.Privilege,
                            world,
                            Questions.Answer(tree, world, question)
                        )
                    );
                }
            }
        }

        _run.AssertNoFailures();
        _questions.DemandVariety();
    }

    [DatabaseTheory]
    public void The_sql_agrees_with_the_reference(Provider provider)
    {
        foreach (var seeds in RandomRun.Seeds(40))
        {
            var world = new RandomWorld(seeds.Key);
            using var database = TestDatabase.Create(provider);
            using var db = new RandomContext(database.Options<RandomContext>());
            db.Seed(world);
            Run(seeds, world, 6, (access, question, expected) =>
            {
                // SQLite adds a length of time to a stored date only with UseCharter, which the EF Core tests cover.
                if (provider == Provider.Sqlite && AddsStoredTime(access, question))
                {
                    return null;
                }

                var keys = Generic.Call<List<int>>(question.Type, Keys<IEntity>, db, access, question.Privilege);
                return Questions.Difference("the SQL", expected, keys) is { } difference
                    ? $"{difference}\n{database.Commands.Texts[^1]}"
                    : null;
            });
        }

        _run.AssertNoFailures();
        _questions.DemandVariety();
    }

    private static Policy<Person> Load(PolicyTree tree) =>
        Policy.For<Person>(person => person.Roles).UseTimeProvider(Domain.Clock).AddText(tree.ToString()).Build();

    private static Access AccessFor(Policy<Person> policy, Question question)
    {
        var access = policy.For(question.User).With(Domain.RequestOf(question.User));
        return question.Context is null ? access : access.In(question.Context.Name);
    }

    private static bool AddsStoredTime(Access access, Question question) =>
        access
            .Roles.Plan(question.Privilege, question.Type)
            .Condition.Descendants()
            .Any(node => node is Charter.Language.Conditions.DateSum { IsUserOnly: false });

    private static string? InMemory<T>(Access access, string privilege, RandomWorld world, IReadOnlyList<int> expected)
        where T : class, IEntity
    {
        return Compare("Can", row => access.Can(privilege, row))
            ?? Compare("Explain", row => access.Explain(privilege, row).Allowed)
            ?? Compare("the compiled Filter", access.Filter<T>(privilege).Compile())
            ?? (
                expected.Count > 0 && !access.CanSome<T>(privilege)
                    ? "CanSome is false although some rows are allowed."
                    : null
            );

        string? Compare(string source, Func<T, bool> allows) =>
            Questions.Difference(source, expected, world.Rows.OfType<T>().Where(allows).Select(row => row.Id));
    }

    private static List<int> Keys<T>(RandomContext db, Access access, string privilege)
        where T : class, IEntity => [.. db.Set<T>().Permitted(access, privilege).Select(row => row.Id)];

    private void Run(
        IEnumerable<int> seeds,
        RandomWorld world,
        int questionsPerPolicy,
        Func<Access, Question, IReadOnlyList<int>, string?> difference
    )
    {
        foreach (var seed in seeds)
        {
            // The questions of one policy share its snapshot, so that what it caches for one user meets the next.
            var whole = PolicyGenerator.Generate(seed);
            var loaded = new Lazy<Policy<Person>>(() => Load(whole));
            var questions = _questions.Draw(seed, whole, world, questionsPerPolicy).ToList();
            var ofContext = questions
                .Where(question => question.Type.IsAssignableTo(typeof(Doc)))
                .Take(2)
                .Select(question => question with { Context = typeof(DocCover) });
            foreach (var question in questions.Concat(ofContext))
            {
                _run.Check(seed, whole, question, tree =>
                    difference(
                        AccessFor(ReferenceEquals(tree, whole) ? loaded.Value : Load(tree), question),
                        question,
                        Questions.Answer(tree, world, question)
                    )
                );
            }
        }
    }
}
