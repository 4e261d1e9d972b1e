namespace Charter.EntityFrameworkCore.Tests.Support;

/// <summary>Has a text that can serve as its key or as an alternate one.</summary>
public class Station
{
    public int Id { get; set; }
    public string Code { get; set; } = "";
    public int OwnerId { get; set; }
    public bool Closed { get; set; }
    public List<Train> Trains { get; set; } = [];
}

public class Track
{
    public int Id { get; set; }
    public string? StationCode { get; set; }
    public Station? Station { get; set; }
}

public class Siding : Track;

public class Train
{
    public int Id { get; set; }
}
