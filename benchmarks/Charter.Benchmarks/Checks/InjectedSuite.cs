using Charter.Benchmarks.Measuring;
using Charter.TestSupport.Databases;
using Microsoft.AspNetCore.Builder;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Charter.Benchmarks.Checks;

/// <summary>The basic workload on the kinds of <see cref="Access"/> that apps get.</summary>
internal static class InjectedSuite
{
    public static async Task Run(Results results)
    {
        using var database = TestDatabase.Create(Provider.Sqlite);
        var policy = Blogging.Policy(Blogging.Rules);
        using var db = new BlogContext(database.Options<BlogContext>(options => options.UseCharter(policy)));
        db.Database.EnsureCreated();
        db.AddRange(Blogging.Posts);
        db.SaveChanges();
        db.ChangeTracker.Clear();
        await Measure(results, "`Can` from `ActAs`", db.ActAs(Blogging.Author), Load(db), target: 10);

        await using var app = Host(database);
        await using var scope = app.Services.CreateAsyncScope();
        var injected = scope.ServiceProvider.ActAs(Blogging.Author);
        await Measure(
            results,
            "`Can` from `AddCharter`",
            injected,
            Load(scope.ServiceProvider.GetRequiredService<BlogContext>()),
            target: 10
        );

        var claims = Policy.For<ClaimsUser>(user => user.Roles).AddTypes(typeof(Post)).AddText(Blogging.Rules).Build();
        var user = new ClaimsUser(Blogging.Principal(Blogging.Author));
        await Measure(results, "`Can` for a `ClaimsUser`", claims.For(user), Blogging.Posts, target: 2);
    }

    private static WebApplication Host(TestDatabase database)
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder
            .Services.AddCharter<Writer>(null, (_, _) => Task.FromResult<Writer?>(null), writer => writer.Roles)
            .AddRules(rules => rules.AddText(Blogging.Rules));
        builder.Services.AddDbContext<BlogContext>(options => database.Configure(options).UseCharter());
        return builder.Build();
    }

    private static Post[] Load(BlogContext db) =>
        [.. db.Set<Post>().Include(post => post.Blog).OrderBy(post => post.Id)];

    private static async Task Measure(Results results, string what, Access access, Post[] posts, double target)
    {
        var expected = Array.ConvertAll(Blogging.Posts, post => Blogging.HandWritten(Blogging.Author, post));
        Results.Agree(what, expected, posts.Select(post => access.Can("update", post)));
        var pair = await CheckSuite.Compare(
            () => CheckBenchmarks.CountAllowed(access, posts),
            () => CheckBenchmarks.CountAllowed(Blogging.Author, posts)
        );
        results.AtMost($"{what}, against a hand-written method", pair, target);

        var before = GC.GetAllocatedBytesForCurrentThread();
        CheckBenchmarks.CountAllowed(access, posts);
        var bytes = (double)(GC.GetAllocatedBytesForCurrentThread() - before) / posts.Length;
        results.Add($"{what}, allocated", $"{bytes:G3} B", "", "", "0 B", bytes == 0);
    }

    private sealed class BlogContext(DbContextOptions<BlogContext> options) : DbContext(options)
    {
        protected override void OnModelCreating(ModelBuilder modelBuilder) => modelBuilder.Entity<Post>();
    }
}
