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
        using var guarded = new Instance(SiteKind.OneGuard, stage.Database, stage.PolicyFile);
        using var plain = new Instance(SiteKind.HandWritten, stage.Database, stage.PolicyFile);
        var world = stage.World;
        async Task<int> Status(Instance site, Note note, Visitor user)
        {
            using var response = await site.Send(HttpMethod.Get, $"/notes/{note.Id}", user);
            return (int)response.StatusCode;
        }

        foreach (var note in world.Notes.Take(100))
        {
            var user = world.Users[(note.OwnerId - (note.Id % 2)) % world.Users.Count];
            Results.Agree("The endpoint's status", [await Status(plain, note, user)], [await Status(guarded, note, user)]);
        }

        var allowed = world.Notes.Select(note => (Note: note, User: world.Users[note.OwnerId - 1])).Where(request => World.MayUpdate(request.User, request.Note)).ToList();
        Func<int, Task<double>> Burst(Instance site) => async _ =>
        {
            var start = Stopwatch.GetTimestamp();
            await Task.WhenAll(Enumerable.Range(0, Clients).Select(async client =>
            {
                for (var i = 0; i < RequestsPerClient; i++)
                {
                    var (note, user) = allowed[((client * RequestsPerClient) + i) % allowed.Count];
                    Results.Agree("The endpoint's status", [200], [await Status(site, note, user)]);
                }
            }));
            return Stopwatch.GetElapsedTime(start).TotalNanoseconds / (Clients * RequestsPerClient);
        };

        var pair = await Pair.Alternate(Burst(guarded), Burst(plain), TimeSpan.FromSeconds(40), TimeSpan.FromSeconds(25));
        results.Add("Guarded endpoint, requests a second", $"{1e9 / pair.Charter:N0}", $"{1e9 / pair.Baseline:N0}", $"{1 / pair.Ratio:F2}×", "≥ 0.95×", 1 / pair.Ratio >= 0.95);
    }

    public static async Task Load(Results results)
    {
        var report = await LoadRun.Run(requests: 200_000, limit: TimeSpan.FromMinutes(20));
        Console.WriteLine(report);
        results.Add($"Wrong responses among {report.Requests:N0}, with reloads and an outage", $"{report[Outcome.Wrong]}", "", "", "0", report[Outcome.Wrong] == 0);
    }
}
