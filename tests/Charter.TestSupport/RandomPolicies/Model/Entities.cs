namespace Charter.TestSupport.RandomPolicies.Model;

/// <summary>Stored as text, whose order differs from the order of the values.</summary>
public enum Secrecy
{
    Low = 1,
    Medium = 5,
    High = 9,
}

/// <summary>Stored as a number.</summary>
public enum Phase
{
    Draft,
    Review,
    Final,
}

/// <summary>A row of the random data.</summary>
public interface IEntity
{
    int Id { get; set; }
}

/// <summary>Implemented by two unrelated types.</summary>
public interface IOwned
{
    string? Name { get; }
    bool Active { get; }
    int? OwnerId { get; }
    Person? Owner { get; }
}

/// <summary>Implemented by a derived type but not by its base.</summary>
public interface IReviewed
{
    int? ReviewerId { get; }
    Person? Reviewer { get; }
}

/// <summary>The user, and a resource too.</summary>
public class Person : IEntity
{
    public int Id { get; set; }
    public List<string> Roles { get; set; } = [];
    public string? Name { get; set; }
    public int? Level { get; set; }
    public bool IsStaff { get; set; }
    public Secrecy? Grade { get; set; }
    public Phase? Stage { get; set; }
    public decimal? Limit { get; set; }
    public Guid? Token { get; set; }
    public DateTime? Joined { get; set; }
    public TimeSpan? Grace { get; set; }
    public List<int> Numbers { get; set; } = [];
    public List<string?> Aliases { get; set; } = [];
    public int? HomeId { get; set; }
    public Team? Home { get; set; }
    public int? MentorId { get; set; }
    public Person? Mentor { get; set; }
    public List<Team> Teams { get; set; } = [];

    /// <summary>A method, which a policy can only read on <c>user</c>.</summary>
    public int? Seniority() => Level + 1;
}

public class Team : IEntity, IReviewed
{
    public int Id { get; set; }
    public string? Name { get; set; }
    public int? Level { get; set; }
    public bool? Open { get; set; }
    public Secrecy Grade { get; set; } = Secrecy.Low;
    public int? ReviewerId { get; set; }
    public Person? Reviewer { get; set; }
    public List<Person> People { get; set; } = [];
    public List<Folder> Folders { get; set; } = [];
}

public class Folder : IEntity, IOwned
{
    public int Id { get; set; }
    public string? Name { get; set; }
    public bool Active { get; set; }
    public long? Size { get; set; }
    public Secrecy? Grade { get; set; }
    public DateTime? Closes { get; set; }
    public int? OwnerId { get; set; }
    public Person? Owner { get; set; }
    public int? TeamId { get; set; }
    public Team? Team { get; set; }
    public int? ParentId { get; set; }
    public Folder? Parent { get; set; }
    public int? PinnedId { get; set; }
    public Memo? Pinned { get; set; }
    public List<Folder> Children { get; set; } = [];
    public List<Doc> Docs { get; set; } = [];
    public List<Person> Members { get; set; } = [];
}

public class Doc : IEntity, IOwned
{
    public int Id { get; set; }
    public string? Name { get; set; }
    public bool Active { get; set; }
    public bool? Locked { get; set; }
    public int? Level { get; set; }
    public int Pages { get; set; }
    public decimal? Price { get; set; }
    public Secrecy? Grade { get; set; }
    public Phase Stage { get; set; }
    public DateTime? Due { get; set; }
    public TimeSpan? Lifetime { get; set; }
    public DateOnly? Day { get; set; }
    public Guid? Token { get; set; }
    public int AuthorId { get; set; }
    public Person Author { get; set; } = null!;
    public int? OwnerId { get; set; }
    public Person? Owner { get; set; }
    public int? FolderId { get; set; }
    public Folder? Folder { get; set; }
    public List<Team> Audience { get; set; } = [];
}

public class Memo : Doc, IReviewed
{
    public bool Urgent { get; set; }
    public int? ReviewerId { get; set; }
    public Person? Reviewer { get; set; }
}

public class Contract : Doc
{
    public long? Amount { get; set; }
}

/// <summary>The input of every random policy.</summary>
public sealed record RequestFacts(
    int? Level,
    string? Name,
    Secrecy Grade,
    DateTime At,
    TimeSpan? Window,
    bool IsStrong
);

/// <summary>Stands for the context of this name, which is over <see cref="Doc"/>.</summary>
public static class DocCover;
