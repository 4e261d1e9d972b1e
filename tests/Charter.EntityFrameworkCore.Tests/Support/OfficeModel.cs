namespace Charter.EntityFrameworkCore.Tests.Support;

// Collections start empty and navigations are virtual, as in most apps: nothing here shows what has been loaded.

public class Account
{
    public int Id { get; set; }
    public List<string> Roles { get; set; } = [];
    public int TenantId { get; set; }
    public string? Unit { get; set; }
    public int? DepartmentId { get; set; }
    public virtual Department? Department { get; set; }
    public virtual List<Membership> Memberships { get; set; } = [];
}

public class Department
{
    public int Id { get; set; }
    public string Name { get; set; } = "";
    public bool Frozen { get; set; }
    public virtual List<Expense> Expenses { get; set; } = [];
}

public enum ExpenseStatus
{
    Draft,
    Submitted,
    Paid,
}

public class Expense
{
    public int Id { get; set; }
    public int TenantId { get; set; }
    public string? Note { get; set; }
    public string Currency { get; set; } = "EUR";
    public int Amount { get; set; }
    public bool Approved { get; set; }
    public ExpenseStatus Status { get; set; }
    public List<string> Keywords { get; set; } = [];
    public Route Route { get; set; } = new();
    public int DepartmentId { get; set; }
    public virtual Department Department { get; set; } = null!;
    public int? OwnerId { get; set; }
    public virtual Account? Owner { get; set; }
    public virtual Venue? Venue { get; set; }
    public virtual Extras? Extras { get; set; }
    public virtual List<Receipt> Receipts { get; set; } = [];
    public virtual List<Tag> Tags { get; set; } = [];
}

/// <summary>A complex type.</summary>
public class Route
{
    public int Distance { get; set; }
}

/// <summary>An owned type in its owner's table.</summary>
public class Venue
{
    public string City { get; set; } = "";
}

/// <summary>An owned type in a JSON column.</summary>
public class Extras
{
    public string Remark { get; set; } = "";
}

/// <summary>An owned type in a table of its own.</summary>
public class Receipt
{
    public int Id { get; set; }
    public string Shop { get; set; } = "";
}

public class Tag
{
    public int Id { get; set; }
    public int OwnerId { get; set; }
    public virtual List<Expense> Expenses { get; set; } = [];
}

public class Project
{
    public int Id { get; set; }
    public string Name { get; set; } = "";
    public virtual List<Membership> Memberships { get; set; } = [];
    public virtual List<Chore> Chores { get; set; } = [];
}

public class Membership
{
    public int ProjectId { get; set; }
    public virtual Project Project { get; set; } = null!;
    public int AccountId { get; set; }
    public virtual Account Account { get; set; } = null!;
    public bool Leads { get; set; }
}

public class Chore
{
    public int Id { get; set; }
    public string Title { get; set; } = "";
    public int ProjectId { get; set; }
    public virtual Project Project { get; set; } = null!;
}

public class Room
{
    public int Id { get; set; }
    public virtual List<Block> Blocks { get; set; } = [];
}

/// <summary>Its foreign key to the room is a shadow property, and a query filter hides lifted blocks.</summary>
public class Block
{
    public int Id { get; set; }
    public int AccountId { get; set; }
    public bool Lifted { get; set; }
    public virtual Room Room { get; set; } = null!;
}
