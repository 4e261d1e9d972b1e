using Charter.Benchmarks.Data;
using Charter.Benchmarks.Measuring;
using Microsoft.EntityFrameworkCore;

namespace Charter.Benchmarks.Planning;

/// <summary>1,000,000 sheets that a user reads as their owner, by a share, or by a seat in their folder.</summary>
internal static class AlternativesSuite
{
    private const int Sheets = 1_000_000;
    private const int Folders = 10_000;
    private const int Users = 10_000;
    private const int SeesHalf = 0;
    private const int SeesFew = 7;

    private const string Shared = """SELECT "SheetId" FROM "SheetShare" WHERE "UserId" = {0}""";
    private const string Seated = """SELECT "FolderId" FROM "FolderSeat" WHERE "UserId" = {0}""";

    /// <summary>The forms that a tuner would try, beside plain LINQ.</summary>
    private static readonly string[] TunedForms =
    [
        $$""" "OwnerId" = {0} OR "Id" = ANY(ARRAY({{Shared}})) OR "FolderId" = ANY(ARRAY({{Seated}}))""",
        $$""" "OwnerId" = {0} OR "Id" IN ({{Shared}}) OR "FolderId" IN ({{Seated}})""",
        $$"""
            "Id" IN (SELECT "Id" FROM "Sheets" WHERE "OwnerId" = {0} UNION ALL {{Shared}}
                     UNION ALL SELECT "Id" FROM "Sheets" WHERE "FolderId" IN ({{Seated}}))
            """,
    ];

    private static readonly (string Name, Func<IQueryable<Sheet>, int[]> Ask)[] Queries =
    [
        ("count", sheets => [sheets.Count()]),
        ("newest 50", Newest),
        ("by key", sheets => Ids(sheets.Where(sheet => sheet.Id == 500_007))),
        ("one folder", sheets => Ids(sheets.Where(sheet => sheet.FolderId == 22).OrderBy(sheet => sheet.Id))),
    ];

    private static readonly Policy<Reader> Policy = Charter
        .Policy.For<Reader>(reader => reader.Roles)
        .AddText(
            """
            resource Sheet {
              allow read if OwnerId == user.Id
              allow read if Shares.any(s => s.UserId == user.Id)
              allow read if Folder.Seats.any(s => s.UserId == user.Id)
            }
            """
        )
        .Build();

    private delegate IQueryable<Sheet> Filter(Drive db, int user);

    public static async Task Run(Results results)
    {
        using var server = new DriveServer(Fill);
        var plain = server.Pool<Drive>();
        var withCharter = server.Pool<Drive>(Policy);

        async Task<Pair> Compare(int user, Func<IQueryable<Sheet>, int[]> ask, Filter baseline)
        {
            int[] Charter() => Ask(withCharter, Permitted, user, ask);
            int[] Baseline() => Ask(plain, baseline, user, ask);
            Results.Agree("Sheets", Baseline(), Charter());
            return await Pair.Alternate(
                Pair.Timed(1, _ => Charter()),
                Pair.Timed(1, _ => Baseline()),
                TimeSpan.FromSeconds(2),
                TimeSpan.FromSeconds(2)
            );
        }

        Filter BestForm(int user, Func<IQueryable<Sheet>, int[]> ask) =>
            TunedForms.Select(Tuned).Append(PlainLinq).MinBy(form => BestTime(() => Ask(plain, form, user, ask)))!;

        results.AtMost(
            "Page and count, sees few, against its best form",
            await Compare(SeesFew, PageAndCount, BestForm(SeesFew, PageAndCount)),
            1.5
        );
        results.Faster(
            "Page and count, sees few, against plain LINQ",
            await Compare(SeesFew, PageAndCount, PlainLinq),
            50
        );
        results.AtMost(
            "Page and count, sees half, against plain LINQ",
            await Compare(SeesHalf, PageAndCount, PlainLinq),
            1.2
        );

        List<double> ratios = [];
        foreach (var (who, user) in new[] { ("few", SeesFew), ("half", SeesHalf) })
        {
            foreach (var (name, ask) in Queries)
            {
                var pair = await Compare(user, ask, BestForm(user, ask));
                ratios.Add(pair.Ratio);
                results.Add(
                    $"Sees {who}, {name}, against its best form",
                    Results.Time(pair.Charter),
                    Results.Time(pair.Baseline),
                    $"{pair.Ratio:F2}×",
                    "",
                    met: true
                );
            }
        }

        var mean = Math.Exp(ratios.Average(Math.Log));
        results.Add("Geometric mean of the eight", "", "", $"{mean:F2}×", "≤ 2×", mean <= 2);
    }

    /// <summary>
    /// A user owns 100 sheets, has 10 shared with them, and has seats in three folders of 100. One has 5,000 seats.
    /// </summary>
    private static void Fill(Drive db)
    {
        db.Insert("Folder", "Id OwnerId IsDeleted", "i + 1, 0, false", Folders);
        db.Insert(
            "Sheets",
            "Id OwnerId FolderId Title",
            $"i + 1, i * 13 % {Users}, i * 31 % 9973 + 1, 'Sheet ' || i",
            Sheets
        );
        db.Insert("SheetShare", "UserId SheetId", $"i / 10, i * 7919 % {Sheets} + 1", Users * 10);
        db.Insert("FolderSeat", "UserId FolderId", $"i / 3, i % {Folders} + 1", Users * 3);
        db.Insert("FolderSeat", "UserId FolderId", $"{SeesHalf}, i * 2 + 2", Folders / 2);
    }

    private static IQueryable<Sheet> Permitted(Drive db, int user) =>
        db.Sheets.Permitted(db.ActAs(new Reader(user, [])), "read");

    private static IQueryable<Sheet> PlainLinq(Drive db, int user) =>
        db.Sheets.Where(sheet =>
            sheet.OwnerId == user
            || sheet.Shares.Any(share => share.UserId == user)
            || db.Set<FolderSeat>().Any(seat => seat.FolderId == sheet.FolderId && seat.UserId == user)
        );

    private static Filter Tuned(string test)
    {
        var sql = """SELECT * FROM "Sheets" WHERE """ + test;
        return (db, user) => db.Sheets.FromSqlRaw(sql, user);
    }

    private static int[] Ask(Func<Drive> lease, Filter filter, int user, Func<IQueryable<Sheet>, int[]> ask)
    {
        using var db = lease();
        return ask(filter(db, user));
    }

    private static double BestTime(Action run) =>
        Enumerable.Range(0, 4).Min(round => Pair.Timed(1, _ => run())(round).Result);

    private static int[] Ids(IQueryable<Sheet> sheets) => [.. sheets.ToList().Select(sheet => sheet.Id)];

    private static int[] Newest(IQueryable<Sheet> sheets) => Ids(sheets.OrderByDescending(sheet => sheet.Id).Take(50));

    private static int[] PageAndCount(IQueryable<Sheet> sheets) => [sheets.Count(), .. Newest(sheets)];
}
