using Charter.TestSupport.Databases;
using Microsoft.EntityFrameworkCore;

namespace Charter.AspNetCore.Tests.Database;

public enum Registration
{
    Scoped,
    Pooled,
    Factory,
    PooledFactory,
}

public class Teacher
{
    public int Id { get; set; }

    public string Role { get; set; } = "member";

    public List<Course> Courses { get; } = [];
}

public class Course
{
    public int Id { get; set; }

    public string Slug { get; set; } = "";

    public string Title { get; set; } = "";

    public bool Open { get; set; }

    public List<Teacher> Teachers { get; } = [];

    public List<Lesson> Lessons { get; } = [];
}

public class Lesson
{
    public int Id { get; set; }

    public int AuthorId { get; set; }

    public string Title { get; set; } = "";

    public Course Course { get; set; } = null!;
}

public readonly record struct NoteId(Guid Value);

public class Note
{
    public NoteId Id { get; set; }

    public int AuthorId { get; set; }

    public int EditorId { get; set; }

    public string Text { get; set; } = "";
}

/// <summary>
/// Ann (1) teaches course 1, and Bob (2) courses 2 and 3. Course 2 is open. Lesson n is in course n, by its teacher.
/// Each has a note, and Ann may edit Bob's without reading it. Only notes and teachers are guarded, so that what holds
/// for the rest is the endpoints' doing.
/// </summary>
public class School(DbContextOptions<School> options) : DbContext(options)
{
    public const string Policy = """
        role anyone { allow read on Course if Open }
        role member {
          allow read, update on Course if Teachers.any(t => t.Id == user.Id)
          allow read, create, update, delete on Lesson if AuthorId == user.Id
          allow read, update on Note if AuthorId == user.Id
          allow update on Note if EditorId == user.Id
          allow read on Teacher if Id == user.Id
        }
        role admin { allow everything }
        """;

    public static readonly Guid AnnsNote = new("00000000-0000-0000-0000-000000000001");
    public static readonly Guid BobsNote = new("00000000-0000-0000-0000-000000000002");

    public DbSet<Teacher> Teachers => Set<Teacher>();

    public DbSet<Course> Courses => Set<Course>();

    public DbSet<Lesson> Lessons => Set<Lesson>();

    public DbSet<Note> Notes => Set<Note>();

    internal static void Register(
        IServiceCollection services,
        TestDatabase database,
        Registration registration = Registration.Scoped
    )
    {
        Action<DbContextOptionsBuilder> configure = options => database.Configure(options).UseCharter();
        _ = registration switch
        {
            Registration.Scoped => services.AddDbContext<School>(configure),
            Registration.Pooled => services.AddDbContextPool<School>(configure),
            Registration.Factory => services.AddDbContextFactory<School>(configure),
            _ => services.AddPooledDbContextFactory<School>(configure),
        };
    }

    internal static TestDatabase Create(Provider provider)
    {
        var database = TestDatabase.Create(provider);
        using var db = Raw(database);
        db.Database.EnsureCreated();
        Teacher[] teachers = [new() { Id = 1 }, new() { Id = 2 }];
        foreach (var (id, teacher) in new[] { (1, teachers[0]), (2, teachers[1]), (3, teachers[1]) })
        {
            db.Add(
                new Course
                {
                    Slug = $"c{id}",
                    Title = $"Course {id}",
                    Open = id == 2,
                    Teachers = { teacher },
                    Lessons =
                    {
                        new() { AuthorId = teacher.Id, Title = $"l{id}" },
                    },
                }
            );
            db.SaveChanges();
        }

        db.AddRange(
            new Note
            {
                Id = new(AnnsNote),
                AuthorId = 1,
                Text = "ann",
            },
            new Note
            {
                Id = new(BobsNote),
                AuthorId = 2,
                EditorId = 1,
                Text = "bob",
            }
        );
        db.SaveChanges();
        return database;
    }

    /// <summary>A context that may do anything, to see what is stored.</summary>
    internal static School Raw(TestDatabase database)
    {
        var policy = global::Charter.Policy.For<Teacher>(_ => []).Build();
        var db = new School(database.Options<School>(options => options.UseCharter(policy)));
        db.ActAs(policy.Unrestricted("test"));
        return db;
    }

    internal static TestApp App(
        TestDatabase database,
        Registration registration = Registration.Scoped,
        Action<CharterOptions>? options = null,
        params Type[] controllers
    ) =>
        new()
        {
            Policy = Policy,
            Options = options,
            Controllers = controllers,
            Charter = services => services.AddCharter("app.charter"),
            Services = services => Register(services, database, registration),
        };

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        modelBuilder.Entity<Course>().HasIndex(course => course.Slug).IsUnique();
        modelBuilder
            .Entity<Note>()
            .Guarded(reads: true)
            .Property(note => note.Id)
            .HasConversion(id => id.Value, value => new NoteId(value));
        modelBuilder.Entity<Teacher>().Guarded(reads: true);
    }
}
