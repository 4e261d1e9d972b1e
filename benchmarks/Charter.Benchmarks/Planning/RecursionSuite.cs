using Charter.Benchmarks.Data;
using Charter.Benchmarks.Measuring;
using Microsoft.EntityFrameworkCore;

namespace Charter.Benchmarks.Planning;

/// <summary>100,000 sheets in 10,000 folders five deep, which are shared with 1,000 teams three deep.</summary>
internal static class RecursionSuite
{
    private const int Sheets = 100_000;
    private const int Folders = 10_000;
    private const int Teams = 1_000;
    private const int Users = 1_000;

    private const string TeamsOfUser = """
        teams(id) AS (
          SELECT "TeamId" FROM "TeamMember" WHERE "UserId" = {0}
          UNION SELECT t."TeamId" FROM "Team" t JOIN teams ON t."Id" = teams.id WHERE t."TeamId" IS NOT NULL)
        """;

    public static async Task Run(Results results)
    {
        using var server = new DriveServer(Fill);
        await Run<Drive>(results, server, "", "TRUE");
        await Run<SoftDeletingDrive>(results, server, ", soft delete", """NOT f."IsDeleted" """);
    }

    private static async Task Run<T>(Results results, DriveServer server, string label, string isShown)
        where T : Drive
    {
        var plain = server.Pool<T>();
        var (count, walk) = (CountSql(isShown), WalkSql(isShown));
        foreach (var bound in new[] { "up to 8", "up to 32", "" })
        {
            var withCharter = server.Pool<T>(PolicyWith(bound));
            var name = (bound is "" ? "no bound" : $"`{bound}`") + label;

            int Count(int i)
            {
                using var db = withCharter();
                return db.Sheets.Permitted(db.ActAs(new Reader(i % Users, [])), "read").Count();
            }

            int CountByHand(int i)
            {
                using var db = plain();
                return db.Database.SqlQueryRaw<int>(count, i % Users).AsEnumerable().Single();
            }

            int Can(int i)
            {
                using var db = withCharter();
                var access = db.ActAs(new Reader(i % Users, []));
                return access.Can("read", db.Attach(SheetNumber(i)).Entity) ? 1 : 0;
            }

            int CanByHand(int i)
            {
                using var db = plain();
                return db
                    .Database.SqlQueryRaw<int>(walk, i % Users, db.Attach(SheetNumber(i)).Entity.FolderId)
                    .AsEnumerable()
                    .Single();
            }

            results.AtMost($"Count, {name}", await Compare(Count, CountByHand, agreeOn: 10), 3);
            results.AtMost($"One `Can`, {name}", await Compare(Can, CanByHand, agreeOn: 300), 3);
        }
    }

    private static Task<Pair> Compare(Func<int, int> charter, Func<int, int> baseline, int agreeOn)
    {
        var expected = Enumerable.Range(0, agreeOn).Select(baseline).ToList();
        Results.Agree("Nested folders", expected, Enumerable.Range(0, agreeOn).Select(charter));
        Results.Agree("Some sheet is readable", [true], [expected.Exists(answer => answer > 0)]);
        return Pair.Alternate(
            Pair.Timed(2, i => charter(i)),
            Pair.Timed(2, i => baseline(i)),
            TimeSpan.FromSeconds(2),
            TimeSpan.FromSeconds(2)
        );
    }

    private static Policy<Reader> PolicyWith(string bound) =>
        Policy
            .For<Reader>(reader => reader.Roles)
            .AddText(
                $$"""
                resource Team {
                  relation member = Members.any(m => m.UserId == user.Id) or member of Children {{bound}}
                }
                resource Folder {
                  allow read if OwnerId == user.Id or Shares.any(s => member of s.Team) or can read Parent {{bound}}
                }
                resource Sheet { allow read if can read Folder }
                """
            )
            .Build();

    /// <summary>Two recursive queries, from the user outwards.</summary>
    private static string CountSql(string isShown) =>
        $$"""
            WITH RECURSIVE {{TeamsOfUser}},
            folders(id) AS (
              SELECT f."Id" FROM "Folder" f WHERE {{isShown}} AND (f."OwnerId" = {0}
                OR f."Id" IN (SELECT "FolderId" FROM "FolderShare" WHERE "TeamId" IN (SELECT id FROM teams)))
              UNION SELECT f."Id" FROM "Folder" f JOIN folders ON f."ParentId" = folders.id WHERE {{isShown}})
            SELECT count(*)::int AS "Value" FROM "Sheets" WHERE "FolderId" IN (SELECT id FROM folders)
            """;

    /// <summary>From one folder up to its root.</summary>
    private static string WalkSql(string isShown) =>
        $$"""
            WITH RECURSIVE {{TeamsOfUser}},
            above(id, parent, owner) AS (
              SELECT f."Id", f."ParentId", f."OwnerId" FROM "Folder" f WHERE f."Id" = {1} AND {{isShown}}
              UNION SELECT f."Id", f."ParentId", f."OwnerId" FROM "Folder" f JOIN above ON f."Id" = above.parent
                WHERE {{isShown}})
            SELECT EXISTS (SELECT 1 FROM above WHERE owner = {0} OR EXISTS (
              SELECT 1 FROM "FolderShare" WHERE "FolderId" = above.id AND "TeamId" IN (SELECT id FROM teams))
            )::int AS "Value"
            """;

    private static Sheet SheetNumber(int i) =>
        new() { Id = (i % Sheets) + 1, FolderId = (i % Sheets * 31 % Folders) + 1 };

    /// <summary>
    /// Ten folders and ten teams are roots. A folder has six children and a team ten. One folder in 50 is deleted.
    /// </summary>
    private static void Fill(Drive db)
    {
        db.Insert(
            "Folder",
            "Id OwnerId ParentId IsDeleted",
            $"i + 1, i * 13 % {Users}, CASE WHEN i >= 10 THEN (i - 10) / 6 + 1 END, i % 50 = 49",
            Folders
        );
        db.Insert("Team", "Id TeamId", "i + 1, CASE WHEN i >= 10 THEN i / 10 END", Teams);
        db.Insert("TeamMember", "UserId TeamId", $"i / 3, i * 337 % {Teams} + 1", Users * 3);
        db.Insert("FolderShare", "TeamId FolderId", $"i % {Teams} + 1, i * 37 % {Folders} + 1", 2_000);
        db.Insert("Sheets", "Id OwnerId FolderId Title", $"i + 1, 0, i * 31 % {Folders} + 1, 'Sheet ' || i", Sheets);
    }
}
