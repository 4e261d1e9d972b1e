using System.Net.WebSockets;
using System.Text;
using System.Text.Json;
using Charter.TestSupport.Databases;
using Microsoft.AspNetCore.SignalR;
using Microsoft.AspNetCore.TestHost;
using Microsoft.EntityFrameworkCore;
using static Charter.AspNetCore.Tests.Support.World;

namespace Charter.AspNetCore.Tests.Database;

public sealed class HubTests : IDisposable
{
    private const char EndOfMessage = '\u001e';

    private readonly TestDatabase _database = School.Create(Provider.Sqlite);

    [Theory]
    [MemberData(nameof(BindingTests.Registrations), MemberType = typeof(BindingTests))]
    public async Task A_method_acts_for_its_caller_under_the_latest_policy_whether_or_not_it_says_so(
        Registration registration
    )
    {
        await using var app = await Start(registration);
        using var ann = await Connect(app, Ann);
        using var bob = await Connect(app, Bob);

        Assert.Equal(
            ["ann", "bob"],
            [await Call(ann, nameof(NotesHub.AsCaller)), await Call(bob, nameof(NotesHub.AsCaller))]
        );
        Assert.Equal("ann", await Call(ann, nameof(NotesHub.Read)));

        await File.AppendAllTextAsync(app.PolicyFile, "\nrole member { allow read on Note if EditorId == user.Id }\n");
        await Eventually.True(async () => await Call(ann, nameof(NotesHub.AsCaller)) == "ann bob");
        Assert.Equal("bob", await Call(bob, nameof(NotesHub.AsCaller)));
    }

    public void Dispose() => _database.Dispose();

    private static async Task<WebSocket> Connect(TestApp app, string user)
    {
        var client = (
            (TestServer)app.Provider.GetRequiredService<Microsoft.AspNetCore.Hosting.Server.IServer>()
        ).CreateWebSocketClient();
        client.ConfigureRequest = request => request.Headers[HeaderScheme.Name] = user;
        var socket = await client.ConnectAsync(new Uri(app.Client.BaseAddress!, "notes"), default);
        await Send(socket, new { protocol = "json", version = 1 });
        Assert.Equal("{}", (await Receive(socket)).GetRawText());
        return socket;
    }

    /// <summary>The method's result, or its error.</summary>
    private static async Task<string> Call(WebSocket socket, string method)
    {
        await Send(
            socket,
            new
            {
                type = 1,
                invocationId = "1",
                target = method,
                arguments = Array.Empty<object>(),
            }
        );
        while (true)
        {
            var message = await Receive(socket);
            if (message.TryGetProperty("result", out var answer) || message.TryGetProperty("error", out answer))
            {
                return answer.ToString();
            }
        }
    }

    private static Task Send(WebSocket socket, object message) =>
        socket.SendAsync(
            Encoding.UTF8.GetBytes(JsonSerializer.Serialize(message) + EndOfMessage),
            WebSocketMessageType.Text,
            endOfMessage: true,
            default
        );

    private static async Task<JsonElement> Receive(WebSocket socket)
    {
        using var limit = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        var (bytes, next) = (new List<byte>(), new byte[1]);
        while ((await socket.ReceiveAsync(next, limit.Token)).Count == 1 && next[0] != EndOfMessage)
        {
            bytes.Add(next[0]);
        }

        return JsonSerializer.Deserialize<JsonElement>([.. bytes]);
    }

    private Task<TestApp> Start(Registration registration) =>
        new TestApp
        {
            Policy = School.Policy,
            Options = options => options.ReloadInterval = TimeSpan.FromMilliseconds(20),
            Charter = services => services.AddCharter("app.charter"),
            Services = services =>
            {
                services.AddSignalR(options => options.EnableDetailedErrors = true);
                School.Register(services, _database, registration);
            },
        }.Start(app => app.MapHub<NotesHub>("/notes").RequireAuthorization());

    public sealed class NotesHub(IServiceProvider services) : Hub
    {
        public async Task<string> AsCaller()
        {
            await services.ActAsAsync(Context.User!);
            return await Read();
        }

        public async Task<string> Read()
        {
            await using var made = services.GetService<IDbContextFactory<School>>()?.CreateDbContext();
            var db = made ?? services.GetRequiredService<School>();
            return string.Join(' ', await db.Notes.Select(note => note.Text).OrderBy(text => text).ToListAsync());
        }
    }
}
