using Charter.Tests.Conferences;
using static Charter.Tests.Conferences.Policies;

namespace Charter.Tests.Language;

public class EditionTests
{
    [Theory]
    [InlineData("role a { }", 1)]
    [InlineData("edition 1", 1)]
    [InlineData("edition 2", 2)]
    [InlineData("context Panel edition 2 role a { } edition 2", 2)]
    public void The_line_sets_the_edition(string text, int edition) => Assert.Equal(edition, Load(text).Edition.Number);

    [Fact]
    public void One_file_or_the_builder_sets_it_for_all()
    {
        Assert.Equal(2, Builder().AddText("role a { }").AddText("edition 2").Build().Edition.Number);
        Assert.Equal(2, Builder().AddText("role a { }").Edition(2).Build().Edition.Number);
        Assert.Equal(2, Builder().AddText("edition 2").Edition(2).Build().Edition.Number);
    }

    [Theory]
    [InlineData("edition 3", "CHR0105", "update Charter")]
    [InlineData("edition 0", "CHR0105", "Write 'edition 2'")]
    [InlineData("edition 2.5 edition 2", "CHR0105", "Write 'edition 2'")]
    [InlineData("edition 99999999999", "CHR0105", "Write 'edition 2'")]
    [InlineData("edition 2 edition 1", "CHR0105", "Keep one of the two")]
    [InlineData("edition two", "CHR0101", "Write 'edition 2'")]
    public void A_wrong_line_is_one_error(string text, string code, string suggestion)
    {
        var error = Assert.Single(Errors(text));

        Assert.Equal(code, error.Code);
        Assert.Contains(suggestion, error.Suggestion);
    }

    [Fact]
    public void A_file_that_disagrees_with_the_builder_gets_the_error()
    {
        var error = Assert.Single(
            Assert.Throws<PolicyException>(Builder().AddText("edition 1").Edition(2).Build).Diagnostics
        );

        Assert.Equal(("CHR0105", "policy"), (error.Code, error.File));
        Assert.Contains("EditionTests.cs", error.Message);
    }

    [Fact]
    public void An_unknown_edition_in_the_builder_names_its_line()
    {
        var error = Assert.Single(Assert.Throws<PolicyException>(Builder().Edition(3).Build).Diagnostics);

        Assert.Equal("CHR0105", error.Code);
        Assert.EndsWith("EditionTests.cs", error.File);
    }

    [Fact]
    public void The_line_is_read_after_an_error() =>
        Assert.Equal(["CHR0101", "CHR0105"], Errors("what\nedition 3").Select(error => error.Code));

    [Fact]
    public void The_version_shows_an_edition_from_the_builder() =>
        Assert.NotEqual(Builder().Build().Version, Builder().Edition(2).Build().Version);

    [Fact]
    public void The_word_stays_free_as_a_name()
    {
        var world = new World();
        var policy = Load(
            "role edition { } privilege edition resource Talk { relation edition = Id == 1 allow edition if\nedition }"
        );

        Assert.Equal(
            [1],
            world.Talks.Where(talk => policy.For(world.Ann).Can("edition", talk)).Select(talk => talk.Id)
        );
    }
}
