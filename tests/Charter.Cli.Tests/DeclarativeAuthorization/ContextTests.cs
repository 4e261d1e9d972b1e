using Charter.Cli.Tests.Support;

namespace Charter.Cli.Tests.DeclarativeAuthorization;

/// <summary>Contexts that the gem keeps apart stay apart when they are tested on one class.</summary>
public class ContextTests
{
    private const string Labels = """
        authorization do
          role :guest do
            has_permission_on(:boxes, to: :read) { if_attribute state: 'open' }
            has_permission_on(:box_labels, to: :destroy) { if_attribute keeper_id: is { user.id } }
            has_permission_on(:box_labels, to: :read) { if_permitted_to :read }
          end
        end
        privileges { privilege :destroy, :box_labels, includes: :peel }
        """;

    [Fact]
    public void The_rules_of_a_context_do_not_reach_its_class()
    {
        var access = Depot.Load(Import(Labels, "box_labels=Box")).Build().For(new(1));
        var labels = access.In("BoxLabel");
        var own = new Box { KeeperId = 1 };

        Assert.True(labels.Can("peel", own));
        Assert.False(labels.Can("destroy", new Box { KeeperId = 2 }));
        Assert.False(access.Can("destroy", own));
    }

    [Fact]
    public void If_permitted_to_asks_the_rules_of_the_class()
    {
        var imported = Import(Labels, "box_labels=Box");
        var labels = Depot.Load(imported).Build().For(new(1)).In("BoxLabel");

        Assert.Empty(imported.Codes);
        Assert.True(labels.Can("read", new Box { State = "open" }));
        Assert.False(labels.Can("read", new Box()));
    }

    [Theory]
    [InlineData(":clubs, :club_banners", "club_banners=Club", "context ClubBanner on Club", "Club, ClubBanner")]
    [InlineData(":clubs, :banners", "banners=App.Club", "context Banner on App.Club", "Club, Banner")]
    [InlineData(
        ":club_banners, :clubs",
        "club_banners=Team clubs=Team",
        "context ClubBanner on Team",
        "ClubBanner, Team"
    )]
    [InlineData(":logos, :flags", "logos=Club flags=Club", "context Logo on Club context Flag on Club", "Logo, Flag")]
    [InlineData(":parcel, :parcels", "", "context ParcelContext on Parcel", "ParcelContext, Parcel")]
    [InlineData(":clubs, :club_banners", "club_banners=Banner", "", "Club, Banner")]
    [InlineData(":a, :b", "a=Shop.Item b=Blog.Item", "", "Shop.Item, Blog.Item")]
    public void A_context_is_declared_over_a_class_that_another_has_too(
        string contexts,
        string types,
        string declared,
        string names
    )
    {
        var ruby =
            "authorization "
            + $"{{ role(:a) {{ has_permission_on({contexts}, to: :read) {{ if_attribute open: true }} }} }}";

        Assert.Equal($"{declared} role a {{ allow read on {names} if Open }}".Trim(), Import(ruby, types).Code);
    }

    [Fact]
    public void A_relation_that_is_left_to_write_belongs_to_the_class()
    {
        const string Ruby = """
            authorization do
              role(:a) { has_permission_on(:boxes, :labels, to: :read) { if_attribute id: is_in { Box.odd } } }
            end
            """;

        Assert.EndsWith(
            "resource Box { relation id_in_box_odd }",
            Import(Ruby, "labels=Box").Code,
            StringComparison.Ordinal
        );
    }

    private static Imported Import(string ruby, string types)
    {
        var pairs = types.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('='));
        return Imported.Rules(ruby, new() { Types = pairs.ToDictionary(pair => pair[0], pair => pair[1]) });
    }
}
