namespace Charter.TestSupport.Hazards;

public abstract class Keyed
{
    public int Id { get; set; }
}

/// <summary>The user of the hazard cases.</summary>
public class Actor : Keyed
{
    public List<string> Roles { get; set; } = [];
    public string? UnitCode { get; set; }
    public int? SquadId { get; set; }
    public List<int> ProjectIds { get; set; } = [];
    public List<Circle> Circles { get; set; } = [];
}

public class Circle : Keyed;

public class Board : Keyed
{
    public List<Circle> SharedWith { get; set; } = [];
}

public class Paper : Keyed
{
    public List<Label> Labels { get; set; } = [];
}

public class Label : Keyed
{
    public string Text { get; set; } = "";
}

public class Club : Keyed
{
    public int OwnerId { get; set; }
    public List<Ban> Bans { get; set; } = [];
}

public class Ban : Keyed
{
    public int ActorId { get; set; }
}

public class Ticket : Keyed
{
    public List<Step> Steps { get; set; } = [];
}

public class Step : Keyed
{
    public bool Done { get; set; }
    public int? AssigneeId { get; set; }
    public Actor? Assignee { get; set; }
}

public enum Severity
{
    Low,
    Medium,
    High,
}

public class Sheet : Keyed
{
    public int? OwnerId { get; set; }
    public Actor? Owner { get; set; }
    public int? BinderId { get; set; }
    public Binder? Binder { get; set; }
    public DateOnly? Embargo { get; set; }
    public int? ProjectId { get; set; }
    public string? UnitCode { get; set; }
    public Severity Severity { get; set; }
}

public class Binder : Keyed
{
    public int? SquadId { get; set; }
}

public class Payment : Keyed;

public class Wire : Payment;

public class ForeignWire : Wire;

public class Cheque : Payment;
