using Charter.TestSupport;
using Charter.TestSupport.Conformance;

namespace Charter.EntityFrameworkCore.Tests.Conformance;

public class ConformanceTests
{
    [DatabaseTheory]
    public void Every_decision_matches_for_a_user_whose_relations_are_not_loaded(Provider provider)
    {
        using var database = TestDatabase.Create(provider);
        using var plain = new ConformanceContext(database.Options<ConformanceContext>());
        plain.Seed();
        var users = plain.Users.AsNoTracking().ToList();

        ConformanceRun.AssertAllMatch(conformanceCase =>
        {
            var policy = Policy
                .For<User>(user => user.Roles)
                .AddTypes(World.Types)
                .AddFile(conformanceCase.PolicyPath)
                .Build();
            var options = database.Options<ConformanceContext>(builder => builder.UseCharter(policy));
            var answers = new Dictionary<(int?, Type, string), IEnumerable<int>>();
            foreach (var ofUser in conformanceCase.ReadExpectations().GroupBy(line => line.UserId))
            {
                using var db = new ConformanceContext(options);
                var access = db.ActAs(users.SingleOrDefault(user => user.Id == ofUser.Key));
                db.Database.OpenConnection();
                foreach (var line in ofUser)
                {
                    answers[(line.UserId, line.Type, line.Privilege)] = Generic.Call<List<int>>(
                        line.Type,
                        Keys<IRow>,
                        db,
                        access,
                        line.Privilege
                    );
                }
            }

            return line => answers[(line.UserId, line.Type, line.Privilege)];
        });
    }

    private static List<int> Keys<T>(DbContext db, Access access, string privilege)
        where T : class, IRow => [.. db.Set<T>().Permitted(access, privilege).Select(row => row.Id)];
}
