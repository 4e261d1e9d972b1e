using Microsoft.EntityFrameworkCore;

namespace Charter.TestSupport.Hazards;

/// <summary>The model of the "check and list" hazards in a database. Derive from it to guard its types.</summary>
public class HazardContext(DbContextOptions options) : DbContext(options)
{
    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        modelBuilder.Entity<Actor>().HasMany(actor => actor.Circles).WithMany();
        modelBuilder.Entity<Board>().HasMany(board => board.SharedWith).WithMany();
        modelBuilder.Entity<Paper>();
        modelBuilder.Entity<Club>();
        modelBuilder.Entity<Ticket>();
        modelBuilder.Entity<Sheet>().Property(sheet => sheet.Severity).HasConversion<string>();
        modelBuilder.Entity<Payment>();
        modelBuilder.Entity<Wire>();
        modelBuilder.Entity<ForeignWire>();
        modelBuilder.Entity<Cheque>();
    }
}
