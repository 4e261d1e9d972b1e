using Charter.Cli.Tests.Support;
using Charter.Import;

namespace Charter.Cli.Tests.DeclarativeAuthorization;

public class MistakeTests
{
    [Theory]
    [InlineData(
        "has_permission_on(:posts, to: :read) { if_attribute a: 1, b: 2, a: 3 }",
        ImportCode.DuplicateKey,
        "role member { allow read on Post if A == 3 and B == 2 }"
    )]
    [InlineData(
        "has_permission_on :posts, to: :read do\n# if_attribute a: 1\nend",
        ImportCode.Unconditional,
        "context Post role member { allow read on Post }"
    )]
    [InlineData(
        "has_permission_on(:posts, to: :read) { if_attribute a: 1; has_permission_on :tags, to: :read }",
        ImportCode.NestedPermission,
        "context Tag role member { allow read on Post if A == 1 allow read on Tag }"
    )]
    [InlineData(
        "has_permission_on(:posts, to: :read, join_by: 'and') { if_attribute a: 1; if_attribute b: 2 }",
        ImportCode.IgnoredByGem,
        "role member { allow read on Post if A == 1 or B == 2 }"
    )]
    [InlineData(
        "has_permission_on :posts, to: :read, if: :mine?",
        ImportCode.IgnoredByGem,
        "context Post role member { allow read on Post }"
    )]
    [InlineData(
        "has_permission_on :posts, 'tags', to: :read",
        ImportCode.IgnoredByGem,
        "context Post role member { allow read on Post }"
    )]
    [InlineData(
        "has_permission_on(:posts) { to :read, 'delete' }",
        ImportCode.IgnoredByGem,
        "context Post role member { allow read on Post }"
    )]
    [InlineData("includes :membr", ImportCode.IgnoredByGem, "role member { }")]
    [InlineData("includes :member", ImportCode.Cycle, "role member { }")]
    [InlineData(
        "has_permission_on(:posts, to: :read) { if_permitted_to :raed, :blog }",
        ImportCode.IgnoredByGem,
        "privilege raed role member { allow read on Post if can raed Blog }"
    )]
    public void A_mistake_is_followed_as_the_gem_does_with_a_warning(string ruby, string code, string policy)
    {
        var imported = Imported.Role(ruby);

        Assert.Equal(policy, imported.Code);
        var warning = Assert.Single(imported.Report.Diagnostics.ToList());
        Assert.Equal((code, 3), (warning.Code, warning.Line));
    }

    [Fact]
    public void Includes_as_an_option_of_a_role_is_ignored()
    {
        var imported = Imported.Roles("role(:a) { has_omnipotence }\nrole(:b, :includes => :a) { }");

        Assert.Equal("role a { allow everything } role b { }", imported.Code);
        Assert.Equal([ImportCode.IgnoredByGem], imported.Codes);
    }

    [Theory]
    [InlineData("privilege :pay, includes: 'print'")]
    [InlineData("privilege(:pay) { includes 'print' }")]
    public void A_string_counts_as_a_privilege_where_the_newer_gem_converts_it(string declaration)
    {
        var imported = Imported.Rules(
            $"authorization {{ role(:a) {{ has_permission_on :bills, to: 'pay' }} }}\nprivileges {{ {declaration} }}"
        );

        Assert.Equal("context Bill role a { allow pay on Bill } privilege pay includes print", imported.Code);
        Assert.Equal([ImportCode.Assumed, ImportCode.Assumed], imported.Codes);
    }

    [Fact]
    public void An_array_given_to_includes_in_a_privilege_block_is_ignored()
    {
        var imported = Imported.Rules(
            "privileges { privilege(:manage) { includes [:read, :update]; includes :create } }"
        );

        Assert.Equal("privilege manage includes create", imported.Code);
        Assert.Equal([ImportCode.IgnoredByGem], imported.Codes);
    }

    [Theory]
    [InlineData("has_permissions_on :posts, to: :read", "has_permission_on")]
    [InlineData("include :guest", "includes")]
    [InlineData("has_permission_on(:posts, to: :read) { if_atribute a: 1 }", "if_attribute")]
    [InlineData("has_permission_on(:posts, to: :read) { if_attribute a: contain { user } }", "contains")]
    [InlineData("has_permission_on(:posts, to: :read) { if_attribute a: user }", "is { user }")]
    public void A_misspelt_call_is_an_error_with_its_line(string ruby, string suggestion)
    {
        var error = Imported.Role(ruby).SingleError();

        Assert.Equal((ImportCode.UnknownCall, 3), (error.Code, error.Line));
        Assert.Contains(suggestion, error.Suggestion, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("has_permission_on :posts")]
    [InlineData("has_permission_on(:posts) { if_attribute a: 1 }")]
    [InlineData("if_attribute a: 1")]
    [InlineData("privilege :manage")]
    [InlineData("role(:inner) { }; has_omnipotence")]
    [InlineData("has_permission_on(:posts, to: :read) { has_permission_on(:tags) { to :read }; if_attribute a: 1 }")]
    public void What_the_gem_refuses_to_load_is_an_error(string ruby)
    {
        var error = Imported.Role(ruby).SingleError();

        Assert.Equal((ImportCode.RefusedByGem, 3), (error.Code, error.Line));
    }
}
