using Charter.TestSupport.RandomPolicies;
using Charter.TestSupport.RandomPolicies.Generation;
using Charter.TestSupport.RandomPolicies.Model;
using Charter.TestSupport.RandomPolicies.Syntax;

namespace Charter.EntityFrameworkCore.Tests.RandomPolicies;

/// <summary>
/// A context bound to a user who has nothing loaded, under one random policy, with the question to put to it.
/// </summary>
internal sealed record Trial(
    int Seed,
    PolicyTree Tree,
    RandomWorld World,
    Question Question,
    DbContext Db,
    Access Access
)
{
    public IReadOnlyList<int> Expected => Questions.Answer(Tree, World, Question);
}

/// <summary>
/// Runs trials on a database of random rows. <see cref="RandomRun"/> has the settings for a long run.
/// </summary>
internal static class RandomSite
{
    public static void Run(
        Provider provider,
        bool guardsReads,
        int policies,
        int questionsPerPolicy,
        string? privilege,
        Func<Trial, string?> difference
    )
    {
        var questions = new Questions();
        var run = new RandomRun();
        foreach (var seeds in RandomRun.Seeds(policies))
        {
            var world = new RandomWorld(seeds.Key);
            using var database = TestDatabase.Create(provider);
            using (var plain = new RandomContext(database.Options<RandomContext>()))
            {
                plain.Seed(world);
            }

            foreach (var seed in seeds)
            {
                var whole =
                    privilege == Domain.CyclicPrivilege
                        ? CycleGenerator.Generate(seed)
                        : PolicyGenerator.Generate(seed);
                var loaded = new Lazy<Policy<Person>>(() => Load(whole));
                foreach (
                    var (index, question) in questions.Draw(seed, whole, world, questionsPerPolicy, privilege).Index()
                )
                {
                    run.Check(seed, whole, question, tree =>
                    {
                        var policy = ReferenceEquals(tree, whole) ? loaded.Value : Load(tree);
                        var options = database.Options<DbContext>(builder => builder.UseCharter(policy));
                        using DbContext db = guardsReads ? new ReadGuarded(options) : new WriteGuarded(options);
                        var user = question.User is null ? null : Rows.Bare(question.User);
                        var access = db.ActAs(policy.For(user).With(Domain.RequestOf(user)));
                        database.Commands.Clear();
                        return difference(new Trial((seed * 100) + index, tree, world, question, db, access));
                    });
                }
            }
        }

        run.AssertNoFailures();
        questions.DemandVariety();
    }

    private static Policy<Person> Load(PolicyTree tree) =>
        Policy.For<Person>(person => person.Roles).UseTimeProvider(Domain.Clock).AddText(tree.ToString()).Build();

    private sealed class ReadGuarded(DbContextOptions options) : RandomContext(options)
    {
        protected override void OnModelCreating(ModelBuilder modelBuilder)
        {
            base.OnModelCreating(modelBuilder);
            modelBuilder.GuardAll(reads: true);
        }
    }

    private sealed class WriteGuarded(DbContextOptions options) : RandomContext(options)
    {
        protected override void OnModelCreating(ModelBuilder modelBuilder)
        {
            base.OnModelCreating(modelBuilder);
            modelBuilder.GuardAll(reads: false);
            modelBuilder.Entity<Folder>().Navigation(folder => folder.Members).OwnsLinks();
            modelBuilder.Entity<Doc>().Navigation(doc => doc.Audience).OwnsLinks();
        }
    }
}
