using Charter.Tests.Conferences;

namespace Charter.Tests.Checks;

public class DescriptionTests
{
    private static readonly Policy<Account> Described = Policies.Load(
        """
        privilege manage includes read, update
        privilege manage on Talk includes schedule
        context Panel
        context Poster on Talk
        role member { title "Member"  description "Has signed up."  allow read on Conference }
        role organizer { includes member  allow manage on Talk }
        role admin { includes organizer  allow everything }
        """
    );

    [Fact]
    public void Roles_have_their_texts_and_inclusions()
    {
        var roles = Described.Roles;

        Assert.Equal(["member", "organizer", "admin", "anyone", "guest"], roles.Select(role => role.Name));
        Assert.Equal(("Member", "Has signed up."), (roles[0].Title, roles[0].Description));
        Assert.Same(roles[1], Assert.Single(roles[2].Includes));
        Assert.Equal("guest", Assert.Single(roles, role => role.IsDefault).Name);
    }

    [Fact]
    public void Privileges_and_resources_are_listed()
    {
        Assert.Equal(
            ["create", "read", "update", "delete", "manage", "schedule"],
            Described.Privileges.Select(privilege => privilege.Name)
        );
        Assert.Equal(["read", "update"], Described.Privileges[4].Includes);
        Assert.Equal(
            [
                ("Conference", false, typeof(Conference), "read"),
                ("Panel", true, null, ""),
                ("Poster", true, typeof(Talk), ""),
                ("Talk", false, typeof(Talk), "read update manage schedule"),
            ],
            Described
                .Resources.OrderBy(resource => resource.Name, StringComparer.Ordinal)
                .Select(resource =>
                    (resource.Name, resource.IsContext, resource.RecordType, string.Join(' ', resource.Privileges))
                )
        );
    }

    [Theory]
    [InlineData("ORGANIZER,organizer,stranger", "member organizer anyone", "organizer")]
    [InlineData("", "anyone guest", "guest")]
    [InlineData("stranger", "anyone", "")]
    public void An_access_gives_the_roles_that_it_holds(string given, string held, string direct)
    {
        var access = Described.For(
            new Account { Roles = [.. given.Split(',', StringSplitOptions.RemoveEmptyEntries)] }
        );

        Assert.Equal(held, string.Join(' ', access.HeldRoles()));
        Assert.Equal(direct, string.Join(' ', access.HeldRoles(directly: true)));
    }
}
