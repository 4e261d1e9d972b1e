using Charter.Cli.Tests.Support;
using Charter.Import;
using Charter.TestSupport.Conformance;

namespace Charter.Cli.Tests.DeclarativeAuthorization;

public class NameTests
{
    [Theory]
    [InlineData("conference_attendees", "ConferenceAttendee")]
    [InlineData("companies", "Company")]
    [InlineData("people", "Person")]
    [InlineData("addresses", "Address")]
    [InlineData("statuses", "Status")]
    [InlineData("status", "Status")]
    [InlineData("news", "News")]
    [InlineData("home", "Home")]
    [InlineData("api_v1_issues", "ApiV1Issue")]
    [InlineData("'admin/users'", "AdminUser")]
    [InlineData("'2fa_codes'", "\"2faCode\"")]
    public void A_context_becomes_a_singular_PascalCase_name(string context, string type) =>
        Assert.Equal(
            $"context {type} role member {{ allow read on {type} }}",
            Imported.Role($"has_permission_on :{context}, to: :read").Code
        );

    [Fact]
    public void Contexts_that_would_share_a_name_stay_apart_unless_told()
    {
        const string Ruby =
            "authorization { role(:a) { has_permission_on :post, to: :delete; has_permission_on :posts, to: :read } }";

        Assert.EndsWith(
            "{ allow delete on PostContext allow read on Post }",
            Imported.Rules(Ruby).Code,
            StringComparison.Ordinal
        );
        var merged = Imported.Rules(Ruby, new() { Types = new Dictionary<string, string> { ["post"] = "Post" } });
        Assert.Equal("context Post role a { allow delete on Post allow read on Post }", merged.Code);
    }

    [Theory]
    [InlineData("allow")]
    [InlineData("includes")]
    [InlineData("role")]
    [InlineData("user")]
    [InlineData("default")]
    [InlineData("league-manager")]
    [InlineData("say \"hi\"")]
    public void A_role_keeps_its_name_whatever_it_is(string name)
    {
        var imported = Imported.Roles(
            $"role(:'{name}') {{ has_permission_on :tags, to: :'{name}' }}\nrole(:other) {{ includes :'{name}' }}"
        );

        Assert.True(Can(imported, name, name));
        Assert.True(Can(imported, "other", name));
        Assert.False(Can(imported, null, name));
    }

    [Fact]
    public void Roles_that_differ_only_in_case_do_not_get_each_others_rights()
    {
        var imported = Imported.Roles(
            "role(:admin) { has_omnipotence }\nrole(:Admin) { has_permission_on :tags, to: :read }"
        );

        Assert.False(Can(imported, "Admin", "delete"));
        Assert.True(Can(imported, "admin_1", "delete"));
        Assert.True(Can(imported, "Admin_2", "read"));
        Assert.False(Can(imported, "Admin_2", "delete"));
        Assert.Equal(2, imported.Report.LeftToWrite.Count);
    }

    [Theory]
    [InlineData("role(:anyone) { has_omnipotence }")]
    [InlineData("role(:Guest) { has_omnipotence }")]
    [InlineData("role('guest') { has_omnipotence }")]
    [InlineData("role(:guest) { has_omnipotence }\nAuthorization.default_role = :anyone")]
    [InlineData("role(:guest) { has_omnipotence }\nAuthorization.default_role = Setting.default_role")]
    [InlineData("role(:admin) { has_omnipotence }\nrole(:guest) { includes :Admin }")]
    public void Nobody_signed_in_gains_a_role_that_the_gem_would_not_give(string ruby) =>
        Assert.False(Can(Imported.Roles(ruby), null, "read"));

    [Fact]
    public void The_default_role_can_be_set() =>
        Assert.True(
            Can(
                Imported.Roles("Authorization.default_role = 'visitor'\nrole(:visitor) { has_omnipotence }"),
                null,
                "read"
            )
        );

    [Fact]
    public void Roles_that_include_each_other_have_the_same_rights()
    {
        var imported = Imported.Roles(
            """
            role(:a) { includes :b; has_permission_on :tags, to: :read }
            role(:b) { includes :c; has_permission_on :tags, to: :update }
            role(:c) { includes :a, :d }
            role(:d) { has_permission_on :tags, to: :delete }
            """
        );

        Assert.All(["a", "b", "c"], role =>
            Assert.All(["read", "update", "delete"], privilege => Assert.True(Can(imported, role, privilege)))
        );
        Assert.False(Can(imported, "d", "read"));
    }

    [Fact]
    public void Privileges_that_include_each_other_cover_the_same()
    {
        var imported = Imported.Rules(
            """
            authorization { role(:a) { has_permission_on :tags, to: :edit } }
            authorization { role(:b) { has_permission_on :tags, to: :show } }
            privileges { privilege :update, includes: [:edit, :show]; privilege :edit, includes: :update }
            """
        );

        Assert.All(["edit", "update", "show"], privilege => Assert.True(Can(imported, "a", privilege)));
        Assert.False(Can(imported, "b", "update"));
        Assert.Equal([ImportCode.Cycle], imported.Codes);
    }

    [Fact]
    public void Privileges_that_Charter_would_merge_stay_apart()
    {
        var imported = Imported.Roles(
            "role(:a) { has_permission_on :tags, to: :log_in }\nrole(:b) { has_permission_on :tags, to: :login }"
        );

        Assert.True(Can(imported, "a", "log_in_1"));
        Assert.False(Can(imported, "a", "login_2"));
        Assert.Equal(2, imported.Report.LeftToWrite.Count);
    }

    [Fact]
    public void A_role_opened_twice_is_written_once_with_its_last_title() =>
        Assert.Equal(
            "role a { allow everything title \"Two\" }",
            Imported.Roles("role(:a, title: 'One') { has_omnipotence }\nrole(:a) { title 'Two' }").Code
        );

    private static bool Can(Imported imported, string? role, string privilege) =>
        Policy
            .For<User>(user => user.Roles)
            .AddTypes(World.Types)
            .AddText(imported.Text)
            .Build()
            .For(role is null ? null : new User { Roles = [role] })
            .Can(privilege, new Tag());
}
