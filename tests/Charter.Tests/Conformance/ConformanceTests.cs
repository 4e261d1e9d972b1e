using Charter.TestSupport;
using Charter.TestSupport.Conformance;
using Charter.TestSupport.Databases;
using Microsoft.EntityFrameworkCore;

namespace Charter.Tests.Conformance;

public class ConformanceTests
{
    private readonly World _world = World.Load();

    [Fact]
    public void Every_decision_matches_by_the_check() =>
        ConformanceRun.AssertAllMatch(conformanceCase =>
        {
            var policy = Load(conformanceCase);
            return line =>
            {
                var access = policy.For(_world.UserById(line.UserId));
                return _world.Rows(line.Type).Where(row => access.Can(line.Privilege, row)).Select(row => row.Id);
            };
        });

    [DatabaseTheory]
    public void Every_decision_matches_by_the_filter(Provider provider)
    {
        using var database = TestDatabase.Create(provider);
        using var db = new ConformanceContext(database.Options<ConformanceContext>());
        db.Seed();
        db.Database.OpenConnection();

        ConformanceRun.AssertAllMatch(conformanceCase =>
        {
            var policy = Load(conformanceCase);
            return line =>
                Generic.Call<List<int>>(
                    line.Type,
                    Keys<IRow>,
                    db,
                    policy.For(_world.UserById(line.UserId)),
                    line.Privilege
                );
        });
    }

    private static Policy<User> Load(ConformanceCase conformanceCase) =>
        Policy.For<User>(user => user.Roles).AddTypes(World.Types).AddFile(conformanceCase.PolicyPath).Build();

    private static List<int> Keys<T>(ConformanceContext db, Access access, string privilege)
        where T : class, IRow => [.. db.Set<T>().Permitted(access, privilege).Select(row => row.Id)];
}
