using Charter.TestSupport.Databases;
using Microsoft.EntityFrameworkCore;
using static Charter.AspNetCore.Tests.Support.World;

namespace Charter.AspNetCore.Tests.Database;

public sealed class BindingTests : IDisposable
{
    private readonly TestDatabase _database = School.Create(Provider.Sqlite);

    public static TheoryData<Registration> Registrations => [.. Enum.GetValues<Registration>()];

    [Theory]
    [MemberData(nameof(Registrations))]
    public async Task Each_request_and_job_has_its_own_user(Registration registration)
    {
        await using var app = await School
            .App(_database, registration)
            .Start(app =>
            {
                app.MapGet("/notes", (IServiceProvider services) => Notes(services)).Unguarded();
                app.MapGet("/courses/{id}", (Authorized<Course> course) => course.Record.Slug).Guard<Course>();
            });
        (string? User, string Notes)[] users = [(Ann, "ann"), (null, ""), (Bob, "bob"), (Admin, "ann bob")];

        await Parallel.ForAsync(0, 60, async (i, _) =>
            Assert.Equal(users[i % 4].Notes, await app.Text("GET /notes", users[i % 4].User))
        );
        Assert.Equal(["c1", "403"], [await app.Text("GET /courses/1", Ann), await app.Text("GET /courses/1", Bob)]);

        await using (var nobody = app.Provider.CreateAsyncScope())
        {
            Assert.Contains(
                "does not know who is acting",
                (await Assert.ThrowsAsync<InvalidOperationException>(() => Notes(nobody.ServiceProvider))).Message
            );
        }

        await using var job = app.Provider.CreateAsyncScope();
        await job.ServiceProvider.ActAsAsync(HeaderScheme.Principal(Bob));
        await using (var inner = app.Provider.CreateAsyncScope())
        {
            inner.ServiceProvider.ActUnrestricted("report");
            Assert.Equal("ann bob", await Notes(inner.ServiceProvider));
        }

        Assert.Equal("bob", await Notes(job.ServiceProvider));
    }

    [Theory]
    [InlineData(Registration.Scoped)]
    [InlineData(Registration.Pooled)]
    public async Task Overlapping_scopes_keep_their_users(Registration registration)
    {
        await using var app = await School
            .App(_database, registration)
            .Start(app =>
                app.MapGet("/", async (HttpContext context, IServiceScopeFactory scopes) =>
                    {
                        await using var first = scopes.CreateAsyncScope();
                        await using var second = scopes.CreateAsyncScope();
                        await Task.Run(() => first.ServiceProvider.ActAs(new ClaimsUser(HeaderScheme.Principal(Bob))));
                        second.ServiceProvider.ActUnrestricted("report");
                        return $"{await Notes(context.RequestServices)}, {await Notes(first.ServiceProvider)}, {await Notes(second.ServiceProvider)}";
                    })
                    .Unguarded()
            );

        Assert.Equal("ann, bob, ann bob", await app.Text("GET /", Ann));
    }

    [Fact]
    public async Task A_context_or_task_that_outlives_its_request_acts_for_nobody()
    {
        School? kept = null;
        Task<string>? late = null;
        Charter.Users.ActingScope? first = null;
        var go = new TaskCompletionSource();
        await using var app = await School
            .App(_database, Registration.Factory)
            .Start(app =>
                app.MapGet("/", (IDbContextFactory<School> factory) =>
                    {
                        first ??= Charter.Users.ActingScope.Current;
                        late ??= go
                            .Task.ContinueWith(_ => Notes(factory.CreateDbContext()), TaskScheduler.Default)
                            .Unwrap();
                        return Notes(kept ??= factory.CreateDbContext());
                    })
                    .Unguarded()
            );

        Assert.Equal("ann bob", await app.Text("GET /", Admin));
        Assert.Contains(
            "another request",
            (await Assert.ThrowsAsync<InvalidOperationException>(() => app.Text("GET /", Bob))).Message
        );
        await Eventually.True(() => first!.HasEnded);
        go.SetResult();
        Assert.Contains(
            "does not know who is acting",
            (await Assert.ThrowsAsync<InvalidOperationException>(() => late!)).Message
        );
    }

    [Fact]
    public async Task The_context_of_a_request_cannot_be_given_another_user()
    {
        await using var app = await School
            .App(_database, Registration.Factory)
            .Start(app =>
            {
                app.MapGet("/own", (School db) => db.ActAs(new ClaimsUser(HeaderScheme.Principal(Admin))).IsSignedIn)
                    .Unguarded();
                app.MapGet("/new", async (IDbContextFactory<School> factory) =>
                    {
                        await using var db = await factory.CreateDbContextAsync();
                        db.ActAs(new ClaimsUser(HeaderScheme.Principal(Bob)));
                        return await Notes(db);
                    })
                    .Unguarded();
            });

        Assert.Contains(
            "another user",
            (await Assert.ThrowsAsync<InvalidOperationException>(() => app.Text("GET /own", Ann))).Message
        );
        Assert.Equal("bob", await app.Text("GET /new", Ann));
    }

    [Theory]
    [InlineData(Registration.Scoped)]
    [InlineData(Registration.Pooled)]
    public async Task What_the_mapping_loads_unchecked_does_not_reach_the_handler(Registration registration)
    {
        await using var app = await new TestApp
        {
            Policy = School.Policy,
            Services = services => School.Register(services, _database, registration),
            Charter = services =>
                services.AddCharter<Teacher>(
                    "app.charter",
                    async (principal, services) =>
                    {
                        var db = services.GetRequiredService<School>();
                        using (db.Unchecked("sign-in"))
                        {
                            return (await db.Teachers.ToListAsync()).Find(teacher =>
                                $"{teacher.Id}" == new ClaimsUser(principal).Id
                            );
                        }
                    },
                    teacher => [teacher.Role]
                ),
        }.Start(app => app.MapGet("/", (School db) => db.Teachers.Local.Select(teacher => teacher.Id)).Unguarded());

        Assert.Equal("[2]", await app.Text("GET /", Bob));
    }

    [Fact]
    public async Task A_refused_save_is_a_403_and_is_logged()
    {
        await using var app = await School
            .App(_database)
            .Start(app =>
                app.MapPost("/", (School db) =>
                        db.Add(new Note { Id = new(Guid.NewGuid()) }).Context.SaveChangesAsync()
                    )
                    .Unguarded()
            );

        Assert.Equal(
            ["403", "401", "1"],
            [await app.Text("POST /", Ann), await app.Text("POST /"), await app.Text("POST /", Admin)]
        );
        Assert.Equal(
            ["1 create Note", "(none) create Note"],
            app.Log["Refused"]
                .Select(entry => $"{entry.Values["UserId"]} {entry.Values["Privilege"]} {entry.Values["Resource"]}")
        );
    }

    [Fact]
    public async Task Rules_can_come_from_guarded_tables()
    {
        await using var app = await new TestApp
        {
            Policy = School.Policy,
            Services = services => School.Register(services, _database),
            Charter = services =>
                services
                    .AddCharter("app.charter")
                    .AddRules(
                        async (policy, services) =>
                        {
                            var db = services.GetRequiredService<School>();
                            using (db.Unchecked("rules"))
                            {
                                (await db.Notes.ToListAsync()).ForEach(note =>
                                    policy.Role(note.Text, role => role.Allow<Note>("read"))
                                );
                            }
                        }
                    ),
        }.Start(app => app.MapGet("/", (School db) => Notes(db)).Unguarded());

        Assert.Equal(["ann bob", ""], [await app.Text("GET /", "7 bob"), await app.Text("GET /", "7 other")]);
    }

    [Fact]
    public void A_context_without_an_app_says_what_is_missing()
    {
        using var db = new School(_database.Options<School>(options => options.UseCharter()));

        Assert.Contains("AddCharter", Assert.Throws<InvalidOperationException>(() => db.Notes.ToList()).Message);
    }

    public void Dispose() => _database.Dispose();

    private static async Task<string> Notes(IServiceProvider services)
    {
        await using var made = services.GetService<IDbContextFactory<School>>()?.CreateDbContext();
        return await Notes(made ?? services.GetRequiredService<School>());
    }

    private static async Task<string> Notes(School db) =>
        string.Join(' ', await db.Notes.Select(note => note.Text).OrderBy(text => text).ToListAsync());
}
