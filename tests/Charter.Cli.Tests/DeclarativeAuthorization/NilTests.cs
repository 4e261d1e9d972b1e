using Charter.Cli.Tests.Support;

namespace Charter.Cli.Tests.DeclarativeAuthorization;

/// <summary>Tries each operator on every arrangement of nils, against a plain model of what the gem does.</summary>
public class NilTests
{
    private static readonly int?[] Numbers = [null, 1, 2];

    private static readonly Dictionary<string, Func<Member?, Card, int?>> Values = new()
    {
        ["nil"] = (_, _) => null,
        ["1"] = (_, _) => 1,
        ["user.id"] = (user, _) => There(user).Id,
        ["user.rank"] = (user, _) => There(user).Rank,
        ["user.box.rank"] = (user, _) => There(There(user).Box).Rank,
        ["user.box.id"] = (user, _) => There(There(user).Box).Id,
        ["object.other"] = (_, card) => card.Other,
        ["object.spare.rank"] = (_, card) => There(card.Spare).Rank,
    };

    private static readonly Dictionary<string, Func<Member?, Card, IEnumerable<int?>>> Lists = new()
    {
        ["[1, 3]"] = (_, _) => [1, 3],
        ["[nil, 1]"] = (_, _) => [null, 1],
        ["[user.rank, 2]"] = (user, _) => [There(user).Rank, 2],
        ["[object.spare.rank, 2]"] = (_, card) => [There(card.Spare).Rank, 2],
        ["user.box_ids"] = (user, _) => There(user).Boxes.Select(box => (int?)box.Id),
        ["user.boxes.map(&:rank)"] = (user, _) => There(user).Boxes.Select(box => box.Rank),
    };

    public static IEnumerable<object[]> Tests =>
        from name in new[] { "is", "is_not", "lt", "gte", "is_in", "is_not_in" }
        from value in name.EndsWith("_in", StringComparison.Ordinal) ? Lists.Keys.AsEnumerable() : Values.Keys
        select new object[] { name, value };

    [Theory]
    [MemberData(nameof(Tests))]
    public void An_import_never_grants_more_and_grants_the_same_if_the_user_has_no_nil(string name, string value)
    {
        var imported = Imported.Roles(
            $$"""
            role :guest do
              has_permission_on(:cards, to: :read) { if_attribute rank: {{name}} { {{value}} } }
              has_permission_on(:cards, to: :update) { if_attribute box: { rank: {{name}} { {{value}} } } }
            end
            """
        );
        var policy = Policy
            .For<Member>(_ => Array.Empty<string>())
            .AddTypes(typeof(Card))
            .AddText(imported.Text)
            .Build();

        foreach (var user in Users())
        {
            var access = policy.For(user);
            var hasNil = user?.Rank is null || user.Box?.Rank is null || user.Boxes.Exists(box => box.Rank is null);
            foreach (var (card, privilege) in Cards().SelectMany(card => new[] { (card, "read"), (card, "update") }))
            {
                var (gem, charter) = (
                    InTheGem(name, value, user, card, nested: privilege == "update"),
                    access.Can(privilege, card)
                );
                Assert.True(
                    gem == charter || (gem && hasNil && value.Contains("user", StringComparison.Ordinal)),
                    $"{privilege}: the gem says {gem} for {user} and {card} under\n{imported.Text}"
                );
            }
        }
    }

    private static T There<T>(T? value) => value ?? throw new MissingMethodException("Ruby has no such method on nil.");

    private static IEnumerable<Box?> Boxes() => Numbers.Select(rank => new Box(rank ?? 3, rank)).Prepend(null);

    private static IEnumerable<Member?> Users() =>
        (from rank in Numbers from box in Boxes() select new Member(1, rank, box, box is null ? [] : [box])).Prepend(
            null
        );

    private static IEnumerable<Card> Cards() =>
        from rank in Numbers
        from other in Numbers
        from box in Boxes()
        from spare in Boxes()
        select new Card(1, rank, other, box, spare);

    private static bool InTheGem(string name, string value, Member? user, Card card, bool nested)
    {
        try
        {
            var attribute = nested ? There(card.Box).Rank : card.Rank;
            return name switch
            {
                "is" => attribute == Values[value](user, card),
                "is_not" => attribute != Values[value](user, card),
                "lt" => attribute < Values[value](user, card),
                "gte" => attribute >= Values[value](user, card),
                _ => Lists[value](user, card).Contains(attribute) == (name == "is_in"),
            };
        }
        catch (MissingMethodException)
        {
            return false;
        }
    }

    public sealed record Box(int Id, int? Rank);

    public sealed record Card(int Id, int? Rank, int? Other, Box? Box, Box? Spare);

    public sealed record Member(int Id, int? Rank, Box? Box, List<Box> Boxes);
}
