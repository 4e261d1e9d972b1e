namespace Conferences.Data;

/// <summary>Made-up conferences in every state that the policy tells apart, and enough of them for paging.</summary>
public static class Seed
{
    private static readonly (string Title, string City, string Summary)[] Events =
    [
        ("Query Days", "Lisbon", "Two days on planners, indexes and the queries that defeat them."),
        ("Compiler Camp", "Tallinn", "Parsers, type checkers and error messages that people can act on."),
        ("Runtime Summit", "Kyoto", "What happens between your code and the processor."),
        ("Access Control Forum", "Montreal", "Roles, relations and rules, from those who run them in production."),
        ("Small Services Day", "Ghent", "For teams that fit round one table and carry their own pager."),
        ("Testing in Anger", "Leeds", "Property tests, fuzzers and the bugs that got past both."),
        ("Frontend Field Notes", "Porto", "Forms, focus and pages that load on a slow train."),
        ("Storage Week", "Helsinki", "Logs, trees and what a flush really promises."),
        ("Open Tooling Meetup", "Nairobi", "Maintainers on build systems, editors and package feeds."),
        ("Latency Lab", "Singapore", "A hands-on day of profilers and flame graphs."),
        ("Migration Stories", "Vienna", "How old systems were replaced while they kept running."),
        ("API Design Days", "Melbourne", "Names, versions and promises that last ten years."),
        ("Observability Evening", "Oslo", "Short talks on traces, metrics and quiet alerts."),
        ("Domain Modelling Retreat", "Bologna", "Three slow days with whiteboards and no slides."),
        ("Secure Defaults", "Austin", "Making the safe way the easy way."),
        ("Concurrency Clinic", "Zurich", "Bring a deadlock, and leave with an explanation."),
        ("Docs and Diagrams", "Dublin", "Writing for the reader who is in a hurry."),
        ("Release Engineering Day", "Seoul", "From a merged change to a calm deployment."),
    ];

    private static readonly (string Title, string Abstract)[] Topics =
    [
        ("Reading a query plan", "We take three slow queries apart, and find the one line of each plan that matters."),
        (
            "The list must equal the check",
            "Why a page of results and a permission check drift apart, and how to keep them together."
        ),
        ("Null is not a value", "A tour of missing data in C# and SQL, and of the places where the two disagree."),
        ("Failing closed", "What a system should do when it does not know the answer."),
        ("Error messages as a feature", "How to name the cause, the place and the remedy in two lines."),
        ("A year of property tests", "The generators that paid for themselves, and those that we deleted."),
        ("Paging without surprises", "Offsets, keys and rows that move while you read them."),
        ("Reloading without a restart", "Swapping configuration atomically, and surviving a half-written file."),
        ("Where the allocations hide", "A walk through one request with a memory profiler."),
        ("Deleting code safely", "Finding out what nobody calls, and proving it."),
        ("Keyboard first", "Building tables and forms that work without a mouse."),
    ];

    private static readonly TalkStatus[] Statuses =
    [
        TalkStatus.Accepted,
        TalkStatus.Submitted,
        TalkStatus.Accepted,
        TalkStatus.Draft,
        TalkStatus.Accepted,
        TalkStatus.Accepted,
        TalkStatus.Rejected,
    ];

    public static async Task FillAsync(ConferenceDb db)
    {
        Account member =
                new()
                {
                    Id = 1,
                    Name = "Demo member",
                    Role = Roles.Member,
                },
            organizer =
                new()
                {
                    Id = 2,
                    Name = "Demo organizer",
                    Role = Roles.Organizer,
                },
            admin =
                new()
                {
                    Id = 3,
                    Name = "Demo admin",
                    Role = Roles.Admin,
                },
            otherMember =
                new()
                {
                    Id = 4,
                    Name = "Second member",
                    Role = Roles.Member,
                },
            otherOrganizer =
                new()
                {
                    Id = 5,
                    Name = "Second organizer",
                    Role = Roles.Organizer,
                };
        db.Accounts.AddRange(member, organizer, admin, otherMember, otherOrganizer);

        Account[] speakers = [member, otherMember, otherOrganizer];
        var today = DateOnly.FromDateTime(DateTime.UtcNow);
        var talkId = 0;
        foreach (var (index, (title, city, summary)) in Events.Index())
        {
            var isPast = index >= Events.Length - 2;
            var conference = new Conference
            {
                Id = index + 1,
                Title = title,
                City = city,
                Summary = summary,
                StartsOn = today.AddDays(isPast ? -11 * index : 20 + (17 * index)),
                Published = index % 5 != 2 || isPast,
                Archived = isPast,
                Organizer = index % 2 == 0 ? organizer : otherOrganizer,
            };
            for (var i = 0; i < (index == 0 ? Topics.Length : 3 + (index % 5)); i++)
            {
                var topic = Topics[(index + i) % Topics.Length];
                var status = Statuses[i % Statuses.Length];
                var room = status == TalkStatus.Accepted ? $"Hall {(char)('A' + (i % 3))}" : null;
                conference.Talks.Add(
                    new Talk
                    {
                        Id = ++talkId,
                        Title = topic.Title,
                        Abstract = topic.Abstract,
                        Status = status,
                        Room = room,
                        Speaker = speakers[(index + i) % speakers.Length],
                    }
                );
            }

            Account[] attendees =
                !conference.Published ? []
                : index % 3 == 1 ? [member, otherMember]
                : [otherMember];
            conference.Attendances.AddRange(attendees.Select(account => new Attendance { Account = account }));
            db.Conferences.Add(conference);
        }

        await db.SaveChangesAsync();
    }
}
