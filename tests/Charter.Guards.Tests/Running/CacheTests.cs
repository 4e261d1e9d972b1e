namespace Charter.Guards.Tests.Running;

public class CacheTests(DeskData data) : IClassFixture<DeskData>
{
    [Theory]
    [InlineData(2, "/json", "401")]
    [InlineData(2, "/Tickets/Show", "401")]
    [InlineData(1, "/json", "1")]
    [InlineData(1, "/Tickets/Show", "1")]
    public async Task Response_caching_does_not_serve_a_members_row_to_a_visitor(
        int edition,
        string path,
        string expected
    )
    {
        await using var app = await Start(edition, caches: true);

        Assert.Equal("1", await app.Text($"GET {path}/1", Ann));
        Assert.Equal(expected, await app.Text($"GET {path}/1"));
        Assert.Equal(edition == 1, app.Warnings().Exists(warning => warning.Contains("CHR1109")));
    }

    [Fact]
    public async Task What_went_to_a_visitor_is_still_cached()
    {
        await using var app = await Start(2, caches: true);

        await app.Send("GET /json/4");

        Assert.NotNull((await app.Send("GET /json/4")).Headers.Age);
    }

    [Theory]
    [InlineData("public, max-age=60", "max-age=60, private")]
    [InlineData("s-maxage=60", "private")]
    [InlineData("max-age=60", "max-age=60, private")]
    [InlineData("no-store", "no-store")]
    public async Task A_proxy_is_told_that_the_response_is_private(string set, string sent)
    {
        await using var app = await Start(2, caches: false, set);

        Assert.Equal(sent, (await app.Send("GET /json/1", Ann)).Headers.CacheControl?.ToString());
    }

    private Task<TestApp> Start(int edition, bool caches, string header = "public, max-age=60") =>
        data.App(edition, controllers: [typeof(TicketsController)], services: services => services.AddResponseCaching())
            .Start(app =>
            {
                if (caches)
                {
                    app.UseResponseCaching();
                }

                app.MapGet("/json/{id}", (int id, HttpResponse response) =>
                    {
                        response.Headers.CacheControl = header;
                        return id;
                    })
                    .Guard<Ticket>();
            });

    public class TicketsController : Controller
    {
        [Guard<Ticket>("read"), ResponseCache(Duration = 60)]
        public string Show(int id) => $"{id}";
    }
}
