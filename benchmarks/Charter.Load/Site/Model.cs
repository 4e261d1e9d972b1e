using Microsoft.EntityFrameworkCore;

namespace Charter.Load.Site;

internal sealed class Note
{
    public int Id { get; set; }

    public int TenantId { get; set; }

    public int OwnerId { get; set; }

    public int BoardId { get; set; }

    public Board Board { get; set; } = null!;

    public bool Secret { get; set; }

    public int? EditedBy { get; set; }
}

internal sealed class Board
{
    public int Id { get; set; }

    public List<Seat> Seats { get; set; } = [];
}

[PrimaryKey(nameof(BoardId), nameof(UserId))]
internal sealed class Seat
{
    public int BoardId { get; set; }

    public int UserId { get; set; }
}

internal class PlainDb(DbContextOptions options) : DbContext(options)
{
    public DbSet<Note> Notes => Set<Note>();
}

internal sealed class GuardedDb(DbContextOptions<GuardedDb> options) : PlainDb(options)
{
    protected override void OnModelCreating(ModelBuilder modelBuilder) =>
        modelBuilder.Entity<Note>().Guarded(reads: true);
}

/// <summary>For comparing an endpoint's guard with a hand-written check: neither filters the query.</summary>
internal sealed class WritesGuardedDb(DbContextOptions<WritesGuardedDb> options) : PlainDb(options)
{
    protected override void OnModelCreating(ModelBuilder modelBuilder) => modelBuilder.Entity<Note>().Guarded();
}

/// <summary>What a request for a list gets: the notes, and which of the two good policies chose them.</summary>
internal sealed record Listing(bool Wide, List<int> Ids);
