namespace Charter.AspNetCore.Tests.Support;

public class Conference
{
    public int Id { get; set; }

    public bool Published { get; set; }

    public List<Talk> Talks { get; } = [];
}

public class Talk
{
    public int Id { get; set; }

    public string Slug { get; set; } = "";

    public int OwnerId { get; set; }

    public bool Published { get; set; }

    public int ConferenceId { get; set; }
}

public class TalkForm
{
    public int Id { get; set; }

    public string? Slug { get; set; }
}

/// <summary>
/// Ann (1) owns talks 1 and 4, and Bob (2) talks 2 and 3. Talks 2 and 4 are published. Talk 4 is in conference 2, which
/// is not.
/// </summary>
public sealed class World
{
    public const string Policy = """
        context Dashboard
        role anyone { allow read on Conference, Talk if Published }
        role member { allow read, create, update, delete, publish on Talk if OwnerId == user.Id }
        role admin { allow everything }
        """;

    public const string Ann = "1 member";
    public const string Bob = "2 member";
    public const string Admin = "9 admin";

    public List<Conference> Conferences { get; } =
    [new() { Id = 1, Published = true }, new() { Id = 2 }, new() { Id = 3, Published = true }];

    public List<Talk> Talks { get; } =
    [
        new()
        {
            Id = 1,
            Slug = "one",
            OwnerId = 1,
            ConferenceId = 1,
        },
        new()
        {
            Id = 2,
            Slug = "two",
            OwnerId = 2,
            ConferenceId = 1,
            Published = true,
        },
        new()
        {
            Id = 3,
            Slug = "three",
            OwnerId = 2,
            ConferenceId = 1,
        },
        new()
        {
            Id = 4,
            Slug = "four",
            OwnerId = 1,
            ConferenceId = 2,
            Published = true,
        },
    ];

    /// <summary>What the loader has handed out.</summary>
    public List<Talk> Loaded { get; } = [];

    public Talk? Load(int id)
    {
        var talk = Talks.Find(talk => talk.Id == id);
        Loaded.AddRange(talk is null ? [] : [talk]);
        return talk;
    }
}
