using System.Net.Http.Headers;
using Grpc.Core;
using Grpc.Net.Client;

namespace Charter.Guards.Tests.Frameworks;

public class GrpcTests(DeskData data) : IClassFixture<DeskData>
{
    private static readonly Metadata AsAnn = new() { { HeaderScheme.Name, Ann } };

    [Fact]
    public async Task A_guard_without_a_key_stops_edition_2_and_checks_the_type_in_edition_1()
    {
        var failure = await App(2).Failure(app => app.MapGrpcService<Keyless>());
        await using var old = await App(1).Start(app => app.MapGrpcService<Keyless>());

        Assert.Contains("""[Guard<Doc>("export", Key = "request.DocId")]""", failure);
        Assert.Contains("""[Guard<Doc>("export", Key = "request.Items.DocId")]""", failure);
        Assert.Equal("2", await Export(old, 2, AsAnn));
        Assert.Contains(old.Warnings(), warning => warning.Contains("CHR1102"));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task Key_reaches_into_the_message(int edition)
    {
        await using var app = await App(edition).Start(app => app.MapGrpcService<Keyed>());
        Metadata zipped = [.. AsAnn, new("grpc-internal-encoding-request", "gzip")];

        Assert.Equal(
            ["1", "PermissionDenied", "NotFound"],
            [await Export(app, 1, AsAnn), await Export(app, 2, AsAnn), await Export(app, 9, AsAnn)]
        );
        Assert.Equal(["1", "PermissionDenied"], [await Export(app, 1, zipped), await Export(app, 2, zipped)]);
        Assert.Equal("Unauthenticated", await Export(app, 1, []));
        Assert.Equal(["1 3", "PermissionDenied"], [await ExportMany(app, 1, 3), await ExportMany(app, 1, 2)]);
        Assert.DoesNotContain(app.Log["Undeclared"], entry => entry.Message.Contains("unimplemented"));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task A_refusal_inside_the_service_reaches_the_client_as_one(int edition)
    {
        await using var app = await App(edition).Start(app => app.MapGrpcService<Demanding>().Unguarded());

        Assert.Equal(
            ["1", "PermissionDenied", "Unauthenticated"],
            [await Export(app, 1, AsAnn), await Export(app, 2, AsAnn), await Export(app, 1, [])]
        );
        Assert.Equal("1 PermissionDenied", await ExportMany(app, 1, 2));
        Assert.Equal("Unknown", await Export(app, 9, AsAnn));
    }

    [Theory]
    [InlineData("")]
    [InlineData("0000000009" + "0801")]
    [InlineData("0000000002" + "0801" + "0000000002" + "0802")]
    [InlineData("0000000001" + "08")]
    [InlineData("0100000002" + "0801")]
    public async Task A_malformed_message_is_an_invalid_argument(string hex)
    {
        await using var app = await App(2).Start(app => app.MapGrpcService<Keyed>());
        using var request = new HttpRequestMessage(HttpMethod.Post, "/desk.Exports/Export")
        {
            Version = new Version(2, 0),
            Headers = { { HeaderScheme.Name, Ann }, { "grpc-encoding", "gzip" } },
            Content = new ByteArrayContent(Convert.FromHexString(hex))
            {
                Headers = { ContentType = new MediaTypeHeaderValue("application/grpc") },
            },
        };

        Assert.Equal(["3"], (await app.Client.SendAsync(request)).Headers.GetValues("grpc-status"));
    }

    [Fact]
    public async Task A_key_in_a_stream_of_messages_stops_the_app() =>
        Assert.Contains(
            "call DemandAsync for each message",
            await App(1).Failure(app => app.MapGrpcService<Streaming>())
        );

    private static Exports.ExportsClient Client(TestApp app) =>
        new(GrpcChannel.ForAddress(app.Client.BaseAddress!, new() { HttpClient = app.Client }));

    private static async Task<string> Export(TestApp app, int id, Metadata headers)
    {
        try
        {
            return $"{(await Client(app).ExportAsync(new() { DocId = id }, headers)).DocId}";
        }
        catch (RpcException error)
        {
            return error.StatusCode.ToString();
        }
    }

    private static async Task<string> ExportMany(TestApp app, params int[] ids)
    {
        List<object> received = [];
        using var call = Client(app)
            .ExportMany(new() { Items = { ids.Select(id => new ExportRequest { DocId = id }) } }, AsAnn);
        try
        {
            await foreach (var reply in call.ResponseStream.ReadAllAsync())
            {
                received.Add(reply.DocId);
            }
        }
        catch (RpcException error)
        {
            received.Add(error.StatusCode);
        }

        return string.Join(' ', received);
    }

    private TestApp App(int edition) => data.App(edition, services: services => services.AddGrpc());

    public class Plain : Exports.ExportsBase
    {
        public override Task<ExportReply> Export(ExportRequest request, ServerCallContext context) =>
            Task.FromResult(new ExportReply { DocId = request.DocId });

        public override async Task ExportMany(
            BatchRequest request,
            IServerStreamWriter<ExportReply> responseStream,
            ServerCallContext context
        )
        {
            foreach (var item in request.Items)
            {
                await responseStream.WriteAsync(await Export(item, context));
            }
        }
    }

    [Guard<Doc>("export")]
    public class Keyless : Plain;

    public class Keyed : Plain
    {
        [Guard<Doc>("export", Key = "doc_id")]
        public override Task<ExportReply> Export(ExportRequest request, ServerCallContext context) =>
            base.Export(request, context);

        [Guard<Doc>("export", Key = "request.Items.DocId")]
        public override Task ExportMany(
            BatchRequest request,
            IServerStreamWriter<ExportReply> responseStream,
            ServerCallContext context
        ) => base.ExportMany(request, responseStream, context);
    }

    public class Demanding(Access access, Desk db) : Plain
    {
        public override async Task<ExportReply> Export(ExportRequest request, ServerCallContext context)
        {
            await access.DemandAsync("export", db.Set<Doc>().Single(doc => doc.Id == new DocId(request.DocId)));
            return await base.Export(request, context);
        }
    }

    public class Streaming : Plain
    {
        [Guard<Doc>("export", Key = "DocId")]
        public override Task<ExportReply> Upload(
            IAsyncStreamReader<ExportRequest> requestStream,
            ServerCallContext context
        ) => Task.FromResult(new ExportReply());
    }
}
