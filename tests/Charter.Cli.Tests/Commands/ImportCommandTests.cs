using System.Text;
using Charter.Cli.Tests.Support;

namespace Charter.Cli.Tests.Commands;

public sealed class ImportCommandTests : IDisposable
{
    private const string Simple =
        "authorization do\n  # Zoë's\n  role(:a) { has_permission_on :conference_attendees, to: :read }\nend\n";

    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public void Rules_give_a_readable_policy_with_their_comments_and_a_list_of_what_is_left()
    {
        var output = _workspace.PathOf("policies/app.charter");
        var run = Workspace.Run("import", Workspace.Fixture("authorization_rules.rb"), "--output", output);

        Assert.Equal((3, $"Wrote {output}.\n"), (run.ExitCode, run.Out));
        Assert.Equal(File.ReadAllText(Workspace.Fixture("library.expected")), File.ReadAllText(output));
        Assert.Contains("Left to write by hand, 2 parts:", run.Error, StringComparison.Ordinal);
        Assert.Contains(
            "authorization_rules.rb(53,20): warning CHR0920: Write the relation 'branch_in_branch_open_town'",
            run.Error,
            StringComparison.Ordinal
        );
        Assert.Equal(0, Workspace.Run("check", output).ExitCode);
    }

    [Fact]
    public void Rights_give_a_readable_policy_with_their_comments()
    {
        var run = Workspace.Run(
            "import",
            Workspace.Fixture("rights.yml"),
            "--relations",
            Workspace.Fixture("relations.rb")
        );

        Assert.Equal(3, run.ExitCode);
        Assert.Equal(File.ReadAllText(Workspace.Fixture("school.expected")), run.Out);
    }

    [Fact]
    public void The_app_does_not_start_until_what_is_left_is_written()
    {
        var text = Imported
            .Roles("role(:guest) { has_permission_on(:tags, to: :read) { if_attribute id: id_in_scope { Tag.odd } } }")
            .Text;
        var builder = () =>
            Policy
                .For<TestSupport.Conformance.User>(user => user.Roles)
                .AddTypes(TestSupport.Conformance.World.Types)
                .AddText(text);

        Assert.Contains(
            "id_in_tag_odd",
            Assert.Throws<PolicyException>(() => builder().Build()).Message,
            StringComparison.Ordinal
        );
        var access = builder()
            .Relation<TestSupport.Conformance.Tag>("id_in_tag_odd", (tag, _) => tag.Id % 2 == 1)
            .Build()
            .For(new());
        Assert.Equal(
            [true, false],
            new[] { 1, 2 }.Select(id => access.Can("read", new TestSupport.Conformance.Tag { Id = id }))
        );
    }

    [Fact]
    public void Types_can_be_named()
    {
        var run = Workspace.Run(
            "import",
            _workspace.Write("rules.rb", Simple),
            "--type",
            "conference_attendees=Attendance",
            "--type",
            "tlaks=Talk",
            "--user",
            "Account"
        );

        Assert.Equal(
            (0, "edition 2\nuser Account\n\ncontext Attendance\n\n# Zoë's\nrole a {\n  allow read on Attendance\n}\n"),
            (run.ExitCode, run.Out)
        );
        Assert.Contains("--type names 'tlaks'", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_file_is_replaced_only_when_forced_and_never_after_an_error()
    {
        var (rules, output) = (_workspace.Write("rules.rb", Simple), _workspace.Write("app.charter", "mine"));

        Assert.Equal(1, Workspace.Run("import", rules, "-o", output).ExitCode);
        Assert.Equal(
            1,
            Workspace.Run("import", _workspace.Write("bad.rb", "authorisation { }"), "-o", output, "--force").ExitCode
        );
        Assert.Equal("mine", File.ReadAllText(output));
        Assert.Equal(0, Workspace.Run("import", rules, "-o", output, "--force").ExitCode);
        Assert.Contains("role a", File.ReadAllText(output), StringComparison.Ordinal);
    }

    [Fact]
    public void An_output_that_cannot_be_written_is_an_error()
    {
        var run = Workspace.Run("import", _workspace.Write("rules.rb", Simple), "-o", _workspace.Folder);

        Assert.Equal(1, run.ExitCode);
        Assert.Contains("error CHR0905", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Ruby_is_never_run()
    {
        var witness = _workspace.PathOf("witness");
        var run = Workspace.Run(
            "import",
            _workspace.Write("rules.rb", $"File.write('{witness}', '')\n`touch {witness}`\n{Simple}")
        );

        Assert.Equal(3, run.ExitCode);
        Assert.False(File.Exists(witness));
    }

    [Theory]
    [InlineData("rules.rb", Simple)]
    [InlineData("rights.yml", "# Zoë's\nhome:\n  show: if logged_in # all\n")]
    public void However_a_file_was_saved_it_gives_the_same_policy_or_an_error(string name, string text)
    {
        var expected = Workspace.Run("import", _workspace.Write(name, text));
        Assert.Contains("# Zoë's\n", expected.Out, StringComparison.Ordinal);
        foreach (var lineEnd in new[] { "\n", "\r\n", "\r" })
        {
            foreach (var encoding in new[] { Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode })
            {
                Assert.Equal(
                    expected,
                    Workspace.Run(
                        "import",
                        _workspace.Write(
                            name,
                            [.. encoding.Preamble, .. encoding.GetBytes(text.ReplaceLineEndings(lineEnd))]
                        )
                    )
                );
            }
        }

        Assert.Contains(
            "error CHR0002",
            Workspace.Run("import", _workspace.Write(name, Encoding.Latin1.GetBytes(text))).Error,
            StringComparison.Ordinal
        );
    }
}
