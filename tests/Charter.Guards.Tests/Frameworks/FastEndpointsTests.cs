using FastEndpoints;
using HttpGetAttribute = FastEndpoints.HttpGetAttribute;
using HttpPostAttribute = FastEndpoints.HttpPostAttribute;

namespace Charter.Guards.Tests.Frameworks;

public class FastEndpointsTests(DeskData data) : IClassFixture<DeskData>
{
    [Theory]
    [InlineData(1, typeof(Configured))]
    [InlineData(2, typeof(Configured))]
    [InlineData(1, typeof(Attributed))]
    [InlineData(2, typeof(Attributed))]
    public async Task The_handler_gets_the_key_that_the_guard_checked(int edition, Type endpoint)
    {
        await using var app = await App(edition, endpoint).Start(app => app.UseFastEndpoints());

        Assert.Equal("1", await app.Text("POST /docs/1/export", Ann, new { }));
        Assert.Equal("1", await app.Text("POST /docs/1/export?id=1", Ann, new { id = 2 }));
        Assert.Equal("403", await app.Text("POST /docs/2/export", Ann, new { }));
        Assert.Equal("400", await app.Text("POST /docs/1/export?id=2", Ann, new { }));
        Assert.Equal("400", await app.Text("POST /docs/1/export", Ann, new { docId = 2 }));
    }

    [Fact]
    public async Task A_key_of_another_name_cannot_be_overridden_either()
    {
        await using var app = await App(2, typeof(ByCode)).Start(app => app.UseFastEndpoints());

        Assert.Equal(
            ["d1", "403", "400"],
            await app.Answers("GET /codes/d1", "GET /codes/d2", "GET /codes/d1?code=d2")
        );
    }

    [Fact]
    public async Task Key_reaches_into_the_request_object_however_it_was_filled()
    {
        await using var app = await App(2, typeof(Batch)).Start(app => app.UseFastEndpoints());

        Assert.Equal(
            ["[1,3]", "403"],
            await app.AnswersTo("POST /batch", new BatchBody([1, 3]), new BatchBody([1, 2]))
        );
        Assert.Equal("403", await app.Text("POST /batch?chosenIds=2", Ann, new BatchBody([1])));
    }

    [Fact]
    public async Task An_attribute_that_FastEndpoints_ignores_is_reported()
    {
        var failure = await App(2, typeof(Ignored)).Failure(app => app.UseFastEndpoints());
        await using var old = await App(1, typeof(Ignored)).Start(app => app.UseFastEndpoints());

        Assert.Matches("CHR1106: The guard on Ignored never runs.*Options", failure);
        Assert.Contains("CHR1106", Assert.Single(old.Warnings()));
    }

    private TestApp App(int edition, Type endpoint) =>
        data.App(edition, services: services => services.AddFastEndpoints(options =>
            {
                options.DisableAutoDiscovery = true;
                options.Assemblies = [endpoint.Assembly];
                options.Filter = type => type == endpoint;
            }));

    public sealed class ExportBody
    {
        public int Id { get; set; }

        public int? DocId { get; set; }
    }

    public sealed class CodeQuery
    {
        [BindFrom("code")]
        public string Wanted { get; set; } = "";
    }

    public sealed record BatchBody(int[] ChosenIds);

    public abstract class Exporting : Endpoint<ExportBody, int>
    {
        public override Task HandleAsync(ExportBody req, CancellationToken ct) => Send.OkAsync(req.DocId ?? req.Id, ct);
    }

    public sealed class Configured : Exporting
    {
        public override void Configure()
        {
            Post("/docs/{id}/export");
            Options(endpoint => endpoint.Guard<Doc>("export"));
        }
    }

    [HttpPost("/docs/{id}/export"), Guard<Doc>("export")]
    public sealed class Attributed : Exporting;

    [Guard<Doc>("export")]
    public sealed class Ignored : Exporting
    {
        public override void Configure() => Post("/docs/{id}/export");
    }

    [HttpGet("/codes/{code}"), Guard<Doc>("export", Key = "code")]
    public sealed class ByCode : Endpoint<CodeQuery>
    {
        public override Task HandleAsync(CodeQuery req, CancellationToken ct) =>
            Send.StringAsync(req.Wanted, cancellation: ct);
    }

    [HttpPost("/batch"), Guard<Doc>("export", Key = "ChosenIds")]
    public sealed class Batch : Endpoint<BatchBody, int[]>
    {
        public override Task HandleAsync(BatchBody req, CancellationToken ct) => Send.OkAsync(req.ChosenIds, ct);
    }
}
