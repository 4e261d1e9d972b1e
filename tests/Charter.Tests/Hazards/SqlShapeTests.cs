using Charter.TestSupport.Databases;
using Charter.TestSupport.Hazards;
using Microsoft.EntityFrameworkCore;

namespace Charter.Tests.Hazards;

/// <summary>A filter should reach the database as the SQL that a careful programmer would write.</summary>
public class SqlShapeTests
{
    private static readonly Actor Ann = new()
    {
        Id = 90_001,
        UnitCode = "unit-of-ann",
        SquadId = 90_002,
        ProjectIds = [90_003, 90_004],
    };
    private static readonly Actor Bob = new()
    {
        Id = 80_001,
        UnitCode = "unit-of-bob",
        SquadId = 80_002,
        ProjectIds = [80_003, 80_004],
    };

    [DatabaseTheory]
    public void Values_of_the_user_and_the_clock_are_parameters(Provider provider)
    {
        var sql = Sql<Sheet>(
            provider,
            "allow read if Owner == user or UnitCode == user.UnitCode or Binder.SquadId == user.SquadId "
                + "or ProjectId in user.ProjectIds or Embargo < today",
            Ann,
            Bob
        );

        Assert.DoesNotMatch("9000|unit-of|2030", sql[0]);
        Assert.Equal(sql[0], sql[1]);
    }

    [DatabaseTheory]
    public void A_condition_on_a_collection_is_a_subquery_without_distinct(Provider provider)
    {
        var sql = Sql<Club>(provider, "allow read if Bans.any(b => b.ActorId == user.Id)", Ann)[0];

        Assert.Contains("EXISTS", sql, StringComparison.Ordinal);
        Assert.DoesNotMatch("DISTINCT|JOIN|COUNT|count", sql);
    }

    [DatabaseTheory]
    public void A_comparison_with_the_user_needs_no_join(Provider provider, bool negated)
    {
        var sql = Sql<Sheet>(provider, $"allow read if Owner {(negated ? "!=" : "==")} user", Ann)[0];

        Assert.Matches("WHERE.*\"OwnerId\" (=|<>) @", sql);
        Assert.DoesNotMatch("JOIN|EXISTS|CASE", sql);
    }

    [DatabaseTheory]
    public void What_the_user_alone_settles_does_not_reach_the_database(Provider provider)
    {
        Assert.DoesNotContain(
            "WHERE",
            Sql<Sheet>(provider, "allow read  allow read if Binder.SquadId == 1", Ann)[0],
            StringComparison.Ordinal
        );
        Assert.DoesNotContain(
            "JOIN",
            Sql<Sheet>(provider, "allow read if Owner == user or (user.SquadId == 1 and Binder.SquadId == 1)", Ann)[0],
            StringComparison.Ordinal
        );
    }

    [DatabaseTheory]
    public void Paging_and_counting_happen_in_one_statement_each(Provider provider)
    {
        using var database = TestDatabase.Create(provider);
        using var db = new HazardContext(database.Options<HazardContext>());
        db.Database.EnsureCreated();
        db.AddRange(
            Enumerable.Range(1, 30).Select(id => new Club { Id = id, OwnerId = id % 3 == 0 ? Ann.Id : Bob.Id })
        );
        db.SaveChanges();
        database.Commands.Clear();

        var clubs = db.Set<Club>()
            .Permitted(HazardPolicy.Load("resource Club { allow read if OwnerId == user.Id }").For(Ann), "read")
            .Where(club => club.Id > 3);

        Assert.Equal(0, database.Commands.Count);
        Assert.Equal(
            [24, 21, 18],
            clubs.OrderByDescending(club => club.Id).Skip(2).Take(3).Select(club => club.Id).ToList()
        );
        Assert.Equal(9, clubs.Count());
        Assert.Collection(
            database.Commands.Texts,
            page => Assert.Matches("LIMIT", page),
            count => Assert.Matches("(?i)count", count)
        );
    }

    private static IReadOnlyList<string> Sql<T>(Provider provider, string rules, params Actor[] users)
        where T : class
    {
        using var database = TestDatabase.Create(provider);
        using var db = new HazardContext(database.Options<HazardContext>());
        db.Database.EnsureCreated();
        var policy = HazardPolicy.Load($"resource {typeof(T).Name} {{ {rules} }}");
        return database.Commands.During(() =>
            Array.ForEach(users, user => db.Set<T>().Permitted(policy.For(user), "read").Load())
        );
    }
}
