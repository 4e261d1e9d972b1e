using Microsoft.EntityFrameworkCore;

namespace Charter.Benchmarks.Planning;

[Index(nameof(OwnerId))]
internal sealed class Sheet
{
    public int Id { get; set; }

    public int OwnerId { get; set; }

    public int FolderId { get; set; }

    public Folder Folder { get; set; } = null!;

    public List<SheetShare> Shares { get; set; } = [];

    public string Title { get; set; } = "";
}

[PrimaryKey(nameof(UserId), nameof(SheetId))]
internal sealed class SheetShare
{
    public int UserId { get; set; }

    public int SheetId { get; set; }
}

[Index(nameof(OwnerId))]
internal sealed class Folder
{
    public int Id { get; set; }

    public int OwnerId { get; set; }

    public int? ParentId { get; set; }

    public Folder? Parent { get; set; }

    public bool IsDeleted { get; set; }

    public List<FolderSeat> Seats { get; set; } = [];

    public List<FolderShare> Shares { get; set; } = [];
}

[PrimaryKey(nameof(UserId), nameof(FolderId))]
internal sealed class FolderSeat
{
    public int UserId { get; set; }

    public int FolderId { get; set; }
}

[PrimaryKey(nameof(TeamId), nameof(FolderId))]
internal sealed class FolderShare
{
    public int TeamId { get; set; }

    public Team Team { get; set; } = null!;

    public int FolderId { get; set; }
}

internal sealed class Team
{
    public int Id { get; set; }

    public int? TeamId { get; set; }

    public List<Team> Children { get; set; } = [];

    public List<TeamMember> Members { get; set; } = [];
}

[PrimaryKey(nameof(UserId), nameof(TeamId))]
internal sealed class TeamMember
{
    public int UserId { get; set; }

    public int TeamId { get; set; }
}

/// <summary>Sheets in folders that nest, shared with people and with teams that nest.</summary>
internal class Drive(DbContextOptions options) : DbContext(options)
{
    public DbSet<Sheet> Sheets => Set<Sheet>();

    /// <summary>Adds rows to a table. The values are SQL over <c>i</c>, which counts from 0.</summary>
    public void Insert(string table, string columns, string values, int count)
    {
        var sql =
            $"INSERT INTO \"{table}\" (\"{columns.Replace(" ", "\", \"")}\") "
            + $"SELECT {values} FROM generate_series(0::bigint, {count - 1}) AS i ON CONFLICT DO NOTHING";
        Database.ExecuteSqlRaw(sql);
    }
}

internal sealed class SoftDeletingDrive(DbContextOptions options) : Drive(options)
{
    protected override void OnModelCreating(ModelBuilder modelBuilder) =>
        modelBuilder.Entity<Folder>().HasQueryFilter(folder => !folder.IsDeleted);
}
