namespace Charter.Interactive.Tests.Support;

public class Ticket
{
    public int Id { get; set; }

    public int OwnerId { get; set; }

    public string Title { get; set; } = "";

    public List<Watcher> Watchers { get; } = [];
}

public class Watcher
{
    public int Id { get; set; }

    public int UserId { get; set; }
}

public sealed record Client(string Network, bool IsSignedIn);

public class Note
{
    public int Id { get; set; }

    public int AuthorId { get; set; }

    public string Text { get; set; } = "";
}

/// <summary>
/// Ann (1) owns tickets 1 and 3, and Bob (2) tickets 2 and 4. Ann watches ticket 4. Each has a note. Only notes are
/// guarded in the model, so that what holds for tickets is the doing of the guards.
/// </summary>
public class Desk(DbContextOptions<Desk> options) : DbContext(options)
{
    public const string Ann = "1 member";
    public const string Bob = "2 member";
    public const string Admin = "9 admin";

    public const string Policy = """
        context Reports
        role member {
          allow read, create, update on Ticket if OwnerId == user.Id
          allow read on Ticket if Watchers.any(watcher => watcher.UserId == user.Id)
          allow read, update on Note if AuthorId == user.Id
        }
        role admin { allow everything }

        """;

    public DbSet<Ticket> Tickets => Set<Ticket>();

    public DbSet<Note> Notes => Set<Note>();

    public async Task<string> ReadNotes() =>
        string.Join(' ', await Notes.OrderBy(note => note.Id).Select(note => note.Text).ToListAsync());

    public void Seed()
    {
        Database.EnsureCreated();
        Tickets.AddRange(
            new Ticket
            {
                Id = 1,
                OwnerId = 1,
                Title = "one",
            },
            new Ticket
            {
                Id = 2,
                OwnerId = 2,
                Title = "two",
            },
            new Ticket
            {
                Id = 3,
                OwnerId = 1,
                Title = "three",
            },
            new Ticket
            {
                Id = 4,
                OwnerId = 2,
                Title = "four",
                Watchers = { new() { UserId = 1 } },
            }
        );
        Notes.AddRange(new Note { AuthorId = 1, Text = "ann" }, new Note { AuthorId = 2, Text = "bob" });
        SaveChanges();
    }

    protected override void OnModelCreating(ModelBuilder modelBuilder) =>
        modelBuilder.Entity<Note>().Guarded(reads: true);
}
