using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Primitives;

// The types that the manual's examples take for granted.
namespace Charter.Docs.Tests.Assumed;

public enum TalkStatus
{
    Draft,
    Submitted,
    Accepted,
}

public class Account
{
    public int Id { get; set; }
    public string Name { get; set; } = "";
    public bool IsStaff { get; set; }
    public List<string> Roles { get; set; } = [];
}

public class Conference
{
    public int Id { get; set; }
    public bool Published { get; set; }
    public bool Archived { get; set; }
    public Conference? Parent { get; set; }
    public List<Account> Organizers { get; set; } = [];
}

public class Talk
{
    public int Id { get; set; }
    public string Title { get; set; } = "";
    public string Abstract { get; set; } = "";
    public bool Published { get; set; }
    public TalkStatus Status { get; set; }
    public int OwnerId { get; set; }
    public Account Owner { get; set; } = null!;
    public Conference Conference { get; set; } = null!;
    public List<Speaker> Speakers { get; set; } = [];
}

public record Speaker(int Id, int AccountId, bool Confirmed);

public record Blog(int Id);

public record Post(int Id, Account Author, Blog Blog, bool Locked);

public record Grant(int Id, string Role, string Privilege);

public record GrantChanges(IChangeToken Token);

public class AppDb(DbContextOptions<AppDb> options) : DbContext(options)
{
    public DbSet<Account> Accounts => Set<Account>();
    public DbSet<Conference> Conferences => Set<Conference>();
    public DbSet<Talk> Talks => Set<Talk>();
    public DbSet<Grant> Grants => Set<Grant>();
}

public class Program;
