namespace Charter.TestSupport.Conformance;

/// <summary>A row of the conformance data.</summary>
public interface IRow
{
    int Id { get; }
}

public class User : IRow
{
    public int Id { get; set; }
    public string Name { get; set; } = "";
    public int Level { get; set; }
    public List<string> Roles { get; set; } = [];
    public int BranchId { get; set; }
    public Branch Branch { get; set; } = null!;
    public List<Tag> Tags { get; set; } = [];
}

public class Tag : IRow
{
    public int Id { get; set; }
    public string Name { get; set; } = "";
}

public class Company : IRow
{
    public int Id { get; set; }
    public string? Name { get; set; }
    public bool Active { get; set; }
    public int? Rank { get; set; }
    public int? OwnerId { get; set; }
    public User? Owner { get; set; }
    public List<Branch> Branches { get; set; } = [];
}

public class Branch : IRow
{
    public int Id { get; set; }
    public string? Name { get; set; }
    public bool Active { get; set; }
    public int? Rank { get; set; }
    public int? CompanyId { get; set; }
    public Company? Company { get; set; }
    public List<User> Managers { get; set; } = [];
    public List<Employee> Employees { get; set; } = [];
    public List<Project> Projects { get; set; } = [];
}

public class Employee : IRow
{
    public int Id { get; set; }
    public string? Name { get; set; }
    public bool Active { get; set; }
    public int? Level { get; set; }
    public int? BranchId { get; set; }
    public Branch? Branch { get; set; }
    public int? UserId { get; set; }
    public User? User { get; set; }
}

public class Project : IRow
{
    public int Id { get; set; }
    public string? Status { get; set; }
    public bool Active { get; set; }
    public int? Budget { get; set; }
    public int? BranchId { get; set; }
    public Branch? Branch { get; set; }
    public int? OwnerId { get; set; }
    public User? Owner { get; set; }
    public List<User> Members { get; set; } = [];
    public List<Tag> Tags { get; set; } = [];
}
