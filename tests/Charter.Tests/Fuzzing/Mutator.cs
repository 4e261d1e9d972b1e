using System.Text.RegularExpressions;

namespace Charter.Tests.Fuzzing;

/// <summary>
/// Damages valid policies. Most changes keep to whole tokens, so that many results get as far as the binder.
/// </summary>
internal static partial class Mutator
{
    private static readonly string[] Seeds =
    [
        """
            edition 2
            using Charter.Tests.Conferences user Account
            privilege manage includes create, read, update, delete
            privilege manage on Workshop includes host
            context Panel
            role anyone { allow read on Conference if Published or can read Parent up to 3 }
            role member {
              title "Member" includes guest
              allow update(Title, Room) on Talk if speaker and now < Conference.StartsAt - 2 days then Status == TalkStatus.Draft
              allow manage on Talk, Workshop if user in Conference.Organizers and can read Conference
              allow read on Panel if staff
            }
            resource Talk { relation speaker = Speakers.any(s => s.AccountId == user.Id) deny delete if Conference.Archived }
            resource * { relation staff = user.IsStaff }
            """,
        "role member { allow read on Talk if Seats in [1, 2.5, null] or Status >= \"InReview\" "
            + "and not (Room != user.Room) or Room in Rooms.Small }",
        "resource Talk { allow read if Conference.Deadline + 1 day >= today "
            + "and Conference.Token != \"6f9619ff-8b86-d011-b42d-00c04fc964ff\" and Owner == user }",
        "resource Talk { allow read if user.Correctors.all(c => c.Room == Room "
            + "or Speakers.any(s => s.Id < c.Id)) or ConferenceId not in user.ConferenceIds }",
        "resource * { relation first = Id == 1 allow read if first deny update if not first } resource Talk, "
            + "Conference { } resource Workshop { relation first = Recorded }",
        "default role visitor role visitor { allow everything deny read on IOwned if OwnerId == null } "
            + "role member { includes visitor deny update(Seats) on Talk if signed_in }",
        """
            input asked: Corrector  input seats: int
            resource Talk {
              relation at(least: TalkStatus, room: string) = Status >= least and Room starts with room
              allow read if at(TalkStatus.InReview, "Ma") and Seats <= seats or asked.Room ends with Room
              deny read if this is Workshop w and w.Title contains "%" and not large(2) of Conference
            }
            resource Conference { allow update if user in Organizers or can update Parent  allow read if can update this }
            resource Conference { relation large(n: int) = Id >= n or large(n) of Parent up to 2 }
            """,
        """
            context Poster on Talk  input grace: TimeSpan
            role member { allow read on Poster if mine and can read this }
            role member { allow read on Talk if now < Conference.StartsAt + grace }
            resource Poster { relation mine = Owner is Account a and a == user }
            resource Poster { deny read if this is IOwned o and o.OwnerId == null }
            """,
        "resource Conference { relation open = Published or open of Parent up to 2 } resource Talk { "
            + "allow read if open of Conference or can update this allow update if Status <= user.Clearance }",
    ];

    private static readonly string[] Noise =
    [
        "\"",
        "\\",
        "#",
        "\n",
        "\0",
        "\ud800",
        "\u2028",
        "é",
        "_",
        "-",
        "\"\"",
        "\".\"",
        "\"a.b[]\"",
        "&&",
        "=",
        "99999999999999999999999999999",
        "0",
        "-1",
        "32",
        "365000",
        "this",
        "true",
        "System.String",
        "Length",
    ];

    private static readonly string[] Vocabulary = [.. Seeds.SelectMany(Tokens).Distinct()];

    public static string Next(int seed)
    {
        var random = new Random(seed);
        T Any<T>(IReadOnlyList<T> items) => items[random.Next(items.Count)];
        var tokens = Tokens(Any(Seeds) + (random.Next(4) == 0 ? "\n" + Any(Seeds) : ""));
        for (var changes = random.Next(3) == 0 ? random.Next(2, 7) : 1; changes > 0 && tokens.Count > 0; changes--)
        {
            var at = random.Next(tokens.Count);
            var length = Math.Min(random.Next(1, 7), tokens.Count - at);
            switch (random.Next(12))
            {
                case 0:
                    tokens.RemoveRange(at, length);
                    break;
                case 1:
                    tokens.InsertRange(random.Next(tokens.Count), tokens.GetRange(at, length));
                    break;
                case 2:
                    tokens.Insert(at, Any(Vocabulary));
                    break;
                case 3:
                    tokens[at] = Any(Noise);
                    break;
                case 4:
                    tokens[at] = tokens[at].Insert(random.Next(tokens[at].Length + 1), Any(Noise));
                    break;
                case 5:
                    tokens.RemoveRange(at, tokens.Count - at);
                    break;
                default:
                    at = Math.Max(0, tokens.FindIndex(at, token => Class(token) > 0));
                    tokens[at] = Any([.. Vocabulary.Where(word => Class(word) == Class(tokens[at])), tokens[at]]);
                    break;
            }
        }

        return string.Join(' ', tokens);
    }

    /// <summary>Tokens of one class above 0 can often stand for each other.</summary>
    private static int Class(string token) =>
        token switch
        {
            "and" or "or" => 1,
            "allow" or "deny" => 2,
            "any" or "all" => 3,
            "==" or "!=" or "<" or "<=" or ">=" or "in" or "contains" or "is" => 4,
            "create" or "read" or "update" or "delete" or "manage" or "host" => 5,
            "speaker" or "staff" or "first" or "open" or "signed_in" => 6,
            "anyone" or "member" or "guest" or "visitor" => 7,
            "user" or "this" or "now" or "today" or "null" or ['"' or (>= '0' and <= '9') or (>= 'A' and <= 'Z'), ..] =>
                8,
            _ => 0,
        };

    private static List<string> Tokens(string text) => [.. Token().Matches(text).Select(match => match.Value)];

    [GeneratedRegex(
        """
            "[^"]*"|\d+\.\d+|\w+|[=!<>]+|\n|\S
            """
    )]
    private static partial Regex Token();
}
