using Charter.Analyzers.Tests.Support;
using Microsoft.CodeAnalysis;

namespace Charter.Analyzers.Tests;

public class ConstantsTests
{
    [Fact]
    public void Each_privilege_and_role_of_all_files_gets_one_constant()
    {
        var app = new Project("")
            .WithPolicy(
                "privilege manage includes increase_salary role \"Branch Admin\" { allow IncreaseSalary, "
                    + "sign-off on Talk }"
            )
            .WithPolicy("role member { } role MEMBER { }", "/app/more.charter")
            .Generate();

        Assert.Equal(
            [
                "Create=create",
                "Read=read",
                "Update=update",
                "Delete=delete",
                "Manage=manage",
                "IncreaseSalary=increase_salary",
                "SignOff=sign-off",
            ],
            Constants(app, "App.Privileges")
        );
        Assert.Equal(["BranchAdmin=Branch Admin", "Member=member"], Constants(app, "App.Roles"));
    }

    [Fact]
    public void Any_name_gives_code_that_compiles_and_keeps_its_text()
    {
        var app = new Project("")
            .With("RootNamespace", "my-app.2.class")
            .WithPolicy(
                """
                role roles { title "</summary>\n class X {" } role "2nd" { } role "a b" { } role a_b { } role "*" { } role "\"; //\n\u2028" { } role equals { } role Größe { }
                """
            )
            .Generate();

        Assert.Equal(
            [
                "Roles2=roles",
                "_2nd=2nd",
                "AB=a b",
                "AB2=a_b",
                "_=*",
                "_2=\"; //\n\u2028",
                "Equals=equals",
                "Größe=Größe",
            ],
            Constants(app, "my_app._2.class.Roles")
        );
    }

    [Theory]
    [InlineData("namespace App { public enum Roles { } }")]
    [InlineData("namespace App.Models { public static class Roles; }")]
    [InlineData("namespace App.Roles { class Page; }")]
    public void A_name_that_the_app_uses_is_left_to_it(string code) =>
        Assert.Equal(
            ["Admin=admin"],
            Constants(new Project(code).WithPolicy("role admin { }").Generate(), "App.CharterRoles")
        );

    [Fact]
    public void A_part_of_the_apps_own_makes_the_class_public()
    {
        var app = new Project(
            "namespace App { public static partial class Roles { public const string First = Admin; } }"
        )
            .WithPolicy("role admin { }")
            .Generate();

        Assert.Equal(Accessibility.Public, app.GetTypeByMetadataName("App.Roles")!.DeclaredAccessibility);
        Assert.Equal(Accessibility.Internal, app.GetTypeByMetadataName("App.Privileges")!.DeclaredAccessibility);
    }

    [Fact]
    public void A_broken_policy_keeps_the_constants_that_parse() =>
        Assert.Equal(
            ["A=a", "B=b"],
            Constants(
                new Project("").WithPolicy("role a { allow read on Talk if (\nrole b { }").Generate(),
                "App.Roles"
            )
        );

    [Fact]
    public void Settings_move_them_or_turn_them_off()
    {
        Assert.NotNull(
            new Project("")
                .WithPolicy("")
                .With("CharterConstantsNamespace", "Other")
                .Generate()
                .GetTypeByMetadataName("Other.Privileges")
        );
        Assert.Null(
            new Project("")
                .WithPolicy("")
                .With("CharterGenerateConstants", "false")
                .Generate()
                .GetTypeByMetadataName("App.Privileges")
        );
        Assert.Null(new Project("").Generate().GetTypeByMetadataName("App.Privileges"));
    }

    private static IEnumerable<string> Constants(Compilation app, string type) =>
        app.GetTypeByMetadataName(type)!
            .GetMembers()
            .OfType<IFieldSymbol>()
            .Select(constant => $"{constant.Name}={constant.ConstantValue}");
}
