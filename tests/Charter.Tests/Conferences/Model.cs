namespace Charter.Tests.Conferences;

public enum TalkStatus
{
    Draft,
    InReview,
    Accepted,
}

public interface IOwned
{
    int? OwnerId { get; }
}

public static class Rooms
{
    public const string Main = "Main";

    public static readonly string[] Small = ["Attic", "Cellar"];
}

public class Account
{
    public int Id { get; set; }

    public string? Room { get; set; }

    public bool IsStaff { get; set; }

    public TalkStatus? Clearance { get; set; }

    public List<string> Roles { get; set; } = [];

    public List<int> ConferenceIds { get; set; } = [];

    public Lecturer? Lecturer { get; set; }

    public List<Corrector> Correctors { get; set; } = [];

    public bool IsSenior() => Id == 1;

    public bool Fails() => throw new InvalidTimeZoneException($"secret {Id}");
}

public class Lecturer
{
    public int Id { get; set; }

    public int ConferenceId { get; set; }
}

public class Corrector
{
    public int Id { get; set; }

    public int ConferenceId { get; set; }

    public string? Room { get; set; }
}

public class Conference
{
    public int Id { get; set; }

    public bool Published { get; set; }

    public bool Archived { get; set; }

    public DateTime StartsAt { get; set; }

    public DateOnly? Deadline { get; set; }

    public Guid Token { get; set; }

    public int? ParentId { get; set; }

    public Conference? Parent { get; set; }

    public List<Account> Organizers { get; set; } = [];
}

public class Talk : IOwned
{
    public int Id { get; set; }

    public string? Title { get; set; }

    public string? Room { get; set; }

    public TalkStatus Status { get; set; }

    public int? Seats { get; set; }

    public bool? Recorded { get; set; }

    public int? OwnerId { get; set; }

    public Account? Owner { get; set; }

    public int? ConferenceId { get; set; }

    public Conference? Conference { get; set; }

    public List<Speaker> Speakers { get; set; } = [];

    public bool IsLong() => Seats > 100;
}

public class Workshop : Talk;

public class Speaker
{
    public int Id { get; set; }

    public int TalkId { get; set; }

    public int? AccountId { get; set; }
}
