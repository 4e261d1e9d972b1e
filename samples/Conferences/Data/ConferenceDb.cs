namespace Conferences.Data;

public class ConferenceDb(DbContextOptions<ConferenceDb> options) : DbContext(options)
{
    public DbSet<Account> Accounts => Set<Account>();

    public DbSet<Conference> Conferences => Set<Conference>();

    public DbSet<Talk> Talks => Set<Talk>();

    public DbSet<Attendance> Attendances => Set<Attendance>();

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        // Every query is filtered and every save is checked, so no handler has to remember either.
        modelBuilder.GuardAll(reads: true);

        // The names of speakers and organizers are public.
        modelBuilder.Entity<Account>().Guarded(reads: false);

        modelBuilder
            .Entity<Attendance>()
            .HasIndex(attendance => new { attendance.ConferenceId, attendance.AccountId })
            .IsUnique();
    }
}
