using Charter.TestSupport.Hazards;

namespace Charter.Tests.Hazards;

/// <summary>
/// An <see cref="Access"/> without a database must not read what is not loaded as what does not exist.
/// </summary>
public class NotLoadedTests
{
    [Theory]
    [InlineData("allow read if not Bans.any(b => b.ActorId == user.Id)")]
    [InlineData("allow read if Bans.all(b => b.ActorId != user.Id)")]
    [InlineData("allow read  deny read if user.Id in Bans.ActorId")]
    public void A_null_collection_is_an_error(string rules)
    {
        var access = HazardPolicy.Load($"resource Club {{ {rules} }}").For(new Actor { Id = 1 });

        var error = Assert.Throws<RelationNotLoadedException>(() => access.Can("read", new Club { Bans = null! }));

        Assert.Contains("Bans", error.Path, StringComparison.Ordinal);
        Assert.Contains("Bans", error.Message, StringComparison.Ordinal);
        Assert.Contains("Include", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("allow read  deny read if Binder.SquadId == 7")]
    [InlineData("allow read if Binder.SquadId == null")]
    [InlineData("allow read if Binder.all(b => b.SquadId != 7)")]
    [InlineData("allow read if not can read Binder")]
    public void A_null_reference_whose_foreign_key_is_set_is_an_error(string rules)
    {
        var access = HazardPolicy
            .Load($"resource Sheet {{ {rules} }}  resource Binder {{ allow read if SquadId == 7 }}")
            .For(new Actor { Id = 1 });

        Assert.True(access.Can("read", new Sheet()));
        Assert.Contains(
            "Binder",
            Assert.Throws<RelationNotLoadedException>(() => access.Can("read", new Sheet { BinderId = 3 })).Path,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_null_collection_of_the_user_is_an_error_in_checks_and_filters()
    {
        var access = HazardPolicy
            .Load("resource Board { allow read if not SharedWith.any(c => c in user.Circles) }")
            .For(new Actor { Id = 1, Circles = null! });

        Assert.Throws<RelationNotLoadedException>(() =>
            access.Can("read", new Board { SharedWith = [new() { Id = 1 }] })
        );
        Assert.Contains(
            "Circles",
            Assert.Throws<RelationNotLoadedException>(() => access.Filter<Board>("read")).Path,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_comparison_with_the_user_needs_only_the_foreign_key()
    {
        var access = HazardPolicy.Load("resource Sheet { allow read if Owner == user }").For(new Actor { Id = 1 });

        Assert.True(access.Can("read", new Sheet { OwnerId = 1 }));
        Assert.False(access.Can("read", new Sheet { OwnerId = 2 }));
    }
}
