using Charter.TestSupport.RandomPolicies.Model;

namespace Charter.EntityFrameworkCore.Tests.RandomMappings;

/// <summary>The record that random rules are about. How each member is stored changes from run to run.</summary>
[ShadowMember(Tenant, typeof(int))]
public class Shipment
{
    public const string Tenant = "Tenant";

    public int Id { get; set; }
    public string? Text { get; set; }
    public string? OtherText { get; set; }
    public decimal? Amount { get; set; }
    public decimal OtherAmount { get; set; }
    public float? Ratio { get; set; }
    public double? Score { get; set; }
    public int Count { get; set; }
    public DateTime? At { get; set; }
    public DateTime OtherAt { get; set; }
    public DateTimeOffset? Instant { get; set; }
    public TimeSpan? Span { get; set; }
    public Handling Handling { get; set; }
    public Sku Sku { get; set; }
    public List<string> Words { get; set; } = [];
    public Label Label { get; set; } = new();
    public int? BayId { get; set; }
    public Bay? Bay { get; set; }
    public List<Lien> Liens { get; set; } = [];

    /// <summary>The database computes it.</summary>
    public int Doubled { get; set; }

    /// <summary>No rule reads it, so a bulk update may set it.</summary>
    public int Visits { get; set; }

    public bool IsHeld => Liens.Any(lien => lien.Weight > 1);
}

public class Label
{
    public int Level { get; set; }
    public string Note { get; set; } = "";
    public decimal Fee { get; set; }
    public Handling Handling { get; set; }
    public Stamping Stamping { get; set; } = null!;
}

public class Stamping
{
    public int Value { get; set; }
}

public class Bay
{
    public int Id { get; set; }
    public bool Deleted { get; set; }
    public bool Secret { get; set; }
    public string? Text { get; set; }
}

public class Lien
{
    public int Id { get; set; }
    public int ShipmentId { get; set; }
    public bool Lifted { get; set; }
    public int Weight { get; set; }
}

public enum Handling
{
    Plain,
    Urgent,
    Fragile,
}

public readonly record struct Sku(string Value);

/// <summary>The user, who is not stored, so that each value reaches SQL as it is.</summary>
public class Clerk : Person
{
    public string? Text { get; set; }
    public decimal? Amount { get; set; }
    public float? Ratio { get; set; }
    public double? Score { get; set; }
    public int Count { get; set; }
    public DateTime? At { get; set; }
    public DateTimeOffset? Instant { get; set; }
    public TimeSpan? Span { get; set; }
    public Handling Handling { get; set; }
    public Sku Sku { get; set; }
    public List<string> Texts { get; set; } = [];
    public List<decimal> Amounts { get; set; } = [];
    public List<float> Ratios { get; set; } = [];
    public List<DateTime> Ats { get; set; } = [];
    public List<DateTimeOffset> Instants { get; set; } = [];
    public List<Sku> Skus { get; set; } = [];
}
