using System.Diagnostics;
using Charter.Benchmarks.Measuring;
using Charter.Load.Driver;
using Charter.Load.Site;

namespace Charter.Benchmarks;

/// <summary>The suites that send requests to sites in processes of their own, on loopback.</summary>
internal static class HttpSuites
{
    private const int Clients = 16;
    private const int RequestsPerClient = 50;

    /// <summary>An endpoint that loads one record, guarded and with a hand-written check.</summary>
    public static async Task Endpoint(Results results)
    {
        using var stage = new Stage();

        // Apps in one process share their compiled code and collector, so the luck of a process favours none.
        using var sites = new Instance(
            stage.Database,
            stage.PolicyFile,
            SiteKind.OneGuard,
            SiteKind.HandWritten,
            SiteKind.HandTuned
        );
        var world = stage.World;
        async Task<int> Status(SiteKind site, Note note, Visitor user)
        {
            using var response = await sites.Send(site, HttpMethod.Get, $"/notes/{note.Id}", user);
            return (int)response.StatusCode;
        }

        foreach (var note in world.Notes.Take(100))
        {
            var user = world.Users[(note.OwnerId - (note.Id % 2)) % world.Users.Count];
            var status = await Status(SiteKind.OneGuard, note, user);
            Results.Agree(
                "The endpoint's status",
                [await Status(SiteKind.HandWritten, note, user), await Status(SiteKind.HandTuned, note, user)],
                [status, status]
            );
        }

        var allowed = world
            .Notes.Select(note => (Note: note, User: world.Users[note.OwnerId - 1]))
            .Where(request => World.MayUpdate(request.User, request.Note))
            .ToList();
        Func<int, Task<double>> Burst(SiteKind site) =>
            async _ =>
            {
                var start = Stopwatch.GetTimestamp();
                await Task.WhenAll(
                    Enumerable
                        .Range(0, Clients)
                        .Select(async client =>
                        {
                            for (var i = 0; i < RequestsPerClient; i++)
                            {
                                var (note, user) = allowed[((client * RequestsPerClient) + i) % allowed.Count];
                                Results.Agree("The endpoint's status", [200], [await Status(site, note, user)]);
                            }
                        })
                );
                return Stopwatch.GetElapsedTime(start).TotalNanoseconds / (Clients * RequestsPerClient);
            };

        foreach (
            var (baseline, loads) in new[]
            {
                (SiteKind.HandWritten, "`FindAsync`"),
                (SiteKind.HandTuned, "a compiled query"),
            }
        )
        {
            var pair = await Pair.Alternate(
                Burst(SiteKind.OneGuard),
                Burst(baseline),
                TimeSpan.FromSeconds(20),
                TimeSpan.FromSeconds(25)
            );
            results.Add(
                $"Guarded endpoint, requests a second, against {loads} and a check",
                $"{1e9 / pair.Charter:N0}",
                $"{1e9 / pair.Baseline:N0}",
                $"{1 / pair.Ratio:F2}×",
                "≥ 0.95×",
                1 / pair.Ratio >= 0.95
            );
        }
    }

    public static async Task Load(Results results)
    {
        var report = await LoadRun.Run(requests: 200_000, limit: TimeSpan.FromMinutes(20));
        Console.WriteLine(report);
        results.Add(
            $"Wrong responses among {report.Requests:N0}, with reloads and an outage",
            $"{report[Outcome.Wrong]}",
            "",
            "",
            "0",
            report[Outcome.Wrong] == 0
        );
    }
}
