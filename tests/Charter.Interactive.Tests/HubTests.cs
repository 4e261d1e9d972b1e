using System.Security.Claims;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http.Connections;
using Microsoft.AspNetCore.SignalR;
using Microsoft.AspNetCore.SignalR.Client;
using static Charter.Interactive.Tests.Support.Desk;

namespace Charter.Interactive.Tests;

public class HubTests
{
    private const string Denied = "Access denied.";

    [Theory]
    [InlineData(1, HttpTransportType.WebSockets)]
    [InlineData(2, HttpTransportType.WebSockets)]
    [InlineData(2, HttpTransportType.ServerSentEvents)]
    [InlineData(2, HttpTransportType.LongPolling)]
    public async Task A_guard_checks_the_records_that_a_call_names(int edition, HttpTransportType transport)
    {
        await using var site = await Start<TicketsHub>(edition);
        await using var ann = await Connect(site, Ann, transport);

        Assert.Equal("one", await Call(ann, "Show", 1));
        Assert.Equal("four", await Call(ann, "Show", 4));
        Assert.Equal(Denied, await Call(ann, "Show", 2));
        Assert.Equal("Not found.", await Call(ann, "Show", 99));
        Assert.Equal("renamed", await Call(ann, "Rename", new Renaming(1, "renamed")));
        Assert.Equal(Denied, await Call(ann, "Rename", new Renaming(4, "stolen")));
        Assert.Equal("renamed three", await Call(ann, "Several", new List<int> { 1, 3 }));
        Assert.Equal(Denied, await Call(ann, "Several", new List<int> { 1, 2 }));
        Assert.Equal(Denied, await Call(ann, "Report"));
        Assert.Equal("ann", await Call(ann, "Notes"));
        Assert.Contains("(TicketsHub.Show)", site.Log["Refused"][0].Message);
        Assert.Contains(site.Log["Hazard"], entry => entry.Message.Contains("(TicketsHub.Notes) has no guard"));
    }

    [Fact]
    public async Task The_other_guards_hold_for_the_length_of_a_call()
    {
        await using var site = await Start<TicketsHub>();
        await using var ann = await Connect(site, Ann);

        Assert.Equal(["one", Denied], [await Call(ann, "Search", "one"), await Call(ann, "Search", "two")]);
        Assert.Equal(["opened", Denied], [await Call(ann, "Open", 1), await Call(ann, "Open", 2)]);
        Assert.Equal(["merged", Denied], [await Call(ann, "Merge", 1, 3), await Call(ann, "Merge", 1, 2)]);
        Assert.Equal(["demanded", Denied], [await Call(ann, "Demand", 1), await Call(ann, "Demand", 2)]);
        Assert.Equal("one", (await ann.InvokeAsync<Ticket>("Named", "one")).Title);
        Assert.Equal(Denied, await Call(ann, "Named", "two"));
    }

    [Fact]
    public async Task Each_call_acts_for_its_connections_user_under_the_current_policy()
    {
        await using var site = await Start<TicketsHub>();
        await using var ann = await Connect(site, Ann);
        await using var bob = await Connect(site, Bob);

        Assert.Equal(["ann", "bob"], await Task.WhenAll(Call(ann, "Notes"), Call(bob, "Notes")));
        Assert.Equal(["bob", "bob"], await bob.StreamAsync<string>("Stream").ToListAsync());

        await site.Reload("role member { allow read on Note  deny read on Ticket }");
        Assert.Equal(["ann bob", Denied], [await Call(ann, "Notes"), await Call(ann, "Show", 1)]);
    }

    [Fact]
    public async Task The_apps_own_user_is_found_anew_for_each_call()
    {
        string[] roles = ["member"];
        await using var site = await Start<TicketsHub>(charter: services =>
            services.AddCharter<Person>("app.charter", Find, person => person.Roles)
        );
        await using var ann = await Connect(site, Ann);

        Assert.Equal("one", await Call(ann, "Show", 1));
        roles = [];
        Assert.Equal(Denied, await Call(ann, "Show", 1));

        async Task<Person?> Find(ClaimsPrincipal principal, IServiceProvider services)
        {
            await Task.Yield();
            var first = await services.GetRequiredService<Desk>().Tickets.SingleAsync(ticket => ticket.Id == 1);
            return new Person(first.OwnerId, roles);
        }
    }

    [Theory]
    [InlineData(1, "two")]
    [InlineData(2, Denied)]
    public async Task A_guard_on_the_class_reaches_each_method_in_edition_2(int edition, string answer)
    {
        await using var site = await Start<ClassHub>(edition);
        await using var ann = await Connect(site, Ann);

        Assert.Equal(["one", answer], [await Call(ann, "Show", 1), await Call(ann, "Show", 2)]);
        Assert.Equal("pong", await Call(ann, "Ping"));
        Assert.Equal(edition == 1 ? 1 : 0, site.Warnings("CHR1202"));
        await Assert.ThrowsAsync<HttpRequestException>(() => Connect(site, "5 stranger"));
    }

    [Fact]
    public async Task A_key_in_the_hubs_route_is_checked_for_each_call_and_outranks_an_argument()
    {
        await using var site = await new Site { Services = services => services.AddSignalR() }.Start(app =>
            app.MapHub<ClassHub>("/tickets/{id}")
        );
        await using var ann = await Connect(site, Ann, path: "tickets/1");

        await Assert.ThrowsAsync<HttpRequestException>(() => Connect(site, Ann, path: "tickets/2"));
        Assert.Equal("one", await Call(ann, "Show", 2));
        await site.AsNobody(db => db.Tickets.ExecuteUpdateAsync(set => set.SetProperty(ticket => ticket.OwnerId, 2)));
        Assert.Equal(Denied, await Call(ann, "Show", 1));
    }

    [Fact]
    public async Task A_method_can_still_say_whom_it_acts_for()
    {
        await using var site = await Start<ActingHub>(edition: 1);
        await using var ann = await Connect(site, Ann);

        Assert.Equal("ann", await Call(ann, "AsCaller"));
        Assert.Equal("ann bob", await Call(ann, "AsNobody"));
        Assert.Equal("ann bob", await Call(ann, "WithOwnContext"));
    }

    [Fact]
    public async Task A_guard_that_cannot_check_what_the_method_acts_on_stops_the_app()
    {
        var message = await new Site { Services = services => services.AddSignalR() }.Failure(app =>
            app.MapHub<FaultyHub>("/hub")
        );

        Assert.Matches(@"FaultyHub.Compare\): CHR1101.*otherTicketId", message);
        Assert.Matches(@"FaultyHub.Close\): CHR1102", message);
        Assert.Matches(@"FaultyHub.All\): .*cannot follow a stream", message);
        Assert.Contains("The guard on OnConnectedAsync never runs", message);
        Assert.DoesNotContain("Waived", message);
    }

    private static Task<Site> Start<THub>(int edition = 2, Action<IServiceCollection>? charter = null)
        where THub : Hub =>
        new Site
        {
            Edition = edition,
            Charter = charter ?? (services => services.AddCharter("app.charter")),
            Services = services => services.AddSignalR(),
        }.Start(app => app.MapHub<THub>("/hub"));

    private static async Task<HubConnection> Connect(
        Site site,
        string user,
        HttpTransportType transport = HttpTransportType.WebSockets,
        string path = "hub"
    )
    {
        var connection = new HubConnectionBuilder()
            .WithUrl(new Uri(site.Address, path), transport, options => options.Headers[HeaderScheme.Name] = user)
            .Build();
        await connection.StartAsync();
        return connection;
    }

    /// <summary>The method's result, or the message that it failed with.</summary>
    private static async Task<string> Call(HubConnection connection, string method, params object[] arguments)
    {
        try
        {
            return await connection.InvokeCoreAsync<string>(method, arguments);
        }
        catch (HubException error)
        {
            return error.Message.Split("HubException: ")[^1];
        }
    }

    public sealed record Person(int Id, string[] Roles);

    public sealed record Renaming(int TicketId, string Title);

    public sealed class MergeGuard : IGuard
    {
        public async ValueTask<bool> AllowsAsync(GuardContext context) =>
            await context.Access.CanAsync("update", await context.LoadAsync<Ticket>("sourceId"))
            && await context.Access.CanAsync("update", await context.LoadAsync<Ticket>("targetId"));
    }

    [Authorize]
    public sealed class TicketsHub(Access access, Desk db, IDbContextFactory<Desk> factory) : Hub
    {
        [Guard<Ticket>("read")]
        public string Show(int id, Authorized<Ticket> ticket) => ticket.Record.Title;

        [Guard<Ticket>("update")]
        public async Task<string> Rename(Renaming renaming, Authorized<Ticket> ticket)
        {
            ticket.Record.Title = renaming.Title;
            return await db.SaveChangesAsync() == 1 ? renaming.Title : "not saved";
        }

        [Guard<Ticket>("read")]
        public string Several(int[] ids, Authorized<Ticket> tickets) =>
            string.Join(' ', tickets.Records.Select(ticket => ticket.Title));

        [Guard("read", "Reports")]
        public string Report() => "report";

        [GuardEach<Ticket>("read")]
        public async Task<string> Search(string title) => (await Named(title)).Title;

        [GuardResult<Ticket>("read")]
        public Task<Ticket> Named(string title) => db.Tickets.SingleAsync(ticket => ticket.Title == title);

        [Guard<Ticket>("create")]
        public async Task<string> Open(int owner)
        {
            db.Add(new Ticket { OwnerId = owner });
            await db.SaveChangesAsync();
            return "opened";
        }

        [GuardWith<MergeGuard>]
        public string Merge(int sourceId, int targetId) => "merged";

        public async Task<string> Demand(int id)
        {
            await access.DemandAsync("update", await db.Tickets.SingleAsync(ticket => ticket.Id == id));
            return "demanded";
        }

        public Task<string> Notes() => db.ReadNotes();

        public async IAsyncEnumerable<string> Stream()
        {
            for (var i = 0; i < 2; i++)
            {
                await using var made = await factory.CreateDbContextAsync();
                yield return await made.ReadNotes();
            }
        }

        public override async Task OnConnectedAsync() => Assert.NotEmpty(await db.ReadNotes());
    }

    [Guard<Ticket>("read")]
    public sealed class ClassHub(Desk db) : Hub
    {
        public async Task<string> Show(int id) => (await db.Tickets.SingleAsync(ticket => ticket.Id == id)).Title;

        [Unguarded]
        public string Ping() => "pong";
    }

    [Authorize]
    public sealed class ActingHub(IServiceProvider services, Desk db, Policy policy) : Hub
    {
        public async Task<string> AsCaller()
        {
            await services.ActAsAsync(Context.User!);
            return await db.ReadNotes();
        }

        public async Task<string> AsNobody()
        {
            await db.Tickets.FirstAsync(ticket => ticket.Id == 1);
            services.ActUnrestricted("test");
            return await db.ReadNotes();
        }

        public Task<string> WithOwnContext()
        {
            db.ActAs(policy.Unrestricted("test"));
            return db.ReadNotes();
        }
    }

    [Authorize]
    public sealed class FaultyHub : Hub
    {
        [Guard<Ticket>("read")]
        public void Compare(int id, int otherTicketId) { }

        [Guard<Ticket>("read"), WaiveKey("otherTicketId")]
        public void Waived(int id, int otherTicketId) { }

        [Guard<Ticket>("update")]
        public void Close(int number) { }

        [GuardEach<Ticket>("read")]
        public IAsyncEnumerable<Ticket> All(Desk db) => db.Tickets.AsAsyncEnumerable();

        [Guard("read", "Reports")]
        public override Task OnConnectedAsync() => Task.CompletedTask;
    }
}
