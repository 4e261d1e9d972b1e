using Charter.Cli.Tests.Support;
using Charter.Import;

namespace Charter.Cli.Tests.AnnotationSecurity;

public class RightsTests
{
    private const string Owner = "resources(:post, :page).owner { |user, record| record.owner == user }";
    private const string OwnerBlock = "resource Post, Page { relation owner = Owner == user }";

    [Theory]
    [InlineData("if owner", "owner")]
    [InlineData("owner", "owner")]
    [InlineData("unless owner", "not owner")]
    [InlineData("if is_owner_of", "owner")]
    [InlineData("if has_owner_for or owner_in or can_owner_to or owner?", "owner")]
    [InlineData("if may_edit", "can edit this")]
    [InlineData("if not (owner or may_edit)", "not owner and not can edit this")]
    [InlineData("if owner or (may_edit and not owner)", "owner or can edit this and not owner")]
    [InlineData("if owner and logged_in", "owner")]
    [InlineData(">\n    if owner\n    or can_edit", "owner or can edit this")]
    public void A_condition_is_translated(string condition, string expected) =>
        Assert.Equal(
            $"{OwnerBlock} resource Post {{ allow edit if owner allow show if {expected} }}",
            Imported.Rights($"post:\n  edit: if owner\n  show: {condition}\n", Owner).Code
        );

    [Theory]
    [InlineData("resource(:post) { owner { |u, p| p.owner == u } }")]
    [InlineData("post { owner { |u, p| p.owner == u } }")]
    [InlineData("post.owner { |u, p| p.owner == u }")]
    [InlineData("resources(:post).owner(:resource) do |u, p| (p.owner == u) end")]
    [InlineData("[:post].each { |name| resource(name) { define_relation(:owner) { |u, p| p.owner == u } } }")]
    [InlineData("end\nAnnotationSecurity.define_relations :post do\nowner { |u, p| p.owner == u }")]
    public void Each_way_to_define_a_relation_is_read(string relations) =>
        Assert.Equal(
            "resource Post { relation owner = Owner == user allow show if owner }",
            Imported.Rights("post: { show: if owner }", relations).Code
        );

    [Theory]
    [InlineData(
        "mine(:is => :editor) { |u, p| p.rank <= u.rank && !p.locked? }",
        "user.IsEditor and Rank <= user.Rank and not Locked"
    )]
    [InlineData("mine :as => :editor", "user.AsEditor.any()")]
    [InlineData(
        "mine :as => :editor { |e, p| e.section_ids.include? p.section_id }",
        "user.AsEditor.any(e => e.Sections.any(s => s.Id == SectionId))"
    )]
    [InlineData(
        "mine { |_, p| not p.editor.nil? or %w[a b].include?(p.state) }",
        "Editor != null or State in [\"a\", \"b\"]"
    )]
    [InlineData("mine 'if owner: blog.page'", "owner of Blog.Page")]
    [InlineData("mine 'if page.owner: cover'", "owner of Cover")]
    [InlineData("mine 'if is_owner_of(:resource.page)'", "owner of Page")]
    [InlineData("mine 'if owner: cover'", "owner of Cover")]
    [InlineData("mine { |u, p| p.locked? ? u.admin? : true }", "Locked and user.Admin or not Locked")]
    [InlineData("mine(:pretest) { |u, p| p.nil? || p.open? }", "Open")]
    [InlineData("mine(:pretest) { |u, p| if p then p.open? else u.good? end }", "user.Good and Open")]
    [InlineData("mine(:pretest) { |u, p| p.blank? ? u.good? : p.open? }", "user.Good and Open")]
    [InlineData("mine(:pretest) { |u, p| u.good? && (p == nil || p.open?) }", "user.Good and Open")]
    [InlineData("mine(:pretest) { |u, p| next u.good? unless p; p.open? }", "user.Good and Open")]
    [InlineData("mine(:pretest) { |u, p| if !p then next u.good? end; p.open? }", "user.Good and Open")]
    [InlineData(
        "mine { |u, p| p.path.start_with?(u.home, '/pub') }",
        "Path starts with user.Home or Path starts with \"/pub\""
    )]
    [InlineData("mine { |u, p| !p.title.end_with?('!') }", "Title != null and not (Title ends with \"!\")")]
    [InlineData("mine { |u, p| p.title.include? u.name }", "Title contains user.Name")]
    [InlineData("mine { logged_in && !owner }", "signed_in and not owner")]
    public void A_relation_that_combines_or_compares_is_translated(string relation, string body)
    {
        var imported = Imported.Rights("post: { show: if mine }", $"{Owner}\nresource :post do\n{relation}\nend");

        Assert.Contains($"relation mine = {body} allow", imported.Code, StringComparison.Ordinal);
        Assert.Empty(imported.Report.LeftToWrite);
    }

    [Theory]
    [InlineData("mine { |u, p| u.edits? p }")]
    [InlineData("mine { |u, p| p.comments.count > 3 }")]
    [InlineData("mine { |u, p| Post.where(id: p.id).exists? }")]
    [InlineData("mine { |u, p, *extra| extra.include? p.state }")]
    [InlineData("mine(:pretest) { |u, p| p.open? }")]
    [InlineData("mine 'if page.owner: post'")]
    public void Any_other_is_left_to_write(string relation)
    {
        var imported = Imported.Rights("post: { show: if mine }", $"{Owner}\nresource :post do\n{relation}\nend");

        Assert.Contains($"#   {relation}\n  relation mine\n", imported.Text, StringComparison.Ordinal);
        Assert.Equal(4, Assert.Single(imported.Report.LeftToWrite).Line);
    }

    [Theory]
    [InlineData("p.state == :open")]
    [InlineData(":open != p.state")]
    [InlineData("%i[open shut].include?(p.state)")]
    public void A_symbol_beside_an_attribute_gets_a_warning(string test)
    {
        var imported = Imported.Rights("post: { show: if mine }", $"post.mine {{ |u, p| {test} }}");

        var warning = Assert.Single(imported.Report.Diagnostics.ToList());
        Assert.Equal((ImportCode.Assumed, 2), (warning.Code, warning.Line));
        Assert.Contains("The symbol :open", warning.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("may_show: parent", "can show Parent }")]
    [InlineData("may_show: parent or may_show: original", "can show Parent or can show Original }")]
    [InlineData("may_show: parent and may_show: original", "can show Parent up to 8 and can show Original up to 8 }")]
    public void Recursion_has_a_bound_only_for_two_steps_at_once(string condition, string expected) =>
        Assert.EndsWith(
            expected,
            Imported.Rights($"post: {{ show: 'if owner or ({condition})' }}", Owner).Code,
            StringComparison.Ordinal
        );

    [Fact]
    public void Without_relations_each_is_left_to_write()
    {
        var imported = Imported.Rights("post:\n  show: if is_owner_of or friend\n  edit: if owner");

        Assert.Equal(
            "resource Post { relation owner relation friend allow show if owner or friend allow edit if owner }",
            imported.Code
        );
        Assert.Equal(2, imported.Report.LeftToWrite.Count);
    }

    [Fact]
    public void A_relation_that_unfollowed_Ruby_may_replace_is_left_to_write()
    {
        var imported = Imported.Rights(
            "post: { show: if staff }",
            "all_resources.staff :system\nif Rails.env.production?\npost.staff { |u, p| false }\nend"
        );

        Assert.Equal("resource Post { relation staff allow show if staff }", imported.Code);
    }

    [Theory]
    [InlineData("content:\n  applies_to: post, page\n  show: if owner")]
    [InlineData("content:\n  :applies_to:\n  - post\n  - page\n  :show: if owner")]
    [InlineData("post:\n  applies_to: page\n  show: if owner")]
    public void Applies_to_shares_rights(string yaml) =>
        Assert.Equal(
            "resource Post, Page { relation owner = Owner == user allow show if owner }",
            Imported.Rights(yaml, Owner).Code
        );

    [Fact]
    public void Aliases_and_merges_are_written_out() =>
        Assert.Equal(
            $"{OwnerBlock} resource Post {{ allow show if owner allow edit if owner }} resource Page "
                + $"{{ allow show allow edit if owner }}",
            Imported
                .Rights(
                    "post: &shared\n  show: &mine if owner\n  edit: *mine\npage:\n  <<: *shared\n  show: if logged_in",
                    Owner
                )
                .Code
        );

    [Theory]
    [InlineData("", ImportCode.Assumed, "")]
    [InlineData("home:\n  show:", ImportCode.Unconditional, "context Home role anyone { allow show on Home }")]
    [InlineData(
        "home:\n  show: unless logged_in\n  show: if logged_in",
        ImportCode.DuplicateKey,
        "context Home resource Home { allow show }"
    )]
    [InlineData(
        "home: { show: if logged_in }\n---\nhome: { edit: if logged_in }",
        ImportCode.IgnoredByGem,
        "context Home resource Home { allow show }"
    )]
    public void A_mistake_is_followed_as_the_gem_does_with_a_warning(string yaml, string code, string policy)
    {
        var imported = Imported.Rights(yaml);

        Assert.Equal(policy, imported.Code);
        Assert.Equal([code], imported.Codes);
    }

    [Theory]
    [InlineData("post:\n  show: if owner: page", ImportCode.Syntax, 2)]
    [InlineData("post:\n  show: if owner and", ImportCode.Syntax, 2)]
    [InlineData("post:\n  show: ! owner", ImportCode.Syntax, 2)]
    [InlineData("post:\n  show: *missing", ImportCode.Syntax, 2)]
    [InlineData("post:\n  edit: if owner\n\tshow: if owner", ImportCode.Syntax, 3)]
    [InlineData("post:\n  edit:\u00A0if owner\n  show: if owner", ImportCode.Syntax, 2)]
    [InlineData("- post", ImportCode.Syntax, 1)]
    [InlineData("post:\n  show: [a, b]", ImportCode.RefusedByGem, 2)]
    [InlineData("post:\n  show: if may_edit\n  edit: if may_show", ImportCode.RefusedByGem, 3)]
    [InlineData("post:\n  show: if owner\nall:\n  applies_to: post\n  show: if owner", ImportCode.RefusedByGem, 5)]
    public void A_fault_is_an_error_with_its_line(string yaml, string code, int line)
    {
        var error = Imported.Rights(yaml, Owner).SingleError();

        Assert.Equal((code, line), (error.Code, error.Line));
    }

    [Theory]
    [InlineData("resorce(:post) { }", "resource")]
    [InlineData("post.staff :sytem", "system")]
    [InlineData("post.staff :require_credentials => false", "require_credential")]
    public void A_misspelling_in_relations_is_an_error(string relations, string meant) =>
        Assert.Equal($"Did you mean '{meant}'?", Imported.Rights("", relations).SingleError().Suggestion);
}
