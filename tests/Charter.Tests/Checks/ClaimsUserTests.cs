using System.Security.Claims;
using Charter.Tests.Conferences;
using Charter.TestSupport.Databases;

namespace Charter.Tests.Checks;

[Collection(nameof(StoredWorld))]
public class ClaimsUserTests(StoredWorld stored)
{
    private static readonly ClaimsUser User = new(
        new ClaimsPrincipal([
            new ClaimsIdentity(
                [
                    new("sub", "1"),
                    new(ClaimTypes.Name, "Intro"),
                    new(ClaimTypes.Role, "member"),
                    new("conference", "1"),
                    new("conference", "x"),
                    new("conference", "3"),
                    new("urn:level", "InReview"),
                    new("staff", "true"),
                    new("token", World.Token.ToString()),
                ],
                "test"
            ),
            new ClaimsIdentity([new("conference", "2"), new(ClaimTypes.Role, "admin")]),
        ])
    );

    [DatabaseTheory]
    public void Claims_convert_to_what_they_are_compared_with(Provider provider)
    {
        (string Condition, string Expected)[] cases =
        [
            ("OwnerId == user.Id", "1 3"),
            ("user.Id in Speakers.AccountId", "1 5"),
            ("Title == user.Name", "1"),
            ("ConferenceId == user.Claims.conference", "1 2 6"),
            ("ConferenceId in user.Claims.Conference", "1 2 6"),
            ("ConferenceId != user.Claims.conference", "3 4 5"),
            ("Id < user.Claims.conference", "1 2"),
            ("Status == user.Claims.\"urn:level\"", "2 6"),
            ("Status < user.Claims.\"urn:level\"", "1 4"),
            ("Conference.Token == user.Claims.token", "1 2"),
            ("user.Claims.staff and user.Claims.absent == null and Id == 1", "1"),
            ("user.Claims.conference in [3, 4] and Id == 1", "1"),
            ("Room == user.Claims.absent or user.Claims.absent or Seats == user.Claims.staff", ""),
        ];

        Assert.All(cases, each =>
            Assert.Equal(
                each.Expected,
                stored.Talks(
                    provider,
                    Policy
                        .For<ClaimsUser>(user => user.Roles)
                        .AddTypes(typeof(Talk))
                        .AddText($"user ClaimsUser role member {{ allow read on Talk if {each.Condition} }}")
                        .Build()
                        .For(User)
                )
            )
        );
    }

    [Fact]
    public void An_identity_that_is_not_authenticated_counts_for_nothing()
    {
        Assert.Equal(["member"], User.Roles);
        Assert.Equal(["1", "x", "3"], User.Claims("conference"));
    }

    [Fact]
    public void The_name_identifier_comes_before_sub() =>
        Assert.Equal(
            "b",
            new ClaimsUser(
                new ClaimsPrincipal(new ClaimsIdentity([new("sub", "a"), new(ClaimTypes.NameIdentifier, "b")], "test"))
            ).Id
        );
}
