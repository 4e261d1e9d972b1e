using Charter.Cli.Tests.Support;
using Charter.Import;

namespace Charter.Cli.Tests.AnnotationSecurity;

public class InputAndContextTests
{
    [Theory]
    [InlineData("mine { |u, c, year| c.year == year }", "input year: YearInput", "Year == year.Value")]
    [InlineData("mine { |u, c, term| term.year <= c.year }", "input term: Term", "term.Year <= Year")]
    [InlineData("mine { |u, c, course| c.parent == course }", "input course: Course", "Parent == course")]
    [InlineData("mine(:system) { |u, n| u.year > n }", "input n_input: NInput", "user.Year > n_input.Value")]
    [InlineData("mine { |u, c, mine| c.year > mine }", "input mine_input: MineInput", "Year > mine_input.Value")]
    public void An_extra_argument_is_an_input(string relation, string input, string body)
    {
        var imported = Imported.Rights("course: { show: if mine }", "course." + relation);

        Assert.EndsWith(
            $"{input} resource Course {{ relation mine = {body} allow show if mine }}",
            imported.Code,
            StringComparison.Ordinal
        );
        Assert.Equal([ImportCode.Assumed], imported.Codes);
    }

    [Fact]
    public void The_app_passes_the_argument_and_gets_no_answer_without_it()
    {
        var access = Load("course: { show: if of_year }", "course.of_year { |u, c, year| c.year == year }", []);
        var course = new Course { Year = 2 };

        Assert.True(access.With(new YearInput(2)).Can("show", course));
        Assert.False(access.With(new YearInput(3)).Can("show", course));
        Assert.Contains(
            "year",
            Assert.ThrowsAny<Exception>(() => access.Can("show", course)).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void The_type_of_an_argument_can_be_named()
    {
        var access = Load(
            "course: { show: if from }",
            "course.from { |u, c, year| c.year >= year }",
            new() { ["year"] = "int" }
        );

        Assert.True(access.With(2).Can("show", new Course { Year = 2 }));
        Assert.False(access.With(3).Can("show", new Course { Year = 2 }));
    }

    [Fact]
    public void Two_resources_of_one_class_keep_their_own_rights_and_relations()
    {
        var access = Load(
            "course: { edit: if mine }\nbanner: { edit: if mine, delete: if may_edit }",
            "course.mine { |u, c| c.year == 1 }\nbanner.mine { |u, c| c.open? }",
            new() { ["banner"] = "Course" }
        );
        var banner = access.In("Banner");
        var open = new Course { Open = true };
        var first = new Course { Year = 1 };

        Assert.Equal([true, false], new[] { open, first }.Select(course => banner.Can("delete", course)));
        Assert.Equal([false, true], new[] { open, first }.Select(course => access.Can("edit", course)));
        Assert.False(access.Can("delete", open));
    }

    private static Access Load(string yaml, string relations, Dictionary<string, string> types)
    {
        var imported = Imported.Rights(yaml, relations, new() { Types = types });
        Assert.Empty(imported.Report.LeftToWrite);
        return Policy
            .For<Pupil>(_ => [])
            .AddTypes(typeof(Course), typeof(YearInput))
            .AddText(imported.Text)
            .Build()
            .For(new() { Id = 1 });
    }

    public sealed record YearInput(int Value);
}
