using Charter.TestSupport.Databases;
using Microsoft.EntityFrameworkCore;
using static Charter.AspNetCore.Tests.Support.World;

namespace Charter.AspNetCore.Tests.Database;

public class GuardEachTests
{
    [DatabaseTheory]
    public async Task Every_record_that_an_action_loads_must_pass(Provider provider)
    {
        var ways = new Dictionary<string, Func<School, Access, int, Task<object?>>>
        {
            ["find"] = async (db, _, n) => await db.Courses.FindAsync(n),
            ["first"] = (db, _, n) => Task.FromResult<object?>(db.Courses.First(course => course.Id == n)),
            ["list"] = (db, _, n) =>
                Task.FromResult<object?>(db.Courses.AsNoTracking().Where(course => course.Id <= n).ToList()),
            ["stream"] = async (db, _, n) =>
                await db
                    .Courses.Where(course => course.Id <= n)
                    .OrderBy(course => course.Id)
                    .AsAsyncEnumerable()
                    .FirstAsync(),
            ["include"] = async (db, _, n) =>
                await db.Lessons.AsNoTracking().Include(lesson => lesson.Course).SingleAsync(lesson => lesson.Id == n),
            ["projection"] = async (db, _, n) =>
                await db
                    .Lessons.Where(lesson => lesson.Id == n)
                    .Select(lesson => new { lesson.Title, Pair = Tuple.Create(1, lesson.Course) })
                    .ToListAsync(),
            ["explicit"] = async (db, _, n) =>
            {
                await db.Entry(await db.Lessons.SingleAsync(lesson => lesson.Id == n))
                    .Reference(lesson => lesson.Course)
                    .LoadAsync();
                return null;
            },
            ["report"] = async (_, access, n) =>
            {
                await access.ReportAsync(new Course { Id = n });
                return null;
            },
        };
        var finished = 0;
        using var database = School.Create(provider);
        await using var app = await School
            .App(database)
            .Start(app =>
                app.MapGet("/{way}", async (string way, int n, School db, Access access) =>
                    {
                        await ways[way](db, access, n);
                        return ++finished;
                    })
                    .Guard(new GuardEachAttribute<Course>("read"))
            );

        foreach (var way in ways.Keys)
        {
            Assert.Equal(
                (way, 200, 403),
                (way, await app.Status($"GET /{way}?n=1", Ann), await app.Status($"GET /{way}?n=3", Ann))
            );
        }

        Assert.Equal(ways.Count, finished);
    }

    [DatabaseTheory]
    public async Task Every_record_that_an_action_saves_must_pass_as_stored_and_as_changed(Provider provider)
    {
        var starts = 0;
        using var database = School.Create(provider);
        await using var app = await School
            .App(database)
            .Start(app =>
            {
                var lessons = app.MapGroup("/").Guard(new GuardEachAttribute<Lesson>("update"));
                lessons.MapPut("/", (School db, int n, int author) =>
                {
                    starts++;
                    db.Attach(
                            new Lesson
                            {
                                Id = n,
                                AuthorId = author,
                                Title = "Changed",
                            }
                        )
                        .Property(lesson => lesson.Title)
                        .IsModified = true;
                    return db.SaveChanges();
                });
                lessons.MapDelete("/", (School db, int n) =>
                    db.Remove(new Lesson { Id = n, AuthorId = 1 }).Context.SaveChangesAsync()
                );
                lessons.MapPost("/", async (School db, int author) =>
                {
                    (await db.Lessons.SingleAsync(lesson => lesson.Id == 1)).AuthorId = author;
                    return await db.SaveChangesAsync();
                });
            });

        Assert.Equal(("401", 0), (await app.Text("PUT /?n=1&author=1"), starts));
        Assert.Equal(
            ["403", "403", "403"],
            [
                await app.Text("PUT /?n=2&author=1", Ann),
                await app.Text("DELETE /?n=2", Ann),
                await app.Text("POST /?author=2", Ann),
            ]
        );
        Assert.Equal("1", await app.Text("PUT /?n=1&author=1", Ann));
        using var stored = School.Raw(database);
        Assert.Equal(
            ["1 Changed", "2 l2", "2 l3"],
            stored.Lessons.OrderBy(lesson => lesson.Id).Select(lesson => lesson.AuthorId + " " + lesson.Title)
        );
    }

    [Fact]
    public async Task Blocks_nest_and_end()
    {
        using var database = School.Create(Provider.Sqlite);
        await using var app = await School.App(database).Start();
        await using var scope = app.Provider.CreateAsyncScope();
        var access = await scope.ServiceProvider.ActAsAsync(HeaderScheme.Principal(Ann));
        var db = scope.ServiceProvider.GetRequiredService<School>();

        using (await access.GuardEachAsync<Course>("read"))
        {
            Assert.Equal([1, 2], await Loadable());
            using (await access.GuardEachAsync<Course>("update"))
            {
                Assert.Equal([1], await Loadable());
            }

            using (await access.GuardEachAsync<Lesson>("read"))
            {
                Assert.Equal([1, 2], await Loadable());
            }

            await Assert.ThrowsAsync<AccessDeniedException>(() => access.GuardEachAsync<Course>("delete").AsTask());
            Assert.Equal([1, 2], await Loadable());
            using (db.Unchecked("statistics"))
            {
                Assert.Equal([1, 2, 3], await Loadable());
            }
        }

        Assert.Equal([1, 2, 3], await Loadable());
        await Assert.ThrowsAsync<InvalidOperationException>(() => access.ReportAsync(new Course()).AsTask());

        async Task<List<int>> Loadable()
        {
            var ids = new List<int>();
            for (var id = 1; id <= 3; id++)
            {
                try
                {
                    ids.Add((await db.Courses.AsNoTracking().SingleAsync(course => course.Id == id)).Id);
                }
                catch (AccessDeniedException)
                {
                    // It is left out.
                }
            }

            return ids;
        }
    }
}
