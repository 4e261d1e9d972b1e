using Charter.TestSupport.Databases;
using Microsoft.EntityFrameworkCore;

namespace Charter.AspNetCore.Tests.Database;

public class RequestBoundContextTests
{
    [Fact]
    public async Task One_without_charter_is_left_alone()
    {
        using var database = School.Create(Provider.Sqlite);
        await using var app = await Start(database, usesCharter: false);

        Assert.Equal("3", await app.Text("GET /"));
        Assert.Contains("no tenant", Assert.Single(app.Log["ContextSkipped"]).Message);
    }

    [Fact]
    public async Task One_that_turns_out_to_use_charter_says_why_it_cannot()
    {
        using var database = School.Create(Provider.Sqlite);
        await using var app = await Start(database, usesCharter: true);

        var error = await Assert.ThrowsAsync<InvalidOperationException>(() => app.Text("GET /", World.Admin));

        Assert.Contains("Tenant could not be made outside a request", error.Message);
    }

    private static Task<TestApp> Start(TestDatabase database, bool usesCharter) =>
        new TestApp
        {
            Services = services =>
                services
                    .AddHttpContextAccessor()
                    .AddDbContext<Tenant>(
                        (provider, options) =>
                        {
                            _ = provider.GetRequiredService<IHttpContextAccessor>().HttpContext
                                ?? throw new InvalidOperationException("There is no tenant.");
                            _ = usesCharter ? database.Configure(options).UseCharter() : database.Configure(options);
                        }
                    ),
        }.Start(app =>
            app.MapGet("/", (Tenant db, Access access) =>
                    (usesCharter ? db.Set<Row>().Permitted(access, "read") : db.Set<Row>()).CountAsync()
                )
                .Unguarded()
        );

    public sealed class Row
    {
        public int Id { get; set; }
    }

    public sealed class Tenant(DbContextOptions<Tenant> options) : DbContext(options)
    {
        protected override void OnModelCreating(ModelBuilder modelBuilder) =>
            modelBuilder.Entity<Row>().ToTable("Courses");
    }
}
