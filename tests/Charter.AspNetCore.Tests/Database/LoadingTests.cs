using Charter.TestSupport.Databases;
using Microsoft.EntityFrameworkCore;
using static Charter.AspNetCore.Tests.Support.World;

namespace Charter.AspNetCore.Tests.Database;

public class LoadingTests
{
    [DatabaseTheory]
    public async Task A_guard_loads_by_key_and_asks_the_database_for_the_rest(Provider provider)
    {
        using var database = School.Create(provider);
        await using var app = await School
            .App(database)
            .Start(app =>
            {
                app.MapPut("/courses/{id}", (Authorized<Course> course, School db) =>
                    {
                        course.Record.Title = "Changed";
                        return db.SaveChangesAsync();
                    })
                    .Guard<Course>();
                app.MapGet("/by/{slug}", (Authorized<Course> course) => course.Record.Id).Guard<Course>(key: "slug");
                app.MapGet("/many", (int[] ids, Authorized<Course> courses) =>
                        courses.Records.Select(course => course.Slug)
                    )
                    .Guard<Course>();
                app.MapPut("/detached/{id}", (Course course, School db) => db.Update(course).Context.SaveChangesAsync())
                    .Guard<Course>();
            });
        database.Commands.Clear();

        Assert.Equal(
            ["1", "403", "404", "404"],
            [
                await app.Text("PUT /courses/1", Ann),
                await app.Text("PUT /courses/2", Ann),
                await app.Text("PUT /courses/9", Ann),
                await app.Text("PUT /courses/x", Ann),
            ]
        );
        Assert.Equal(
            ["1", "403", "404"],
            [await app.Text("GET /by/c1", Ann), await app.Text("GET /by/c3", Ann), await app.Text("GET /by/1", Ann)]
        );
        Assert.Equal(
            ["[\"c2\",\"c1\"]", "403", "404"],
            [
                await app.Text("GET /many?ids=2&ids=1", Ann),
                await app.Text("GET /many?ids=1&ids=3", Ann),
                await app.Text("GET /many?ids=1&ids=9", Ann),
            ]
        );
        Assert.Equal(
            ["1", "400"],
            [
                await app.Text("PUT /detached/3", Bob, new { slug = "c3", title = "Detached" }),
                await app.Text("PUT /detached/3", Bob, new { id = 1 }),
            ]
        );
        Assert.Equal(0, database.Commands.SynchronousCount);
        using var stored = School.Raw(database);
        Assert.Equal(
            ["Changed", "Course 2", "Detached"],
            stored.Courses.OrderBy(course => course.Id).Select(course => course.Title)
        );
    }

    [DatabaseTheory]
    public async Task A_record_that_guarded_reads_hide_is_forbidden_and_stays_hidden(Provider provider)
    {
        using var database = School.Create(provider);
        Note? exposed = null;
        await using var app = await School
            .App(database)
            .Start(app =>
            {
                app.Use(
                    async (context, next) =>
                    {
                        await next(context);
                        exposed ??= context.GetRefusal() is { } refusal
                            ? await context
                                .RequestServices.GetRequiredService<School>()
                                .Notes.FindAsync(refusal.Refusals[0].Key)
                            : null;
                    }
                );
                app.MapGet("/notes/{id}", (Authorized<Note> note) => note.Record.Text).Guard<Note>();
                app.MapPut("/notes/{id}", (Authorized<Note> note, School db) =>
                    {
                        note.Record.Text = "edited";
                        return db.SaveChangesAsync();
                    })
                    .Guard<Note>();
                app.MapGet("/probe", async (HttpContext context, School db) =>
                        $"{await context.CanVisitAsync($"/notes/{School.BobsNote}", "PUT")} {db.Notes.Local.Count}"
                    )
                    .Unguarded();
            });

        Assert.Equal(
            ["ann", "403"],
            [await app.Text($"GET /notes/{School.AnnsNote}", Ann), await app.Text($"GET /notes/{School.BobsNote}", Ann)]
        );
        Assert.Equal(
            ["404", "404"],
            [await app.Text($"GET /notes/{Guid.Empty}", Ann), await app.Text("GET /notes/x", Ann)]
        );
        Assert.Null(exposed);
        Assert.Equal("True 0", await app.Text("GET /probe", Ann));
        Assert.Equal(
            ["1", "edited"],
            [await app.Text($"PUT /notes/{School.BobsNote}", Ann), await app.Text($"GET /notes/{School.BobsNote}", Bob)]
        );
    }

    [DatabaseTheory]
    public async Task A_nested_record_belongs_to_its_parent(Provider provider)
    {
        using var database = School.Create(provider);
        await using var app = await School.App(database, controllers: typeof(LessonsController)).Start();

        Assert.Equal(
            ["c1", "403", "404"],
            [
                await app.Text("GET /courses/1/lessons", Ann),
                await app.Text("GET /courses/3/lessons", Ann),
                await app.Text("GET /courses/9/lessons", Ann),
            ]
        );
        Assert.Equal(
            ["c1/l1", "404", "403"],
            [
                await app.Text("GET /courses/1/lessons/1", Ann),
                await app.Text("GET /courses/2/lessons/1", Ann),
                await app.Text("GET /courses/2/lessons/2", Ann),
            ]
        );
        Assert.Equal(["c1/l1", "403"], [await app.Text("GET /lessons/1", Ann), await app.Text("GET /lessons/3", Ann)]);
        Assert.Equal("403", await app.Text("POST /courses/1/lessons", Ann, "authorId=2&into=1"));
        Assert.Equal("403", await app.Text("POST /courses/1/lessons", Ann, "authorId=1&into=3"));
        Assert.Equal("403", await app.Text("POST /courses/3/lessons", Ann, "authorId=1&into=3&courseId=1"));
        Assert.Equal("1", await app.Text("POST /courses/1/lessons", Ann, "authorId=1&into=1"));
        using var stored = School.Raw(database);
        Assert.Equal(4, stored.Lessons.Count());
    }

    [DatabaseTheory]
    public async Task The_queries_for_links_do_not_grow_with_the_rows(Provider provider)
    {
        using var database = School.Create(provider);
        using (var db = School.Raw(database))
        {
            var ann = db.Teachers.Single(teacher => teacher.Id == 1);
            ann.Courses.AddRange(Enumerable.Range(0, 200).Select(i => new Course { Slug = $"more{i}" }));
            db.SaveChanges();
        }

        await using var app = await School
            .App(database)
            .Start(app =>
            {
                app.MapPut("/courses/{id}", () => "").Guard<Course>();
                app.MapGet("/page", async (HttpContext context, School db, int rows) =>
                    {
                        var links = 0;
                        foreach (var course in await db.Courses.OrderBy(course => course.Id).Take(rows).ToListAsync())
                        {
                            links += await context.CanVisitAsync($"/courses/{course.Id}", "PUT") ? 1 : 0;
                        }

                        return links;
                    })
                    .Unguarded();
            });

        database.Commands.Clear();
        Assert.Equal("3", await app.Text("GET /page?rows=5", Ann));
        var few = database.Commands.Count;
        database.Commands.Clear();
        Assert.Equal("201", await app.Text("GET /page?rows=203", Ann));
        Assert.Equal(few, database.Commands.Count);
    }

    [Fact]
    public async Task A_store_tells_what_it_guards_and_the_sql_of_a_filter()
    {
        using var database = School.Create(Provider.Sqlite);
        await using var app = await School.App(database).Start();
        await using var scope = app.Provider.CreateAsyncScope();
        var access = await scope.ServiceProvider.ActAsAsync(HeaderScheme.Principal(Ann));
        var store = Assert.Single(app.Provider.GetRequiredService<Records.RecordSources>().Stores);

        Assert.Equal(["create", "read", "update", "delete"], store.PrivilegesGuardedOn(typeof(Note)));
        Assert.Empty(store.PrivilegesGuardedOn(typeof(Course)));
        Assert.Contains("\"EditorId\" = @", store.SqlOf(scope.ServiceProvider.Scope(), access.Filter<Note>("update")));
        Assert.DoesNotContain(
            "\"AuthorId\" = @",
            store.SqlOf<Note>(scope.ServiceProvider.Scope(), note => note.Text == "")
        );
    }

    [Fact]
    public async Task A_key_that_names_no_single_record_fails_at_start_up()
    {
        using var database = School.Create(Provider.Sqlite);

        Assert.Contains(
            "Course.Title is not unique",
            await School
                .App(database)
                .Failure(app => app.MapGet("/courses/{title}", () => "").Guard<Course>(key: "title"))
        );
    }

    [GuardResource(Parent = typeof(Course), Shallow = true)]
    public class LessonsController(School db) : Controller
    {
        [HttpGet("courses/{courseId}/lessons")]
        public string Index(Authorized<Course> course) => course.Record.Slug;

        [HttpGet("courses/{courseId}/lessons/{id}"), HttpGet("lessons/{id}")]
        public string Details(Authorized<Course> course, Authorized<Lesson> lesson) =>
            $"{course.Record.Slug}/{lesson.Record.Title}";

        [HttpPost("courses/{courseId}/lessons")]
        public async Task<int> Create(int authorId, int into)
        {
            db.Add(new Lesson { AuthorId = authorId, Course = (await db.Courses.FindAsync(into))! });
            return await db.SaveChangesAsync();
        }
    }
}
