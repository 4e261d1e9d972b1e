using Charter.Cli.Tests.Support;

namespace Charter.Cli.Tests.DeclarativeAuthorization;

/// <summary>A test that a policy cannot spell becomes a relation without a body, and takes no other with it.</summary>
public class LeftToWriteTests
{
    [Theory]
    [InlineData("id: id_in_scope { Post.visible_to(user) }", "id_in_post_visible_to_user")]
    [InlineData("id: is_in { Post.where(:public => true).map(&:id) }", "id_in_post_public_true")]
    [InlineData("id: is_in { user.posts.published }", "id_in_user_posts_published")]
    [InlineData("id: is_not_in { user.post_ids(:hidden) }", "id_not_in_user_post_ids_hidden")]
    [InlineData("id: is { user.posts.first.id }", "id_is_user_posts_first")]
    [InlineData("id: is { user.id.to_s }", "id_is_user_id_to_s")]
    [InlineData("id: is { user.admin? ? 1 : 2 }", "id_is_user_admin_1")]
    [InlineData("id: is { current_user.id }", "id_is_current_user_id")]
    [InlineData("id: is { ADMIN_ID }", "id_is_admin_id")]
    [InlineData("id: is { Shop::BlogPost.first }", "id_is_shop_blog_post_first")]
    [InlineData("id: is { ENV['ID'] }", "id_is_env_id")]
    [InlineData("id: is { Post::IDS[user.rank] }", "id_is_post_ids_user")]
    [InlineData("id: is { 010 }", "id_is_010")]
    [InlineData("id: is { 0.1 + 0.2 }", "id_is_0_1_0")]
    [InlineData("id: is { \"\\101\" }", "id_is_101")]
    [InlineData("at: gt { 1.month.ago }", "at_gt_1_month_ago")]
    [InlineData("at: gt { 2.hours.ago.to_date }", "at_gt_2_hours_ago")]
    [InlineData("at: gt { object.start + 60 }", "at_gt_object_start_60")]
    [InlineData("at: gt { (object.start + 1.day).year }", "at_gt_object_start_1")]
    [InlineData("at: gt { Time.now.year }", "at_gt_time_now_year")]
    [InlineData("at: Time.now", "at_is_time_now")]
    [InlineData("id: [:draft, :open]", "id_in_draft_open")]
    [InlineData("id: is { x = user.id; x + 1 }", "id_is_x_user_id")]
    [InlineData("blog: { rank: gt { user.rank * 2 } }", "blog_rank_gt_user_rank_2")]
    [InlineData("tags: { open: true, rank: gt { object.rank * 2 } }", "tags_rank_gt_object_rank_2")]
    public void The_relation_is_named_after_its_Ruby(string pair, string name)
    {
        var imported = Imported.Rule($"if_attribute listed: true, {pair}");

        Assert.Equal(
            $"role member {{ allow read on Post if Listed and {name} }} resource Post {{ relation {name} }}",
            imported.Code
        );
        Assert.Contains($"#   {pair}\n  relation {name}\n", imported.Text, StringComparison.Ordinal);
        Assert.Equal(4, Assert.Single(imported.Report.LeftToWrite).Line);
    }

    [Fact]
    public void Ruby_that_starts_alike_gets_more_words_and_then_a_number()
    {
        var imported = Imported.Rule(
            """
            if_attribute id: is_in { Post.top.of(1) }
            if_attribute id: is_in { Post.top.of(2) }
            if_attribute id: is_in { Post.top.of(-2) }
            if_attribute id: is_in { Post.top.of(1) }
            """
        );

        Assert.Contains(
            "if id_in_post_top_of or id_in_post_top_of_2 or id_in_post_top_of_2_2 }",
            imported.Code,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Each_round_of_a_loop_gets_its_own_relation_with_its_variables()
    {
        var imported = Imported.Role(
            "[1, 2].each { |n| has_permission_on(:posts, to: :read) { if_attribute id: is_in { Post.top(n) } } }"
        );

        Assert.Contains("where n = 1\n  relation id_in_post_top_1\n", imported.Text, StringComparison.Ordinal);
        Assert.Contains("where n = 2\n  relation id_in_post_top_2\n", imported.Text, StringComparison.Ordinal);
    }

    [Fact]
    public void Beside_a_reference_only_the_one_test_is_left()
    {
        var imported = Depot.Import("shelf: { open: true, height: gt { Shelf.lowest } }");
        var access = Depot
            .Load(imported)
            .Relation<Box>("shelf_height_gt_shelf_lowest", (box, _) => box.Shelf!.Height > 1)
            .Build()
            .For(new(1));

        Assert.Contains("#   :shelf => { height: gt { Shelf.lowest } }\n", imported.Text, StringComparison.Ordinal);
        Assert.True(access.Can("read", new Box { Shelf = new(1, Open: true, Height: 2) }));
        Assert.False(access.Can("read", new Box { Shelf = new(1, Open: false, Height: 2) }));
        Assert.False(access.Can("read", new Box { Shelf = new(1, Open: true, Height: 1) }));
    }

    [Fact]
    public void In_a_collection_the_test_that_is_left_is_asked_of_the_same_element()
    {
        var imported = Depot.Import("seals: { intact: true, strength: gt { Seal.weakest } }");
        var access = Depot
            .Load(imported)
            .Relation<Seal>("strength_gt_seal_weakest", (seal, _) => seal.Strength > 1)
            .Build()
            .For(new(1));

        Assert.True(access.Can("read", new Box { Seals = [new(1, Intact: true, Strength: 2)] }));
        Assert.False(access.Can("read", new Box { Seals = [new(1, Intact: true, Strength: 1), new(2, false, 2)] }));
    }
}
