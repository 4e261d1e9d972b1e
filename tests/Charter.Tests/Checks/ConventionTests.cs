using System.ComponentModel.DataAnnotations;
using System.ComponentModel.DataAnnotations.Schema;
using Charter.Tests.Conferences;
using Microsoft.EntityFrameworkCore;

namespace Charter.Tests.Checks;

/// <summary>How keys and foreign keys are found without a database model.</summary>
public class ConventionTests
{
    [Fact]
    public void Entities_are_equal_by_their_keys()
    {
        var pair = new Pair
        {
            Badge = new() { Code = "a", Id = 1 },
            OtherBadge = new() { Code = "a", Id = 2 },
            Seat = new() { Row = 1, Number = 2 },
            OtherSeat = new() { Row = 1, Number = 3 },
            Desk = new() { DeskId = 4 },
            OtherDesk = new() { DeskId = 4 },
        };

        Assert.Equal(
            [true, false, true],
            new[] { "Badge", "Seat", "Desk" }.Select(member => Holds($"{member} == Other{member}", pair))
        );
    }

    [Fact]
    public void A_foreign_key_stands_in_for_a_reference_that_is_not_loaded()
    {
        var pair = new Pair
        {
            BadgeCode = "a",
            OtherBadge = new() { Code = "a" },
            Holder = 1,
        };

        Assert.True(Holds("Badge == OtherBadge and Badge != null and Keeper == user and Keeper.Id == 1", pair));
        Assert.Equal(
            "Pair.Keeper",
            Assert.Throws<RelationNotLoadedException>(() => Holds("Keeper.IsStaff", pair)).Path
        );
    }

    [Fact]
    public void A_foreign_key_of_zero_is_not_set() =>
        Assert.True(Holds("Keeper == null and not Keeper.IsStaff", new Pair()));

    private static bool Holds(string condition, Pair pair) =>
        Policies
            .Builder()
            .AddTypes(typeof(Pair))
            .AddText($"resource Pair {{ allow read if {condition} }}")
            .Build()
            .For(new Account { Id = 1 })
            .Can("read", pair);

    public class Badge
    {
        [Key]
        public string? Code { get; set; }

        public int Id { get; set; }
    }

    [PrimaryKey(nameof(Row), nameof(Number))]
    public class Seat
    {
        public int Row { get; set; }

        public int Number { get; set; }
    }

    public class Desk
    {
        public int DeskId { get; set; }
    }

    public class Pair
    {
        public string? BadgeCode { get; set; }

        public Badge? Badge { get; set; }

        public Badge? OtherBadge { get; set; }

        public Seat? Seat { get; set; }

        public Seat? OtherSeat { get; set; }

        public Desk? Desk { get; set; }

        public Desk? OtherDesk { get; set; }

        public int Holder { get; set; }

        [ForeignKey(nameof(Holder))]
        public Account? Keeper { get; set; }
    }
}
