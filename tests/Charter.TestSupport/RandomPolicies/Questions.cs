using Charter.TestSupport.RandomPolicies.Generation;
using Charter.TestSupport.RandomPolicies.Model;
using Charter.TestSupport.RandomPolicies.Reference;
using Charter.TestSupport.RandomPolicies.Syntax;
using Xunit.Sdk;

namespace Charter.TestSupport.RandomPolicies;

/// <summary>Draws questions for the policies of one test, and keeps count of how telling their answers are.</summary>
public sealed class Questions
{
    private static readonly Type[] Types =
    [
        typeof(Doc),
        typeof(Doc),
        typeof(Doc),
        typeof(Folder),
        typeof(Folder),
        typeof(Folder),
        typeof(Memo),
        typeof(Contract),
        typeof(Team),
        typeof(Person),
    ];

    private int _asked;
    private int _partial;

    /// <summary>The keys that the reference evaluator allows, ascending.</summary>
    public static IReadOnlyList<int> Answer(PolicyTree policy, RandomWorld world, Question question)
    {
        var reference = new ReferenceEvaluator(policy, question.User) { Context = question.Context };
        return [.. world.Of(question.Type).Where(row => reference.Can(question.Privilege, row)).Select(row => row.Id)];
    }

    /// <summary>Describes how an answer differs from the expected one, or gives null.</summary>
    public static string? Difference(string source, IEnumerable<int> expected, IEnumerable<int> actual)
    {
        var (wanted, got) = (string.Join(", ", expected.Order()), string.Join(", ", actual.Order()));
        return wanted == got ? null : $"The reference evaluator gives [{wanted}], but {source} gives [{got}].";
    }

    /// <summary>Random questions. One whose answer is no row or every row is drawn again, twice at most.</summary>
    public IEnumerable<Question> Draw(
        int seed,
        PolicyTree policy,
        RandomWorld world,
        int count,
        string? privilege = null
    )
    {
        var random = new Random(~seed);
        for (var drawn = 0; drawn < (RandomRun.Setting("CHARTER_QUESTIONS") ?? count); drawn++)
        {
            for (var attempt = 0; ; attempt++)
            {
                var question = new Question(
                    random.Pick(world.Users),
                    privilege ?? Spelling(random),
                    random.Pick(Types)
                );
                var allowed = Answer(policy, world, question).Count;
                var partial = allowed > 0 && allowed < world.Of(question.Type).Count;
                if (partial || attempt == 2)
                {
                    _asked++;
                    _partial += partial ? 1 : 0;
                    yield return question;
                    break;
                }
            }
        }
    }

    /// <summary>
    /// Fails unless at least half of the answers were some rows but not all. A run of a few policies is too short to
    /// tell.
    /// </summary>
    public void DemandVariety()
    {
        if (_asked == 0 || (_asked >= 100 && _partial * 2 < _asked))
        {
            throw new XunitException($"Only {_partial} of {_asked} answers were neither empty nor everything.");
        }
    }

    private static string Spelling(Random random) => random.Pick([.. Domain.Privileges, "read", "update", "SignOff"]);
}
