using Charter.Analyzers.Tests.Support;
using Microsoft.CodeAnalysis;

namespace Charter.Analyzers.Tests;

/// <summary>What C# adds to a policy raises no alarm in its files, and hides no more than it must.</summary>
public class PolicyInCodeTests
{
    private const string Start = "var b = Policy.For<Account>(a => a.Roles).AddFile(\"app.charter\");";

    private static readonly MetadataReference SharedRules = MetadataReference.CreateFromImage(
        Project.Emit(
            Project.Compile(
                "Shared",
                [
                    "public static class Shared { public static void AddShared<T>(this "
                        + "Charter.PolicyBuilder<T> builder) where T : class { } }",
                ]
            )
        )
    );

    [Theory]
    [InlineData("role a { includes boss }", "CHR0205", "b.Role(\"Boss\");", "b.Role(name);")]
    [InlineData(
        "resource Talk { deny export }",
        "CHR0206",
        "b.Role(\"a\", r => r.Allow<Talk>(\"export\"));",
        "b.Allow<Talk>(name);"
    )]
    [InlineData(
        "resource Talk { deny export }",
        "CHR0206",
        "b.Privilege(\"all\", [\"export\"]);",
        "b.Privilege(\"all\", name.Split(','));"
    )]
    [InlineData(
        "resource Talk { allow edit then true }",
        "CHR0104",
        "b.Privilege(\"edit\", [\"update\"]);",
        "b.Privilege(name, [name]);"
    )]
    [InlineData("resource Panel { }", "CHR0201", "b.Context(\"panel\");", "b.Context(name);")]
    [InlineData("resource Twin { }", "CHR0202", "b.AddTypes(typeof(Left.Twin));", "b.AddTypes(Type.GetType(name)!);")]
    [InlineData(
        "resource Talk { allow read if mine }",
        "CHR0203",
        "b.Relation<IOwned>(\"mine\", (t, u) => true);",
        "b.UserRelation(name, u => true);"
    )]
    [InlineData(
        "resource Talk { allow read if chair of Conference }",
        "CHR0204",
        "b.CodeRelation<Conference>(\"chair\", (c, u) => true);",
        "b.UserRelation(name, u => true);"
    )]
    [InlineData(
        "resource Talk { relation mine }",
        "CHR0209",
        "b.UserRelation(\"mine\", u => true);",
        "b.UserRelation(name, u => true);"
    )]
    [InlineData("role a { includes boss }", "CHR0205", "b.AddText(\"role boss { }\");", "b.AddText(name);")]
    [InlineData("role a { includes boss }", "CHR0205", "b.AddFile(\"/etc/app/more.charter\");", "b.AddShared();")]
    public async Task An_error_goes_when_CSharp_supplies_the_name_or_may_do_so(
        string policy,
        string code,
        string supplies,
        string maySupply
    )
    {
        Assert.Equal([code], await Codes(Project.Running(Start).WithPolicy(policy)));
        Assert.Empty(await Codes(Project.Running(Start + supplies).WithPolicy(policy)));
        Assert.Empty(await Codes(Project.Running(Start + maySupply, SharedRules).WithPolicy(policy)));
    }

    [Fact]
    public async Task A_renamed_member_is_caught_whatever_CSharp_adds() =>
        Assert.Equal(
            ["CHR0203", "CHR0203"],
            await Codes(
                Project
                    .Running(Start + "b.AddText(name);")
                    .WithPolicy("resource Talk { allow read if mine or Filmed or Conference.open }")
            )
        );

    [Fact]
    public async Task Roles_from_a_database_do_not_hide_a_misspelt_privilege() =>
        Assert.Equal(
            ["CHR0206"],
            await Codes(
                Project
                    .Running(Start + "b.Role(name, r => r.Allow<Talk>(\"read\"));")
                    .WithPolicy("resource Talk { deny raed }")
            )
        );

    [Fact]
    public async Task A_library_is_not_blamed_for_what_its_app_supplies()
    {
        Assert.Empty(
            await Codes(
                new Project("").WithPolicy("resource Talk { relation mine allow read if mine and user.Anything }")
            )
        );
        Assert.Empty(
            await Codes(new Project("").WithPolicy("role a { includes boss }").With("CharterPolicyIsPartial", "true"))
        );
    }

    [Theory]
    [InlineData("user Account resource Talk { allow read if user.IsStaff and user.Zzz }")]
    [InlineData(
        "user ClaimsUser resource Talk { allow read if OwnerId == user.Id and Seats < user.Claims.seats and user.Zzz }"
    )]
    [InlineData("user IdentityUser resource Talk { allow read if Room == user.Email and user.Zzz }")]
    public async Task The_user_line_names_the_type_where_no_code_does(string policy) =>
        Assert.Contains(
            "has no member 'Zzz'",
            Project.Describe(Assert.Single(await new Project("").WithPolicy(policy).Analyze()))
        );

    [Fact]
    public async Task A_type_that_the_app_does_not_search_makes_no_name_ambiguous() =>
        Assert.Empty(
            await Codes(
                new Project(
                    $"namespace Views {{ class Talk; }} class Startup {{ void Run() {{ {Start} }} }}"
                ).WithPolicy("resource Talk { allow read if Recorded }")
            )
        );

    [Fact]
    public async Task Files_make_one_policy_unless_they_are_told_apart()
    {
        const string Text = "resource Talk { relation mine = true }";

        Assert.Equal(["CHR0208"], await Codes(new Project("").WithPolicy(Text).WithPolicy(Text, "/app/b.charter")));
        Assert.Empty(await Codes(new Project("").WithPolicy(Text).WithPolicy(Text, "/app/b.charter", policy: "other")));
    }

    private static async Task<List<string>> Codes(Project project) =>
        [.. (await project.Analyze()).Select(diagnostic => diagnostic.Id)];
}
