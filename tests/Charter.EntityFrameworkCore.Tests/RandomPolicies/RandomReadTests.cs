using Charter.TestSupport;
using Charter.TestSupport.RandomPolicies;
using Charter.TestSupport.RandomPolicies.Model;
using Charter.TestSupport.RandomPolicies.Reference;

namespace Charter.EntityFrameworkCore.Tests.RandomPolicies;

public class RandomReadTests
{
    [DatabaseTheory]
    public void Guarded_reads_agree_with_the_reference(Provider provider) =>
        RandomSite.Run(provider, guardsReads: true, policies: 30, questionsPerPolicy: 3, "read", trial =>
            Questions.Difference(
                "the guarded root",
                trial.Expected,
                Generic.Call<List<int>>(trial.Question.Type, Keys<IEntity>, trial.Db)
            ) ?? Related(trial)
        );

    private static List<int> Keys<T>(DbContext db)
        where T : class, IEntity => [.. db.Set<T>().Select(row => row.Id)];

    private static string? Related(Trial trial)
    {
        var reference = new ReferenceEvaluator(trial.Tree, trial.Question.User);
        var folders = trial.World.Rows.OfType<Folder>().Where(folder => reference.Can("read", folder)).ToList();
        var query = trial.Db.Set<Folder>().AsNoTracking();
        return (trial.Seed % 4) switch
        {
            0 => Differs(
                "Include of a collection",
                folder => folder.Docs,
                query.Include(folder => folder.Docs).ToList().SelectMany(folder => folder.Docs)
            ),
            1 => Differs(
                "Include of a reference",
                folder => [folder.Parent],
                query.Include(folder => folder.Parent).ToList().Select(folder => folder.Parent)
            ),
            2 => Differs("SelectMany over links", folder => folder.Members, query.SelectMany(folder => folder.Members)),
            _ => Differs("Select of a reference", folder => [folder.Pinned], query.Select(folder => folder.Pinned)),
        };

        string? Differs(string source, Func<Folder, IEnumerable<IEntity?>> related, IEnumerable<IEntity?> actual) =>
            Questions.Difference(
                source,
                folders
                    .SelectMany(related)
                    .OfType<IEntity>()
                    .Where(row => reference.Can("read", row))
                    .Select(row => row.Id),
                actual.OfType<IEntity>().Select(row => row.Id)
            );
    }
}
