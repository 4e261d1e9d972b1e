namespace Charter.Guards.Tests.Frameworks;

public class GraphQLTests(DeskData data) : IClassFixture<DeskData>
{
    [Fact]
    public async Task A_guard_on_a_resolver_is_reported()
    {
        var failure = await App<Guarded>(2).Failure(Map);
        await using var old = await App<Guarded>(1).Start(Map);

        Assert.Contains("CHR1106: The guard on Guarded.GetSlug never runs", failure);
        Assert.Contains("Guarded.GetSlug", Assert.Single(old.Warnings()));
    }

    [Fact]
    public async Task Guarded_reads_hold_in_a_resolver()
    {
        await using var app = await App<Plain>(2).Start(Map);

        Assert.Equal(
            """{"data":{"own":"t1","other":null}}""",
            await app.Text("POST /graphql", Ann, new { query = "{ own: slug(id: 1) other: slug(id: 2) }" })
        );
    }

    private static void Map(WebApplication app) => app.MapGraphQL().Unguarded();

    private TestApp App<TQuery>(int edition)
        where TQuery : class =>
        data.App(edition, guardsReads: true, services: services => services.AddGraphQLServer().AddQueryType<TQuery>());

    public class Guarded
    {
        [Guard<Ticket>("read")]
        public string GetSlug(int id) => $"t{id}";
    }

    public class Plain
    {
        public string? GetSlug(int id, Desk db) => db.Tickets.Find(id)?.Slug;
    }
}
