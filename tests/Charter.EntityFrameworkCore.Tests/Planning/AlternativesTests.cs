using Charter.EntityFrameworkCore.Tests.Mappings;

namespace Charter.EntityFrameworkCore.Tests.Planning;

/// <summary>
/// Rows that are granted in several ways are found from the user, and are the rows that the rules give.
/// </summary>
public class AlternativesTests
{
    private const string ThreeWays = """
        resource Paper {
          allow read if OwnerId == user.Id
          allow read if user in Readers
          allow read if Bin.Grants.any(g => user in g.Crew.Members)
        }
        """;

    [DatabaseTheory]
    public void Each_form_gives_the_rows_of_the_rules(Provider provider, bool softDeletes)
    {
        using var site = Archive.Open(
            provider,
            ThreeWays
                + """
                resource Paper {
                  allow update if OwnerId == user.Id or Bin.OwnerId == user.Id or Bin.Parent.OwnerId == user.Id
                  allow delete if OwnerId == user.Id or user.Crews.any(c => c.Id == BinId)
                }
                """,
            softDeletes
        );
        var archive = new Archive(seed: 3);
        archive.StoreIn(site);
        Bin? Shown(Bin? bin) => softDeletes && bin is { Deleted: true } ? null : bin;

        foreach (var me in archive.Staffers)
        {
            void AssertAllows(string privilege, Func<Paper, bool> other) =>
                site.AssertAllows<Paper>(
                    new Staffer { Id = me.Id },
                    privilege,
                    [.. archive.Papers.Where(paper => paper.OwnerId == me.Id || other(paper)).Select(paper => paper.Id)]
                );

            AssertAllows("read", paper =>
                paper.Readers.Contains(me)
                || Shown(paper.Bin)?.Grants.Exists(grant => grant.Crew.Members.Contains(me)) == true
            );
            AssertAllows("update", paper =>
                Shown(paper.Bin)?.OwnerId == me.Id || Shown(Shown(paper.Bin)?.Parent)?.OwnerId == me.Id
            );
            AssertAllows("delete", paper => me.Crews.Exists(crew => crew.Id == paper.BinId));
        }
    }

    [DatabaseTheory]
    public void A_list_starts_from_the_user_and_a_lookup_from_its_row(Provider provider, bool guardsReads)
    {
        using var site = Archive.Open(provider, ThreeWays, guardsReads: guardsReads);
        var db = site.As(new Staffer { Id = 4711 }, out var access);
        var papers = guardsReads ? db.Set<Paper>() : db.Set<Paper>().Permitted(access, "read");
        var set = provider == Provider.Postgres ? "= ANY (ARRAY(" : " IN (";

        site.Commands.Clear();
        Assert.Empty(papers.ToList());
        Assert.Null(papers.FirstOrDefault(paper => paper.Id == 1));

        Assert.Collection(
            site.Commands.Texts,
            list => Assert.Contains(set, list),
            lookup => Assert.DoesNotContain(set, lookup)
        );
        Assert.All(site.Commands.Texts, sql => Assert.DoesNotContain("4711", sql));
    }

    [DatabaseTheory]
    public void A_page_is_a_part_of_the_list(Provider provider)
    {
        using var site = Archive.Open(provider, ThreeWays, guardsReads: true);
        new Archive(seed: 3).StoreIn(site);
        var ids = site.As(new Staffer { Id = 2 }).Set<Paper>().OrderBy(paper => paper.Id).Select(paper => paper.Id);

        var all = ids.ToList();

        Assert.InRange(all.Count, 2, 29);
        Assert.Equal(all[1..], ids.Skip(1).Take(100));
        Assert.Equal(all[0], ids.First());
    }

    [DatabaseTheory]
    public void An_alternative_without_an_index_keeps_the_plain_form(Provider provider)
    {
        using var site = Archive.Open(
            provider,
            """resource Paper { allow read if Title == "Open" or user in Readers }"""
        );
        var db = site.As(new Staffer { Id = 1 }, out var access);

        var sql = db.Set<Paper>().Permitted(access, "read").ToQueryString();

        Assert.Contains("EXISTS", sql);
        Assert.DoesNotContain("ARRAY", sql);
    }

    [DatabaseTheory]
    public void Bulk_changes_take_the_same_rows(Provider provider)
    {
        using var site = Archive.Open(provider, ThreeWays.Replace("read", "read, update, delete"));
        new Archive(seed: 3).StoreIn(site);
        var db = site.As(new Staffer { Id = 2 }, out var access);
        var readable = db.Set<Paper>().Permitted(access, "read").Count();

        Assert.InRange(readable, 1, 29);
        Assert.Equal(readable, db.Set<Paper>().ExecuteUpdate(set => set.SetProperty(paper => paper.Title, "Mine")));
        Assert.Equal(readable, db.Set<Paper>().ExecuteDelete());
    }

    [DatabaseTheory]
    public void Subqueries_that_nest_under_alternatives_are_planned_once(Provider provider)
    {
        var nested = Enumerable
            .Range(1, 5)
            .Reverse()
            .Aggregate("b5.Locked", (inner, level) =>
                $"{(level == 1 ? "" : $"b{level - 1}.")}Children.any(b{level} => b{level}.OwnerId == user.Id or {inner})"
            );
        using var site = Archive.Open(provider, $"resource Bin {{ allow read if Locked or {nested} }}");
        var archive = new Archive(seed: 3);
        archive.StoreIn(site);
        bool Below(Bin bin, int level) =>
            bin.Children.Exists(child => child.OwnerId == 1 || (level == 5 ? child.Locked : Below(child, level + 1)));

        site.AssertAllows<Bin>(
            new Staffer { Id = 1 },
            "read",
            [.. archive.Bins.Where(bin => bin.Locked || Below(bin, 1)).Select(bin => bin.Id)]
        );

        Assert.Equal(provider == Provider.Postgres, site.Commands.Texts.Any(sql => sql.Contains("OFFSET 0")));
    }
}
