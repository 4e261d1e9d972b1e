using Charter.TestSupport.Databases;
using Microsoft.EntityFrameworkCore;

namespace Charter.Benchmarks.Data;

internal sealed record Reader(int Id, string[] Roles);

[Index(nameof(OwnerId))]
internal sealed class Organization
{
    public int Id { get; set; }

    public int OwnerId { get; set; }
}

internal sealed class Project
{
    public int Id { get; set; }

    public int OrganizationId { get; set; }

    public Organization Organization { get; set; } = null!;

    public List<Membership> Members { get; set; } = [];

    public List<Ban> Bans { get; set; } = [];
}

[PrimaryKey(nameof(UserId), nameof(ProjectId))]
internal sealed class Membership
{
    public int UserId { get; set; }

    public int ProjectId { get; set; }
}

[PrimaryKey(nameof(UserId), nameof(ProjectId))]
internal sealed class Ban
{
    public int UserId { get; set; }

    public int ProjectId { get; set; }
}

[Index(nameof(OwnerId), nameof(Id))]
internal sealed class Document
{
    public int Id { get; set; }

    public int OwnerId { get; set; }

    public int ProjectId { get; set; }

    public Project Project { get; set; } = null!;

    public bool Secret { get; set; }

    public string Title { get; set; } = "";
}

/// <summary>Documents in projects in organizations, with a role for each kind of rule.</summary>
internal class Library(DbContextOptions options) : DbContext(options)
{
    public const int Users = 1_000;

    public static Policy<Reader> Policy { get; } =
        Charter
            .Policy.For<Reader>(reader => reader.Roles)
            .AddText(
                """
                role owner { allow read, update on Document if OwnerId == user.Id }
                role member { allow read, update on Document if Project.Members.any(m => m.UserId == user.Id) }
                role director {
                  allow read on Organization if OwnerId == user.Id
                  allow read on Project if can read Organization
                  allow read on Document if can read Project
                }
                role contractor {
                  includes member
                  deny read on Document if Secret or Project.Bans.any(b => b.UserId == user.Id)
                }
                """
            )
            .Build();

    public DbSet<Document> Documents => Set<Document>();

    public static DbContextOptionsBuilder<T> Options<T>(string database, Provider provider)
        where T : DbContext =>
        provider == Provider.Sqlite
            ? new DbContextOptionsBuilder<T>().UseSqlite(database)
            : new DbContextOptionsBuilder<T>().UseNpgsql(database);

    /// <summary>
    /// Each user owns one organization and a thousandth of the documents, is in ten of 5,000 projects, and is banned
    /// from one of those.
    /// </summary>
    public static void Fill(string database, Provider provider, int documents)
    {
        using var db = new Library(Options<Library>(database, provider).Options);
        db.Database.EnsureCreated();
        db.Database.SetCommandTimeout(600);
        void Insert(string table, string columns, string values, int count)
        {
            var sql =
                $"INSERT INTO \"{table}\" (\"{columns.Replace(" ", "\", \"")}\") WITH RECURSIVE n(i) AS (SELECT 0 "
                + $"UNION ALL SELECT i + 1 FROM n WHERE i + 1 < {count}) SELECT {values} FROM n";
            db.Database.ExecuteSqlRaw(sql);
        }

        Insert("Organization", "Id OwnerId", "i + 1, i", Users);
        Insert("Project", "Id OrganizationId", "i + 1, i % 1000 + 1", 5_000);
        Insert("Membership", "UserId ProjectId", "i / 10, i * 7 % 5000 + 1", Users * 10);
        Insert("Ban", "UserId ProjectId", "i, i * 70 % 5000 + 1", Users);
        Insert(
            "Documents",
            "Id OwnerId ProjectId Secret Title",
            "i + 1, i * 13 % 1000, i * 31 % 4999 + 1, i % 11 = 0, 'Document ' || i",
            documents
        );
        db.Database.ExecuteSqlRaw(provider == Provider.Sqlite ? "ANALYZE" : "VACUUM ANALYZE");
    }
}

internal sealed class GuardedLibrary(DbContextOptions options) : Library(options)
{
    protected override void OnModelCreating(ModelBuilder modelBuilder) =>
        modelBuilder.Entity<Document>().Guarded(reads: true);
}
