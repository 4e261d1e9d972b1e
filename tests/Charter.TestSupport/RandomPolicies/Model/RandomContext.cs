using System.Collections;
using Microsoft.EntityFrameworkCore;

namespace Charter.TestSupport.RandomPolicies.Model;

/// <summary>The model of the random policies in a database. Derive from it to guard its types.</summary>
public class RandomContext(DbContextOptions options) : DbContext(options)
{
    /// <summary>Creates the tables and stores copies of the rows.</summary>
    public void Seed(RandomWorld world)
    {
        Database.EnsureCreated();

        // The rows refer to each other in circles, so optional references and links go in second.
        var copies = world.Rows.ToDictionary(row => row, Rows.Bare);
        foreach (var copy in copies.Values)
        {
            foreach (
                var reference in Schema
                    .Members(copy.GetType())
                    .Where(member => member is { IsEntity: true, IsCollection: false, IsNullable: true })
            )
            {
                Schema.Set(copy, reference.Name, null);
            }
        }

        AddRange(copies.Values);
        SaveChanges();
        foreach (var (row, copy) in copies)
        {
            var entry = Entry(copy);
            entry.CurrentValues.SetValues(row);
            foreach (
                var links in entry
                    .Metadata.GetSkipNavigations()
                    .Where(links => links.PropertyInfo is not null && links.Name != nameof(Team.People))
            )
            {
                foreach (IEntity target in (IList)Schema.Get(row, links.Name)!)
                {
                    ((IList)Schema.Get(copy, links.Name)!).Add(copies[target]);
                }
            }
        }

        SaveChanges();
        ChangeTracker.Clear();

        // Without statistics, a planner takes these tiny tables for large ones.
        Database.ExecuteSqlRaw("ANALYZE");
    }

    protected override void ConfigureConventions(ModelConfigurationBuilder configurationBuilder) =>
        configurationBuilder.Properties<Secrecy>().HaveConversion<string>();

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        var person = modelBuilder.Entity<Person>();
        person.HasOne(row => row.Home).WithMany().OnDelete(DeleteBehavior.SetNull);
        person.HasOne(row => row.Mentor).WithMany().OnDelete(DeleteBehavior.SetNull);
        person.HasMany(row => row.Teams).WithMany(row => row.People);

        modelBuilder.Entity<Team>().HasOne(row => row.Reviewer).WithMany().OnDelete(DeleteBehavior.SetNull);

        var folder = modelBuilder.Entity<Folder>();
        folder.HasOne(row => row.Owner).WithMany().OnDelete(DeleteBehavior.SetNull);
        folder.HasOne(row => row.Team).WithMany(row => row.Folders).OnDelete(DeleteBehavior.SetNull);
        folder.HasOne(row => row.Parent).WithMany(row => row.Children).OnDelete(DeleteBehavior.SetNull);
        folder.HasOne(row => row.Pinned).WithMany().OnDelete(DeleteBehavior.SetNull);
        folder.HasMany(row => row.Members).WithMany();

        var doc = modelBuilder.Entity<Doc>();
        doc.HasOne(row => row.Author).WithMany();
        doc.HasOne(row => row.Owner).WithMany().OnDelete(DeleteBehavior.SetNull);
        doc.HasOne(row => row.Folder).WithMany(row => row.Docs).OnDelete(DeleteBehavior.SetNull);
        doc.HasMany(row => row.Audience).WithMany();

        modelBuilder.Entity<Memo>().HasOne(row => row.Reviewer).WithMany().OnDelete(DeleteBehavior.SetNull);
        modelBuilder.Entity<Contract>();
        foreach (var type in Schema.Classes.Select(Schema.Family).Distinct())
        {
            modelBuilder.Entity(type).Property(nameof(IEntity.Id)).ValueGeneratedNever();
        }
    }
}
