using System.Text.RegularExpressions;
using Charter.TestSupport.Databases;
using Charter.TestSupport.RandomPolicies.Generation;
using Charter.TestSupport.RandomPolicies.Model;
using Microsoft.EntityFrameworkCore;

namespace Charter.Tests.RandomPolicies;

public class GeneratorTests
{
    private static readonly Lazy<string> Sample = new(() =>
        string.Concat(Enumerable.Range(0, 40).Select(PolicyGenerator.Generate))
    );

    [Fact]
    public void A_seed_gives_one_policy()
    {
        Assert.Equal(PolicyGenerator.Generate(7).ToString(), PolicyGenerator.Generate(7).ToString());
        Assert.NotEqual(PolicyGenerator.Generate(7).ToString(), PolicyGenerator.Generate(8).ToString());
    }

    [Fact]
    public void The_first_policies_use_the_whole_language()
    {
        string[] features =
        [
            "default role",
            "  includes ",
            @"privilege \w+ on \w+ includes",
            "allow everything",
            "deny everything",
            @"resource \*",
            @" on \*",
            "on Folder, Doc",
            "on IOwned",
            "on Memo",
            @"update\(",
            @"create\(",
            " then ",
            "signed_in",
            @"can \w+ this",
            @"can \w+ Docs",
            @"can \w+ user",
            @"can \w+ v0",
            @"can \w+ Parent up to",
            @" of \w+ up to",
            @"\.any\(\)",
            @"\.all\(v1",
            @"user\.Teams\.a",
            @"in user\.Numbers",
            @"user\.Seniority",
            " not in ",
            " <= ",
            " > ",
            "!= null",
            @"null\]",
            @"now [+-] \d",
            "today",
            @"Secrecy\.",
            "\"Medium\"",
            "\"a1b2c3d4",
            @"10\.25",
            "5000000000",
            "Owner == user",
            " starts with ",
            " ends with ",
            " contains ",
            @"[+-] [\w.]*Lifetime",
            @"request\.",
            @" is Memo s\d and",
            " is IReviewed",
            @"related\d\(p0: \w+, p1",
            @"related\d\([^p].*\) of ",
            "on DocCover",
        ];

        Assert.DoesNotContain(features, feature => !Regex.IsMatch(Sample.Value, feature));
    }

    [DatabaseTheory]
    public void The_random_rows_are_stored_whole(Provider provider)
    {
        var world = new RandomWorld(0);
        using var database = TestDatabase.Create(provider);
        using var db = new RandomContext(database.Options<RandomContext>());
        db.Seed(world);

        Assert.Equal(
            world
                .Rows.OfType<Folder>()
                .Select(folder => (folder.ParentId, folder.Grade, folder.Members.Count, folder.Docs.Count)),
            db.Set<Folder>()
                .OrderBy(folder => folder.Id)
                .Include(folder => folder.Members)
                .Include(folder => folder.Docs)
                .AsEnumerable()
                .Select(folder => (folder.ParentId, folder.Grade, folder.Members.Count, folder.Docs.Count))
        );
        Assert.Equal(
            world.Rows.OfType<Team>().Select(team => team.People.Count),
            db.Set<Team>().OrderBy(team => team.Id).Select(team => team.People.Count)
        );
    }
}
