namespace Charter.EntityFrameworkCore.Tests.Mappings;

/// <summary>A row with one member of each type that a database may store in another form.</summary>
public class Journal : IRow
{
    public int Id { get; set; }
    public string Text { get; set; } = "";
    public decimal Sum { get; set; }
    public float Risk { get; set; }
    public DeskCode Desk { get; set; } = new("");
    public DateTime At { get; set; } = DateTime.UnixEpoch;
    public DateTimeOffset Due { get; set; }
    public TimeSpan Lifetime { get; set; }
    public Extent Span { get; set; } = new();
    public int? DossierId { get; set; }
    public Casebook? Casebook { get; set; }

    public static void Map(ModelBuilder model)
    {
        var journal = model.Entity<Journal>().Guarded();
        journal.Property(row => row.Desk).HasConversion(desk => desk.Value, text => new DeskCode(text));
        journal.ComplexProperty(row => row.Span);
        model.Entity<Casebook>().Guarded().ComplexProperty(row => row.Meta).ToJson();
    }
}

public readonly record struct DeskCode(string Value);

public class Extent
{
    public int From { get; set; }
}

public class Casebook
{
    public int Id { get; set; }
    public DossierMeta Meta { get; set; } = new();
}

public class DossierMeta
{
    public int V { get; set; }
    public int Level { get; set; }
    public List<string> Tags { get; set; } = [];
}

/// <summary>A user with a value for each member of a <see cref="Journal"/>.</summary>
public class Bookkeeper : Account
{
    public string Code { get; set; } = "";
    public DeskCode Desk { get; set; }
    public DateTime Since { get; set; }
    public decimal Limit { get; set; }
}
