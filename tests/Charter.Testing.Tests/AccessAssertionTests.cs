namespace Charter.Testing.Tests;

public class AccessAssertionTests
{
    private static readonly Policy<ClaimsUser> Rules = Policy
        .For<ClaimsUser>(user => user.Roles)
        .AddTypes(typeof(Note))
        .AddText(NotesApp.Rules)
        .Build();
    private static readonly Access Member = Rules.For(
        new ClaimsUser(
            new(
                new System.Security.Claims.ClaimsIdentity(
                    [new("sub", "7"), new("role", "member")],
                    "Test",
                    "sub",
                    "role"
                )
            )
        )
    );
    private static readonly Note Own = new(1, 7),
        Others = new(2, 8);

    [Fact]
    public async Task ShouldAllow_fails_with_the_condition_that_did_not_hold()
    {
        Member.ShouldAllow("read", Own);
        await Member.ShouldAllowAsync("read", Own);

        var error = Assert.Throws<CharterAssertionException>(() => Member.ShouldAllow("read", Others));
        Assert.StartsWith("Expected read on Note to be allowed for a user with the roles [member].", error.Message);
        Assert.Contains("[fails] OwnerId == user.Id", error.Message);
        Assert.Equal(
            error.Message,
            (await Assert.ThrowsAsync<CharterAssertionException>(() => Member.ShouldAllowAsync("read", Others))).Message
        );
    }

    [Fact]
    public async Task ShouldRefuse_fails_with_the_rule_that_allowed()
    {
        Member.ShouldRefuse("read", Others);
        await Member.ShouldRefuseAsync("read", Others);

        Assert.Contains(
            "[holds] allow read, delete on Note",
            Assert.Throws<CharterAssertionException>(() => Member.ShouldRefuse("read", Own)).Message
        );
        await Assert.ThrowsAsync<CharterAssertionException>(() => Member.ShouldRefuseAsync("read", Own));
    }

    [Fact]
    public void Types_and_contexts_are_subjects_too()
    {
        Member.ShouldAllow("delete", typeof(Note));
        Member.ShouldRefuse("read", "Reports");

        Assert.Contains(
            "for a visitor",
            Assert.Throws<CharterAssertionException>(() => Rules.For(null).ShouldAllow("delete", typeof(Note))).Message
        );
    }

    [Fact]
    public void A_misspelt_privilege_does_not_pass_as_refused() =>
        Assert.Contains(
            "Did you mean 'delete'?",
            Assert.Throws<CharterAssertionException>(() => Member.ShouldRefuse("delte", Own)).Message
        );
}
