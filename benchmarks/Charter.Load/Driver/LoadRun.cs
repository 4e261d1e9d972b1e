using System.Net;
using Charter.Load.Site;

namespace Charter.Load.Driver;

/// <summary>
/// Many users at once on two instances with one database, while the policy is replaced and the database is stopped
/// once. Every response is compared with what its user may see.
/// </summary>
internal sealed class LoadRun(Stage stage, Instance[] instances, int requests)
{
    private const int Clients = 24;
    private const int RequestsInOutage = 100;

    private readonly LoadReport _report = new();

    /// <summary>
    /// Odd while the database is down. A request that sees one odd value throughout ran wholly in the outage.
    /// </summary>
    private int _epoch;

    public static async Task<LoadReport> Run(int requests, TimeSpan limit)
    {
        using var stage = new Stage();
        using var first = new Instance(stage.Database, stage.PolicyFile, SiteKind.Guarded);
        using var second = new Instance(stage.Database, stage.PolicyFile, SiteKind.Guarded);
        using var stop = new CancellationTokenSource(limit);
        return await new LoadRun(stage, [first, second], requests).Run(stop);
    }

    private int Answered => _report.Requests - _report[Outcome.Failed];

    private async Task<LoadReport> Run(CancellationTokenSource stop)
    {
        var clients = Task.WhenAll(
            Enumerable.Range(0, Clients).Select(seed => Task.Run(() => Client(new Random(seed), stop.Token)))
        );
        var deployments = Deploy(stop.Token);
        try
        {
            await Until(
                () => Answered >= requests / 2 && _report[Outcome.AllowedWide] > 0 && _report.BrokenReloads > 0,
                clients,
                stop.Token
            );
            await Task.Run(stage.Cluster.Stop);
            Interlocked.Increment(ref _epoch);
            var failed = _report[Outcome.Failed];
            await Until(() => _report[Outcome.Failed] >= failed + RequestsInOutage, clients, stop.Token);
            Interlocked.Increment(ref _epoch);
            await Task.Run(stage.Cluster.Start);

            var before = Answered;
            await Until(() => Answered >= Math.Max(requests, before + (requests / 4)), clients, stop.Token);
            _report.AnsweredAfterOutage = Answered - before;
        }
        finally
        {
            await stop.CancelAsync();
            await Task.WhenAll(clients, deployments);
        }

        foreach (var id in stage.World.WronglyEdited(stage.Database))
        {
            _report.Wrong($"Note {id} was saved by a user who may not.");
        }
        return _report;
    }

    private async Task Until(Func<bool> done, Task clients, CancellationToken stop)
    {
        while (!done())
        {
            await Task.Delay(20, CancellationToken.None);
            if (stop.IsCancellationRequested || clients.IsCompleted)
            {
                throw new TimeoutException($"The run did not finish in its time. {_report}");
            }
        }
    }

    private async Task Deploy(CancellationToken stop)
    {
        string[] policies = [World.Wide, World.Broken, World.Narrow, World.Broken];
        for (var turn = 0; !stop.IsCancellationRequested; turn++)
        {
            await Task.Delay(700, CancellationToken.None);
            stage.Deploy(policies[turn % policies.Length]);
            _report.Reloads = (turn / 2) + 1;
            _report.BrokenReloads = (turn + 1) / 2;
        }
    }

    private async Task Client(Random random, CancellationToken stop)
    {
        var world = stage.World;
        while (!stop.IsCancellationRequested)
        {
            // A third of the requests come from the note's owner, and a third from another user of its tenant.
            var note = world.Notes[random.Next(world.Notes.Count)];
            var user = random.Next(3) switch
            {
                0 => world.Users[note.OwnerId - 1],
                1 => world.Users[(note.OwnerId + 19) % world.Users.Count],
                _ => world.Users[random.Next(world.Users.Count)],
            };
            var (method, path) = random.Next(5) switch
            {
                0 => (HttpMethod.Put, $"/notes/{note.Id}"),
                1 or 2 => (HttpMethod.Get, "/notes"),
                _ => (HttpMethod.Get, $"/notes/{note.Id}"),
            };
            var epoch = Volatile.Read(ref _epoch);
            using var response = await instances[random.Next(instances.Length)]
                .Send(SiteKind.Guarded, method, path, user);
            var outcome = await Judge(response, method, path == "/notes" ? null : note, user);
            var inOutage = epoch % 2 == 1 && epoch == Volatile.Read(ref _epoch);
            if (
                outcome == Outcome.Wrong
                || (inOutage && response.IsSuccessStatusCode)
                || (outcome == Outcome.Failed && Answered < requests / 2)
            )
            {
                _report.Wrong(
                    $"{method} {path} as {user} gave {(int)response.StatusCode} "
                        + $"{await response.Content.ReadAsStringAsync(CancellationToken.None)}"
                );
                continue;
            }

            _report.Count(outcome);
            await Task.Delay(outcome == Outcome.Failed ? 50 : 0, CancellationToken.None);
        }
    }

    private async Task<Outcome> Judge(HttpResponseMessage response, HttpMethod method, Note? note, Visitor user)
    {
        switch (response.StatusCode)
        {
            case HttpStatusCode.InternalServerError:
                return Outcome.Failed;
            case HttpStatusCode.NoContent:
                return World.MayUpdate(user, note!) ? Outcome.Saved : Outcome.Wrong;
            case HttpStatusCode.OK when await response.Content.ReadFromJsonAsync<Listing>() is { } listing:
                var expected = (note is null ? stage.World.Notes : [note])
                    .Where(candidate => World.MayRead(user, candidate, listing.Wide))
                    .Select(candidate => candidate.Id);
                var allowed = listing.Wide ? Outcome.AllowedWide : Outcome.AllowedNarrow;
                return listing.Ids.SequenceEqual(expected) ? allowed : Outcome.Wrong;
            case HttpStatusCode.Forbidden or HttpStatusCode.NotFound when note is not null:
                // A refusal does not say which policy made it, so it is right if the narrower one would.
                return (method == HttpMethod.Put ? World.MayUpdate(user, note) : World.MayRead(user, note, wide: false))
                    ? Outcome.Wrong
                    : Outcome.Refused;
            default:
                return Outcome.Wrong;
        }
    }
}
