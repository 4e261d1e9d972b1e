namespace Charter.Cli.Tests.DeclarativeAuthorization;

/// <summary>Ruby asks strings and arrays alike whether they include something, and an import sees no types.</summary>
public class TextTests
{
    private static readonly Box[] Boxes =
    [
        new()
        {
            State = "at ada's",
            Notes = "at ada's",
            Tags = ["ada"],
            TagList = ["ada"],
        },
        new()
        {
            State = "lost",
            Notes = "ADA",
            Tags = ["at ada's"],
            TagList = ["at ada's"],
        },
        new(),
    ];

    [Theory]
    [InlineData("state: contains { 'ada' }", true, false, false)]
    [InlineData("state: contains { user.login }", true, false, false)]
    [InlineData("notes: contains { user.login }", true, false, false)]
    [InlineData("tags: contains { user.login }", true, false, false)]
    [InlineData("tag_list: contains { 'ada' }", true, false, false)]
    [InlineData("state: does_not_contain { 'ada' }", false, true, false)]
    [InlineData("tags: does_not_contain { user.login }", false, true, true)]
    [InlineData("tag_list: does_not_contain { 'ada' }", false, true, true)]
    [InlineData("state: is_in { user.motto }", false, true, false)]
    [InlineData("state: does_not_contain { user.login }", false, true, false)]
    [InlineData("state: is_not_in { user.state_list }", true, false, true)]
    public void The_answers_are_those_of_the_gem(string pair, bool first, bool second, bool empty)
    {
        var access = Depot
            .Load(Depot.Import(pair))
            .Build()
            .For(new(1, "ada") { Motto = "never lost", StateList = ["lost"] });

        Assert.Equal([first, second, empty], Boxes.Select(box => access.Can("read", box)));
    }
}
