namespace Charter.Tests.Conferences;

/// <summary>
/// Three users, three conferences and six talks, fully loaded, with a null in every place that can hold one.
/// </summary>
internal sealed class World
{
    public static readonly DateTimeOffset Now = new(2030, 6, 10, 12, 0, 0, TimeSpan.Zero);

    public World()
    {
        var first = new Conference
        {
            Id = 1,
            Published = true,
            StartsAt = Now.UtcDateTime.AddDays(1),
            Deadline = new(2030, 6, 10),
            Token = Token,
            Organizers = [Ann],
        };
        var second = new Conference
        {
            Id = 2,
            Archived = true,
            StartsAt = Now.UtcDateTime.AddDays(9),
            Deadline = new(2030, 6, 1),
            ParentId = 1,
            Parent = first,
            Organizers = [Bob],
        };
        Conferences =
        [
            first,
            second,
            new()
            {
                Id = 3,
                StartsAt = Now.UtcDateTime.AddDays(-9),
                ParentId = 2,
                Parent = second,
            },
        ];
        Talks =
        [
            new()
            {
                Id = 1,
                Title = "Intro",
                Room = "Main",
                Seats = 10,
                Recorded = true,
                Owner = Ann,
                Conference = first,
                Speakers = [new() { Id = 1, AccountId = 1 }],
            },
            new()
            {
                Id = 2,
                Title = "intro",
                Room = "Attic",
                Status = TalkStatus.InReview,
                Seats = 20,
                Recorded = false,
                Owner = Bob,
                Conference = first,
            },
            new()
            {
                Id = 3,
                Title = "",
                Room = "main",
                Status = TalkStatus.Accepted,
                Owner = Ann,
                Conference = second,
                Speakers = [new() { Id = 2, AccountId = 2 }, new() { Id = 3 }],
            },
            new() { Id = 4 },
            new Workshop
            {
                Id = 5,
                Title = "50% off",
                Room = "Main",
                Status = TalkStatus.Accepted,
                Seats = 30,
                Owner = Bob,
                Conference = second,
                Speakers = [new() { Id = 4, AccountId = 1 }, new() { Id = 5, AccountId = 2 }],
            },
            new Workshop
            {
                Id = 6,
                Title = "Outro",
                Room = "Cellar",
                Status = TalkStatus.InReview,
                Seats = 4_999,
                Conference = Conferences[2],
            },
        ];
        Talks.ForEach(talk => (talk.OwnerId, talk.ConferenceId) = (talk.Owner?.Id, talk.Conference?.Id));
    }

    public static Guid Token { get; } = new("6f9619ff-8b86-d011-b42d-00c04fc964ff");

    public Account Ann { get; } =
        new()
        {
            Id = 1,
            Room = "Main",
            IsStaff = true,
            Clearance = TalkStatus.InReview,
            Roles = ["member"],
            ConferenceIds = [2, 3],
            Lecturer = new() { Id = 1, ConferenceId = 2 },
            Correctors =
            [
                new()
                {
                    Id = 1,
                    ConferenceId = 1,
                    Room = "Attic",
                },
                new()
                {
                    Id = 2,
                    ConferenceId = 2,
                    Room = "Main",
                },
            ],
        };

    public Account Bob { get; } = new() { Id = 2, Roles = ["member"] };

    public Account WithoutRoles { get; } = new() { Id = 3 };

    public List<Conference> Conferences { get; }

    public List<Talk> Talks { get; }
}
