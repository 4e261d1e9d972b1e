namespace Charter.Tests.Banking;

public enum Right
{
    View,
    Pay,
}

public interface ICleared
{
    int Clearance { get; }
}

public sealed record Payment(decimal Amount)
{
    public bool IsLarge() => Amount > 1_000;
}

public class Clerk
{
    public int Id { get; set; }
    public string? Home { get; set; }
    public TimeSpan? Grace { get; set; }
    public List<string> Roles { get; set; } = [];
}

public class Auditor : Clerk, ICleared
{
    public int Clearance { get; set; }
    public List<Org> Audited { get; set; } = [];

    public bool IsSenior() => Clearance > 1;
}

public class Org
{
    public int Id { get; set; }
    public List<Grant> Grants { get; set; } = [];
}

public class Grant
{
    public int Id { get; set; }
    public int ClerkId { get; set; }
    public Right Right { get; set; }
    public decimal Ceiling { get; set; }
}

public class Wallet
{
    public int Id { get; set; }
    public string? Path { get; set; }
    public List<string> Tags { get; set; } = [];
    public decimal Limit { get; set; }
    public int Level { get; set; }
    public DateTime GrantedAt { get; set; }
    public TimeSpan? Lifetime { get; set; }
    public int? OrgId { get; set; }
    public Org? Org { get; set; }
    public int? KeeperId { get; set; }
    public Clerk? Keeper { get; set; }
}
