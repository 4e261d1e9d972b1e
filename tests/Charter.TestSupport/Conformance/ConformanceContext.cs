using Microsoft.EntityFrameworkCore;

namespace Charter.TestSupport.Conformance;

/// <summary>The conformance model in a database. Derive from it to guard its types.</summary>
public class ConformanceContext(DbContextOptions options) : DbContext(options)
{
    public DbSet<User> Users => Set<User>();

    public DbSet<Tag> Tags => Set<Tag>();

    public DbSet<Company> Companies => Set<Company>();

    public DbSet<Branch> Branches => Set<Branch>();

    public DbSet<Employee> Employees => Set<Employee>();

    public DbSet<Project> Projects => Set<Project>();

    /// <summary>Creates the tables and stores the <see cref="World"/>.</summary>
    public void Seed()
    {
        Database.EnsureCreated();
        var world = World.Load();

        // Users, branches and companies refer to each other in a circle, so the owners go in second.
        var owners = world.Companies.ToDictionary(company => company, company => company.Owner);
        foreach (var company in world.Companies)
        {
            (company.Owner, company.OwnerId) = (null, null);
        }

        AddRange(world.Rows());
        SaveChanges();
        foreach (var (company, owner) in owners)
        {
            company.Owner = owner;
        }

        SaveChanges();
        ChangeTracker.Clear();

        // Without statistics, a planner takes these tiny tables for large ones.
        Database.ExecuteSqlRaw("ANALYZE");
    }

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        modelBuilder.Entity<User>().HasOne(user => user.Branch).WithMany();
        modelBuilder.Entity<User>().HasMany(user => user.Tags).WithMany();
        modelBuilder.Entity<Branch>().HasMany(branch => branch.Managers).WithMany();
        modelBuilder.Entity<Project>().HasOne(project => project.Owner).WithMany();
        modelBuilder.Entity<Project>().HasMany(project => project.Members).WithMany();
        modelBuilder.Entity<Project>().HasMany(project => project.Tags).WithMany();
        foreach (var type in World.Types)
        {
            modelBuilder.Entity(type).Property(nameof(IRow.Id)).ValueGeneratedNever();
        }
    }
}
