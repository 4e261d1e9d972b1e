using Charter.Cli.Tests.Support;
using Charter.Import;

namespace Charter.Cli.Tests.DeclarativeAuthorization;

public class RubySyntaxTests
{
    [Theory]
    [InlineData("has_permission_on :posts, :pages, :to => [:read, :edit]")]
    [InlineData("has_permission_on [:posts, :pages], to: [:read, :edit]")]
    [InlineData("has_permission_on([:posts, [:pages],], { \"to\": %i(read edit), })")]
    [InlineData("has_permission_on (:posts, :pages, :to=>[:read,:edit])")]
    [InlineData("has_permission_on :posts,\n  # and\n  :pages, \\\n :to =>\n [\n:read,\n:edit\n]")]
    [InlineData("has_permission_on(:'posts', :\"pages\") { to :read; to [:edit] }")]
    [InlineData("has_permission_on :posts, :pages, to: :read do to :edit end")]
    [InlineData("has_permission_on %w[posts pages].map(&:to_sym), to: %w{read edit}\n  .map { |name| name.to_sym }")]
    [InlineData("both = [:posts]; both += [:pages]; rest = [:edit]\nhas_permission_on *both, to: [:read, *rest]")]
    [InlineData(
        "ALL = %i[read edit delete].freeze\noptions = { to: ALL - [:delete] }\n"
            + "has_permission_on :posts, :pages, options"
    )]
    [InlineData("noun = 'page'\nhas_permission_on :posts, :\"#{noun}s\", to: [:read, \"ed#{'it'}\".to_sym]")]
    [InlineData("=begin\nhas_omnipotence\n=end\nhas_permission_on :posts, :pages, to: [:read, :edit]")]
    [InlineData("has_permission_on :posts, :pages, to: [:read, :edit]\nif false then has_omnipotence end")]
    public void Each_spelling_gives_the_same_rule(string ruby)
    {
        var imported = Imported.Role(ruby);

        Assert.Equal("context Page, Post role member { allow read, edit on Post, Page }", imported.Code);
        Assert.Empty(imported.Codes);
        Assert.Empty(imported.Report.LeftToWrite);
    }

    [Theory]
    [InlineData("[:a, :b].each do |role|\n role role do has_omnipotence end\nend")]
    [InlineData("%w[a b].each { |name| role(name.to_sym) { has_omnipotence } }")]
    [InlineData("for name in %i[a b] do role name do has_omnipotence end end")]
    [InlineData("{ a: 1, b: 2 }.each_pair { |name, _| role(name) { has_omnipotence } }")]
    [InlineData("[[:a, 1], [:b, 2]].each { |name, rank| role(name) { has_omnipotence } }")]
    [InlineData("%i[a x b].each_with_index { |name, i| next if i == 1; role(name) { has_omnipotence } }")]
    [InlineData("%i[a b c].each { |name| role(name) { has_omnipotence }; break unless name == :a }")]
    public void Loops_over_literals_are_written_out(string ruby) =>
        Assert.Equal("role a { allow everything } role b { allow everything }", Imported.Roles(ruby).Code);

    [Fact]
    public void A_here_document_is_a_description() =>
        Assert.Equal(
            "role member { description \"One two\" allow everything }",
            Imported.Role("description <<~TEXT.squish\n  One\n  two\nTEXT\nhas_omnipotence").Code
        );

    [Theory]
    [InlineData("Group.all.each do |group|\n  role group.name.to_sym do\n    has_omnipotence\n  end\nend")]
    [InlineData("role(:dev) { has_omnipotence } if Rails.env.test?")]
    [InlineData("case Rails.env\nwhen 'test', /dev/ then role(:dev) { has_omnipotence }\nelse nil\nend")]
    [InlineData(
        "begin\n  role Setting.admin_role do has_omnipotence end\nrescue StandardError => e\n  puts \"#{e}\"\nend"
    )]
    [InlineData("instance_eval File.read(File.join(__dir__, 'more.rb'))")]
    public void Ruby_that_cannot_be_followed_is_kept_as_a_comment_and_reported(string ruby)
    {
        var imported = Imported.Roles(ruby + "\nrole(:member) { }");

        Assert.Equal("role member { }", imported.Code);
        Assert.All(ruby.Split('\n'), line => Assert.Contains($"#   {line}\n", imported.Text, StringComparison.Ordinal));
        Assert.Equal(2, Assert.Single(imported.Report.LeftToWrite).Line);
    }

    [Theory]
    [InlineData("if_attribute owner: is { user } if Rails.env.production?")]
    [InlineData("Rule.all.each { |rule| if_attribute rule.to_h }")]
    [InlineData("if_attribute Post.conditions")]
    [InlineData("def mine() if_attribute(owner: is { user }) end; mine")]
    public void A_condition_that_cannot_be_followed_never_leaves_its_rule_unconditional(string ruby)
    {
        var imported = Imported.Rule(ruby);

        Assert.StartsWith("role member { allow read on Post if condition", imported.Code, StringComparison.Ordinal);
        Assert.NotEmpty(imported.Report.LeftToWrite);
    }

    [Theory]
    [InlineData("rights = [:read, :delete]\nrights -= [:delete] if Rails.env.production?")]
    [InlineData("rights = [:read, :delete]\nsame = rights\nsame.delete(:delete)")]
    [InlineData("rights = [:read, :delete]\nTrimmer.trim(rights)")]
    [InlineData("rights = [:read, :delete]\nrights[1] = :show")]
    [InlineData("rights = [:read, :delete]\nrights, other = Setting.rights")]
    [InlineData("rights = [:read, :delete]\nnext if Rails.env.production?")]
    [InlineData("rights = [:read, :delete]\nreturn unless Feature.on?")]
    public void What_unfollowed_Ruby_may_have_changed_or_skipped_is_not_granted(string before)
    {
        var imported = Imported.Role(before + "\nhas_permission_on :posts, to: rights");

        Assert.Equal("role member { }", imported.Code);
        Assert.Contains("#   has_permission_on :posts, to: rights", imported.Text, StringComparison.Ordinal);
    }

    [Fact]
    public void A_loop_that_may_break_stops_there() =>
        Assert.Equal(
            "role a { allow everything }",
            Imported.Roles("%i[a b].each do |name|\nrole(name) { has_omnipotence }\nbreak if Setting.one?\nend").Code
        );

    [Theory]
    [InlineData("\r")]
    [InlineData("\u2028")]
    [InlineData("\u0085")]
    public void Text_in_a_comment_cannot_become_a_rule(string lineBreak) =>
        Assert.Equal("role member { }", Imported.Role($"# note{lineBreak}allow everything").Code);

    [Theory]
    [InlineData("title \"open", 3, "never closed")]
    [InlineData("has_permission_on :posts :to => :read", 3, "a comma")]
    [InlineData("has_permission_on [:posts, to: :read\n", 5, "needs its ']'")]
    [InlineData("title “Member”", 3, "curly quotes")]
    [InlineData("has_permission_on :posts, to: :read do", 1, "Add 'end'")]
    [InlineData("title 😀", 3, "U+1F600 has")]
    [InlineData("end", 5, "nothing is open")]
    public void A_syntax_error_names_its_line(string ruby, int line, string message)
    {
        var error = Imported.Role(ruby).SingleError();

        Assert.Equal((ImportCode.Syntax, line), (error.Code, error.Line));
        Assert.Contains(message, error.Message, StringComparison.Ordinal);
    }
}
