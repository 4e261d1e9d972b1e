using Charter.Cli.Tests.Support;

namespace Charter.Cli.Tests.AnnotationSecurity;

/// <summary>Loads imported policies and asks them.</summary>
public class MeaningTests
{
    private const string Relations = """
        all_resources do
          head :system, :is => :head
          tutor :system, :is => :tutor
        end
        resource :course do
          enrolled { |user, course| course.pupils.include?(user) }
          peer { |user, course| course.year == user.year }
          tutor(:as => :tutor) { |tutor, course| course.tutor == tutor }
          open(:require_credential => false) { |_, course| course.open? }
          welcome(:pretest) { |user, course| course ? course.open? : user.is_head? }
          visible "if open or enrolled", :require_credential => false
        end
        essay.tutor "if tutor: course"
        """;

    private static readonly Pupil Plain = new() { Id = 1 };
    private static readonly Pupil Head = new() { Id = 2, IsHead = true };

    [Fact]
    public void And_and_or_rank_alike_as_in_Ruby()
    {
        var can = Load("course: { show: if head or enrolled and open }");

        Assert.False(can(Head, "show", new Course()));
        Assert.True(can(Head, "show", new Course { Open = true }));
    }

    [Fact]
    public void A_right_needs_a_user_as_soon_as_one_of_its_relations_does()
    {
        var can = Load(
            "course: { a: unless head, b: unless logged_in, c: if open, d: if open or enrolled, e: if visible, f: "
                + "if logged_in }"
        );
        var course = new Course { Open = true };

        Assert.Equal(
            [false, true, true, false, true, false],
            "abcdef".Select(right => can(null, right.ToString(), course))
        );
        Assert.Equal(
            [true, false, true, true, true, true],
            "abcdef".Select(right => can(Plain, right.ToString(), course))
        );
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void A_system_and_a_resource_relation_must_both_hold_and_under_unless_neither(bool system, bool record)
    {
        var can = Load(
            "course: { edit: if tutor, join: unless tutor, leave: unless may_edit }\nessay: { mark: "
                + "if tutor, hand_in: unless tutor }"
        );
        var role = new Tutor { Id = 1 };
        var user = new Pupil
        {
            Id = 3,
            IsTutor = system,
            AsTutor = [new() { Id = 2 }, role],
        };
        var course = new Course { Tutor = record ? role : null };

        Assert.Equal(system && record, can(user, "edit", course));
        Assert.Equal(system && record, can(user, "mark", new Essay { Course = course }));
        Assert.Equal(!system && !record, can(user, "join", course));
        Assert.Equal(!system && !record, can(user, "leave", course));
        Assert.Equal(!system && !record, can(user, "hand_in", new Essay { Course = course }));
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void Both_halves_of_a_pretest_must_hold_and_under_unless_neither(bool before, bool onRecord)
    {
        var can = Load("course: { enter: if welcome, knock: unless welcome }");
        var user = before ? Head : Plain;
        var course = new Course { Open = onRecord };

        Assert.Equal(before && onRecord, can(user, "enter", course));
        Assert.Equal(!before && !onRecord, can(user, "knock", course));
    }

    [Fact]
    public void Two_nils_that_are_equal_in_Ruby_grant_nothing_under_unless()
    {
        var can = Load("course: { visit: unless peer }");

        Assert.False(can(Plain, "visit", new Course()));
        Assert.True(can(new() { Year = 1 }, "visit", new Course { Year = 2 }));
        Assert.False(can(new() { Year = 1 }, "visit", new Course { Year = 1 }));
    }

    [Fact]
    public void A_nil_at_the_end_of_a_path_is_false_unless_the_resource_is_named()
    {
        var can = Load(
            "course: { show: if enrolled }\nessay: { a: 'unless enrolled: course', b: 'unless course.enrolled: "
                + "course', c: 'if may_show: course' }"
        );
        var elsewhere = new Essay { Course = new() };

        Assert.Equal([true, false, false], "abc".Select(right => can(Plain, right.ToString(), new Essay())));
        Assert.Equal([true, true, false], "abc".Select(right => can(Plain, right.ToString(), elsewhere)));
        Assert.Equal(
            [false, false, true],
            "abc".Select(right => can(Plain, right.ToString(), new Essay { Course = new() { Pupils = [Plain] } }))
        );
    }

    [Fact]
    public void A_right_may_ask_the_parent_for_itself()
    {
        var can = Load("course: { show: 'if enrolled or may_show: parent' }");

        Assert.True(
            can(
                Plain,
                "show",
                new Course
                {
                    Id = 1,
                    Parent = new()
                    {
                        Id = 2,
                        Parent = new() { Id = 3, Pupils = [Plain] },
                    },
                }
            )
        );
        Assert.False(
            can(
                Plain,
                "show",
                new Course
                {
                    Id = 1,
                    Parent = new() { Id = 2 },
                }
            )
        );
    }

    [Fact]
    public void Self_is_the_user_or_a_role_of_theirs()
    {
        var can = Load("pupil: { edit: if self }\ntutor: { edit: if is_self }");

        Assert.Equal([true, false], new[] { Plain, Head }.Select(record => can(Plain, "edit", record)));
        Assert.Equal(
            [true, false],
            new[] { Plain, Head }.Select(owner => can(Plain, "edit", new Tutor { User = owner }))
        );
    }

    [Fact]
    public void A_right_of_all_resources_yields_to_a_resources_own()
    {
        var can = Load("all_resources: { purge: if head }\ncourse: { purge: if enrolled }");

        Assert.True(can(Head, "purge", new Essay()));
        Assert.False(can(Head, "purge", new Course()));
    }

    private static Func<Pupil?, string, object, bool> Load(string yaml)
    {
        var imported = Imported.Rights(yaml, Relations, new() { UserType = nameof(Pupil) });
        Assert.Empty(imported.Report.LeftToWrite);
        var policy = Policy
            .For<Pupil>(_ => Array.Empty<string>())
            .AddTypes(typeof(Course), typeof(Essay), typeof(Tutor))
            .AddText(imported.Text)
            .Build();
        return (user, right, record) => policy.For(user).Can(right, record);
    }
}
