using Microsoft.EntityFrameworkCore;

namespace Charter.Guards.Tests.Support;

public class Project
{
    public int Id { get; set; }

    public int OwnerId { get; set; }

    public bool Public { get; set; }
}

public class Ticket
{
    public int Id { get; set; }

    public string Slug { get; set; } = "";

    public string Title { get; set; } = "";

    public int OwnerId { get; set; }

    public bool Public { get; set; }

    public int ProjectId { get; set; }
}

public class TodoItem
{
    public int Id { get; set; }

    public int OwnerId { get; set; }
}

public readonly record struct DocId(int Value);

public class Doc
{
    public DocId Id { get; set; }

    public string Code { get; set; } = "";

    public int OwnerId { get; set; }
}

/// <summary>A help desk whose saves are guarded, and whose reads are not.</summary>
public class Desk(DbContextOptions options) : DbContext(options)
{
    public DbSet<Ticket> Tickets => Set<Ticket>();

    protected virtual bool GuardsReads => false;

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        modelBuilder.Entity<Project>();
        modelBuilder.Entity<TodoItem>();
        modelBuilder.Entity<Ticket>().HasIndex(ticket => ticket.Slug).IsUnique();
        modelBuilder.Entity<Ticket>().HasOne<Project>().WithMany().HasForeignKey(ticket => ticket.ProjectId);
        modelBuilder.Entity<Doc>().HasIndex(doc => doc.Code).IsUnique();
        modelBuilder.Entity<Doc>().Property(doc => doc.Id).HasConversion(id => id.Value, value => new DocId(value));
        modelBuilder.GuardAll(reads: GuardsReads);
    }
}

public class FilteredDesk(DbContextOptions options) : Desk(options)
{
    protected override bool GuardsReads => true;
}
