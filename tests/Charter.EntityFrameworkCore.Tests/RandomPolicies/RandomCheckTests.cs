using Charter.TestSupport;
using Charter.TestSupport.RandomPolicies;
using Charter.TestSupport.RandomPolicies.Model;
using Charter.TestSupport.RandomPolicies.Reference;

namespace Charter.EntityFrameworkCore.Tests.RandomPolicies;

public class RandomCheckTests
{
    [DatabaseTheory]
    public void Checks_and_lists_agree_with_the_reference(Provider provider) =>
        RandomSite.Run(provider, guardsReads: false, policies: 25, questionsPerPolicy: 4, privilege: null, trial =>
            Generic.Call<string?>(trial.Question.Type, Compare<IEntity>, trial)
        );

    [DatabaseTheory]
    public void Recursive_checks_and_lists_agree_with_the_reference(Provider provider) =>
        RandomSite.Run(
            provider,
            guardsReads: false,
            policies: 25,
            questionsPerPolicy: 3,
            Domain.CyclicPrivilege,
            trial => Generic.Call<string?>(trial.Question.Type, Compare<IEntity>, trial)
        );

    [DatabaseTheory]
    public void Changeable_members_agree_with_the_reference(Provider provider) =>
        RandomSite.Run(provider, guardsReads: false, policies: 20, questionsPerPolicy: 2, "update", trial =>
        {
            var reference = new ReferenceEvaluator(trial.Tree, trial.Question.User);
            var differences =
                from row in trial.World.Of(trial.Question.Type).Take(4)
                let actual = trial.Access.ChangeableMembers(Rows.Bare(row))
                from member in Schema.Writable(row.GetType())
                where actual.Contains(member.Name) != reference.CanChange(row, member.Name)
                select $"ChangeableMembers of {Rows.Describe(row)} is wrong about {member.Name}: [{string.Join(", ", actual)}]";
            return differences.FirstOrDefault();
        });

    private static string? Compare<T>(Trial trial)
        where T : class, IEntity
    {
        var (access, privilege, set, expected) = (
            trial.Access,
            trial.Question.Privilege,
            trial.Db.Set<T>(),
            trial.Expected
        );
        var bare = set.AsNoTracking().ToList();
        return Differs("Permitted", set.Permitted(access, privilege).AsNoTracking())
            ?? Differs(
                "WithPermissions",
                set.AsNoTracking()
                    .WithPermissions(access, privilege)
                    .ToList()
                    .Where(row => row.Can(privilege))
                    .Select(row => row.Record)
            )
            ?? Differs("Can on untracked rows", bare.Where(row => access.Can(privilege, row)))
            ?? Differs(
                "CanEach",
                bare.Zip(access.CanEach(privilege, bare)).Where(pair => pair.Second).Select(pair => pair.First)
            )
            ?? Differs(
                "Can on tracked rows among some others",
                HalfLoaded(trial.Db, set).Where(row => access.Can(privilege, row))
            )
            ?? (
                expected.Count > 0 && !access.CanSome<T>(privilege)
                    ? "CanSome is false although some rows are allowed."
                    : null
            );

        string? Differs(string source, IEnumerable<T> rows) =>
            Questions.Difference(source, expected, rows.Select(row => row.Id));
    }

    // EF Core connects whatever it tracks, so collections end up partly filled and references partly set.
    private static List<T> HalfLoaded<T>(DbContext db, DbSet<T> set)
        where T : class
    {
        db.Set<Person>().Where(row => row.Id % 2 == 0).Include(row => row.Teams.Where(team => team.Id % 2 == 0)).Load();
        db.Set<Folder>()
            .Where(row => row.Id % 3 != 0)
            .Include(row => row.Members.Where(person => person.Id < 5))
            .Load();
        db.Set<Doc>().Where(row => row.Id % 2 == 0).Load();
        return [.. set];
    }
}
