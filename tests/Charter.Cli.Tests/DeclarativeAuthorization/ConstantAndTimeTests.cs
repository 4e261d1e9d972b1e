using Charter.Cli.Tests.Support;
using Charter.Import;

namespace Charter.Cli.Tests.DeclarativeAuthorization;

public class ConstantAndTimeTests
{
    [Theory]
    [InlineData("a: is { Box::STATE[:open] }", "A == Box.StateOpen")]
    [InlineData("a: Box::STATE['in_transit']", "A == Box.StateInTransit")]
    [InlineData("a: is_not { Box::STATE.fetch(:open).to_s }", "A != Box.StateOpen")]
    [InlineData("a: is { Box::LIMITS[:small][1] }", "A == Box.LimitsSmall1")]
    [InlineData("a: is { Box::KINDS.first }", "A == Box.KindsFirst")]
    [InlineData("a: is_in { [Box::KINDS.last, 'x'] }", "A in [Box.KindsLast, \"x\"]")]
    [InlineData("a: is_in { Box::KINDS.map(&:to_s) }", "A in Box.Kinds")]
    [InlineData("a: Box::KINDS.collect { |kind| kind.to_s }", "A in Box.Kinds")]
    [InlineData("a: is_not_in { Box::STATE.values }", "A not in Box.StateValues")]
    [InlineData("a: is_in { Box::STATE.values_at(:open) }", "A == Box.StateOpen")]
    public void A_part_of_a_constant_is_a_constant_of_its_own_with_a_warning(string pairs, string condition)
    {
        var imported = Imported.Rule($"if_attribute {pairs}");

        Assert.Equal($"role member {{ allow read on Post if {condition} }}", imported.Code);
        Assert.Equal([ImportCode.Assumed], imported.Codes);
        Assert.Empty(imported.Report.LeftToWrite);
    }

    [Theory]
    [InlineData("Time.now - 30 * 60", "now - 30 minutes")]
    [InlineData("DateTime.now - 2", "now - 2 days")]
    [InlineData("Time.zone.now - 1.day - 2.hours", "now - 26 hours")]
    [InlineData("Time.now + (1.hour + 30.minutes)", "now + 90 minutes")]
    [InlineData("Time.now - 3 * 1.week", "now - 21 days")]
    [InlineData("1.5.hours.ago", "now - 90 minutes")]
    [InlineData("1.day.ago + 60", "now - 1439 minutes")]
    [InlineData("1.fortnight.from_now.to_date - 1", "today + 13 days")]
    [InlineData("Time.now.beginning_of_day", "today")]
    [InlineData("Date.tomorrow - 1.day", "today")]
    [InlineData("Time.now.ago(5.minutes)", "now - 5 minutes")]
    [InlineData("2.days.before(object.ends_at)", "EndsAt - 2 days")]
    [InlineData("user.joined_at.tomorrow + 1.day", "user.JoinedAt + 2 days")]
    [InlineData("object.blank? ? Date.today : object.ends_at", "EndsAt")]
    [InlineData("[object.ends_at, Date.today].max", "EndsAt and A > today")]
    [InlineData("Time.now - Box::GRACE", "now - Box.Grace")]
    [InlineData("object.packed_at + object.lifetime", "PackedAt + Lifetime")]
    [InlineData("Date.new(2024, 2, 29)", "\"2024-02-29\"")]
    [InlineData("Time.utc(2024, 2, 29, 8, 30)", "\"2024-02-29T08:30:00\"")]
    public void Arithmetic_on_times_is_worked_out(string time, string expected)
    {
        var imported = Imported.Rule($"if_attribute a: gt {{ {time} }}");

        Assert.Equal($"role member {{ allow read on Post if A > {expected} }}", imported.Code);
        Assert.Empty(imported.Report.LeftToWrite);
    }

    [Fact]
    public void Below_the_greatest_is_below_any_if_none_is_nil() =>
        Assert.Contains(
            "if EndsAt != null and (A <= EndsAt or A <= today) }",
            Imported.Rule("if_attribute a: lte { [object.ends_at, Date.today].max }").Code,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("state: is { Box::STATE[:open] }")]
    [InlineData("kind: is { Box::KINDS.first }")]
    [InlineData("kind: is_in { Box::KINDS.map(&:to_s) }")]
    [InlineData("keeper_id: is { User::ADMIN_ID }")]
    [InlineData("packed_at: gt { Time.now - Box::GRACE }")]
    [InlineData("packed_at: gt { Time.utc(2020, 1, 1, 12) }")]
    [InlineData("packed_at: gt { Time.now.beginning_of_day - 1.day - 2.hours }")]
    public void The_policy_loads_and_decides(string pairs)
    {
        var access = Depot.Load(Depot.Import(pairs)).AddTypes(typeof(User)).Build().For(null);
        var fitting = new Box
        {
            State = "open",
            Kind = "small",
            KeeperId = User.AdminId,
            PackedAt = DateTime.UtcNow,
        };

        Assert.True(access.Can("read", fitting));
        Assert.False(
            access.Can(
                "read",
                new Box
                {
                    State = "shut",
                    Kind = "odd",
                    PackedAt = DateTime.UnixEpoch,
                }
            )
        );
    }

    public sealed class User
    {
        public const int AdminId = 7;
    }
}
