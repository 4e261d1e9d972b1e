using Charter.Cli.Tests.Support;

namespace Charter.Cli.Tests.DeclarativeAuthorization;

public class ValueTests
{
    [Theory]
    [InlineData("state: 'open', rank: -1_000, price: 2.50", "State == \"open\" and Rank == -1000 and Price == 2.50")]
    [InlineData("title: \"a \\\"b\\\" \\\\ \\u00e9\\n\"", "Title == \"a \\\"b\\\" \\\\ é\\n\"")]
    [InlineData("state: is { :open }", "State == \"open\"")]
    [InlineData("pending?: true, closed: false", "Pending and Closed == false")]
    [InlineData(":is_draft? => is_not { true }", "not IsDraft")]
    [InlineData(
        "editor: nil, author: is_not { nil }, owner: is {}",
        "Editor == null and Author != null and Owner == null"
    )]
    [InlineData("id: [1, 2]", "Id in [1, 2]")]
    [InlineData("state: is_in { [nil, 'a', 'b'] }", "State in [\"a\", \"b\"] or State == null")]
    [InlineData("state: is_not_in { [nil, 'a'] }", "State != null and State != \"a\"")]
    [InlineData("id: []", "false")]
    [InlineData("rank: is_in { 1...5 }", "Rank >= 1 and Rank < 5")]
    [InlineData("owner_id: is_in { [user.id, 0] }", "signed_in and (OwnerId == user.Id or OwnerId == 0)")]
    [InlineData("user: is { user }", "this.User == user")]
    [InlineData(":_id => is { user._id }", "Id == user.Id")]
    [InlineData("owner: is { Authorization.current_user }", "Owner == user")]
    [InlineData("team: is { user&.team.try(:parent) }", "Team == user.Team.Parent")]
    [InlineData("team: is_in { user.teams }", "Team in user.Teams")]
    [InlineData("team_id: is_in { user.team_ids }", "user.Teams.any(t => t.Id == TeamId)")]
    [InlineData("team_id: is_in { user.teams_ids }", "user.Teams.any(t => t.Id == TeamId)")]
    [InlineData("team_id: is_in { user.teams.map(&:id) }", "user.Teams.any(t => t.Id == TeamId)")]
    [InlineData("team_id: is_in { user.teams.pluck(:id).uniq }", "user.Teams.any(t => t.Id == TeamId)")]
    [InlineData(
        "code: is_in { user.club.teams.collect { |team| team.code } }",
        "user.Club.Teams.any(t => t.Code == Code)"
    )]
    [InlineData("readers: contains { user }, bans: does_not_contain { user }", "user in Readers and user not in Bans")]
    [InlineData("reader_ids: contains { user.id }", "Readers.any(r => r.Id == user.Id)")]
    [InlineData("tags: intersects_with { user.tags }", "Tags.any(t => t in user.Tags)")]
    [InlineData("tag_ids: intersects_with { user.tag_ids }", "Tags.any(t => user.Tags.any(t2 => t2.Id == t.Id))")]
    [InlineData(
        "a: lt { 1 }, b: lte { 2 }, c: gt { user.level }, d: gte { object.rank }",
        "A < 1 and B <= 2 and C > user.Level and D >= Rank"
    )]
    [InlineData(
        "state: Post::STATE_DRAFT, kind: is_in { Kinds::Public }",
        "State == Post.StateDraft and Kind in Kinds.Public"
    )]
    [InlineData(
        "a: lt { Time.now }, b: lt { Time.zone.now.utc }, c: lt { DateTime.current }",
        "A < now and B < now and C < now"
    )]
    [InlineData(
        "a: lt { Date.today }, b: lt { Time.zone.today + 1 }, c: lt { Date.yesterday }",
        "A < today and B < today + 1 day and C < today - 1 day"
    )]
    [InlineData("a: gt { 2.hours.ago }, b: lt { 1.week.from_now }", "A > now - 2 hours and B < now + 7 days")]
    [InlineData("a: gt { object.created_at + 30.minutes }", "A > CreatedAt + 30 minutes")]
    [InlineData(
        "blog: { owner: { name: 'Ada' }, closed_at: nil }",
        "Blog.Owner.Name == \"Ada\" and Blog.ClosedAt == null"
    )]
    [InlineData("blog: { name: is_not { 'x' } }", "Blog.any(b => b.Name != \"x\")")]
    [InlineData(
        "comments: { author: is { user }, hidden: false }",
        "Comments.any(c => c.Author == user and c.Hidden == false)"
    )]
    [InlineData("staff: { id: 1 }", "Staff.any(s => s.Id == 1)")]
    [InlineData("team: is_not { user.team }", "user.Team != null and Team != user.Team")]
    [InlineData("owner_id: is_not { user.id }", "signed_in and OwnerId != user.Id")]
    public void A_value_is_written_as_a_person_would(string pairs, string condition)
    {
        var imported = Imported.Rule($"if_attribute {pairs}");

        Assert.Equal($"role member {{ allow read on Post if {condition} }}", imported.Code);
        Assert.Empty(imported.Report.LeftToWrite);
    }

    [Theory]
    [InlineData(":update", "can update this")]
    [InlineData(":update, :context => :posts", "can update this")]
    [InlineData(":update, :blog", "can update Blog")]
    [InlineData(":update, :user", "can update this.User")]
    [InlineData(":update, :home, :context => :blogs", "can update Home")]
    [InlineData(":update, :blog => { :site => :owner }, :context => :users", "can update Blog.Site.Owner")]
    [InlineData(":update, :links => { :a => :b, :c => :d }", "Links.any(l => can update l.A.B and can update l.C.D)")]
    [InlineData("[:update, :delete], :blog", "can update Blog or can delete Blog")]
    [InlineData(":read", "can read this up to 8")]
    [InlineData(":read, :a => :parent, :b => :parent", "can read A.Parent up to 8 and can read B.Parent up to 8")]
    [InlineData(":read, :parent", "can read Parent")]
    [InlineData(":read, :quoted_post", "can read QuotedPost")]
    [InlineData(":read, :source, :context => :posts", "can read Source")]
    public void If_permitted_to_becomes_can(string arguments, string condition) =>
        Assert.EndsWith(
            $"role member {{ allow read on Post if {condition} }}",
            Imported.Rule($"if_permitted_to {arguments}").Code,
            StringComparison.Ordinal
        );

    [Fact]
    public void A_context_that_only_asks_for_its_other_privileges_is_declared() =>
        Assert.StartsWith("context Post ", Imported.Rule("if_permitted_to :update").Code, StringComparison.Ordinal);

    [Fact]
    public void A_block_sees_a_variable_as_it_is_after_loading() =>
        Assert.Contains(
            "if A == 1 and B == 2",
            Imported.Rule("n = 1\nif_attribute a: n, b: is { n }\nn = 2").Code,
            StringComparison.Ordinal
        );
}
