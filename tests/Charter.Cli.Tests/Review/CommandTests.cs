using System.Text.Json;
using Charter.Cli.Tests.Support;

namespace Charter.Cli.Tests.Review;

public sealed class CommandTests : IDisposable
{
    private const string Small = """
        role member { allow read, update(Title) on Talk if Published or Owner == user }
        role admin { includes member allow everything }
        """;

    private const string Awkward = """
        role "=1+1" { allow "a|b" on T if Name == "`x` <b>\u001B[2J" }
        role "@all \"]-->\u202E\n" { allow read on T if -1 in Numbers }
        """;

    private readonly Workspace _files = new();

    public void Dispose() => _files.Dispose();

    [Fact]
    public void The_table_says_always_never_or_the_condition() =>
        Assert.Equal(
            new ToolRun(
                0,
                """
                Talk                     member  admin
                  create                 never   always
                  read                   if [1]  always
                  update(Title)          if [1]  always
                  update(all but Title)  never   always
                  delete                 never   always
                  (any other)            never   always
                  [1] Published or Owner == user

                """,
                ""
            ),
            Run("matrix", Small, "--role", "MEMBER", "--role", "admin", "--resource", "Talk")
        );

    [Theory]
    [InlineData("markdown", "| Talk | read | never | never | `Published or Owner == user` | always |\n")]
    [InlineData("csv", "Talk,read,never,never,Published or Owner == user,always\n")]
    [InlineData("csv", "(any other),(any other),never,never,never,always\n")]
    public void The_matrix_comes_in_other_formats(string format, string line) =>
        Assert.Contains(line, Run("matrix", Small, "--format", format).Out, StringComparison.Ordinal);

    [Fact]
    public void Json_gives_each_cell_its_rules()
    {
        using var json = JsonDocument.Parse(Run("matrix", Small, "--format", "json").Out);
        var row = json.RootElement.GetProperty("rows")[2];
        var cell = row.GetProperty("cells")[3];

        Assert.Equal("Title", row.GetProperty("members")[0].GetString());
        Assert.Equal(
            ("admin", "always"),
            (cell.GetProperty("role").GetString(), cell.GetProperty("access").GetString())
        );
        Assert.Equal(
            [1, 2],
            cell.GetProperty("rules").EnumerateArray().Select(rule => rule.GetProperty("line").GetInt32())
        );
    }

    [Fact]
    public void A_misspelt_role_is_wrong_usage() =>
        Assert.Equal(
            new ToolRun(2, "", "error: The policy has no role 'membr'. Did you mean 'member'?\n"),
            Run("matrix", Small, "--role", "membr")
        );

    [Fact]
    public void The_graph_draws_both_hierarchies()
    {
        var graph = Run("graph", Policies.Conferences).Out;

        Assert.StartsWith("flowchart TD\n  subgraph Roles\n", graph, StringComparison.Ordinal);
        Assert.All(
            [
                "r1[\"member\"]",
                "r2[\"organizer\"]",
                "r2 --> r1",
                "p4(\"manage\")",
                "p4 --> p1",
                "p4 -.->|\"on Talk\"| p5",
            ],
            line => Assert.Contains($"    {line}\n", graph, StringComparison.Ordinal)
        );
        Assert.DoesNotContain(
            "manage",
            Run("graph", Policies.Conferences, "--only", "roles").Out,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("A or B", "B or A", 0, 0)]
    [InlineData("A or B", "A", 1, 0)]
    [InlineData("A", "A or B", 1, 1)]
    [InlineData("N >= 3", "N > 2", 1, 1)]
    [InlineData("A", "A &&", 2, 2)]
    public void Diff_exits_by_what_changed(string old, string @new, int onChange, int onWidening)
    {
        var (before, after) = (
            $"resource T {{ allow read if {old} }}",
            _files.Write("new/app.charter", $"resource T {{ allow read if {@new} }}")
        );

        Assert.Equal(onChange, Run("diff", before, after).ExitCode);
        Assert.Equal(onWidening, Run("diff", before, _files.PathOf("new"), "--fail-on", "widening").ExitCode);
    }

    [Fact]
    public void Diff_writes_Markdown_for_a_pull_request() =>
        Assert.Equal(
            """
            1 gain, 1 loss.

            #### Gains

            - **team\_lead** may now delete T when `A`

            #### Losses

            - **team\_lead** may no longer read T

            """,
            Run(
                "diff",
                "role team_lead { allow read on T }",
                _files.Write("new.charter", "role team_lead { allow delete on T if A }"),
                "--format",
                "markdown"
            ).Out
        );

    [Theory]
    [InlineData("matrix")]
    [InlineData("graph")]
    public void A_policy_with_errors_gives_only_its_errors(string command)
    {
        var run = Run(command, "role a { includes b }");

        Assert.Equal((1, ""), (run.ExitCode, run.Out));
        Assert.Contains("error CHR0205", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Check_warns_of_rules_without_effect()
    {
        const string Twice = "resource T { allow read allow read if A }";

        Assert.Contains("warning CHR0604", Run("check", Twice).Out, StringComparison.Ordinal);
        Assert.Equal((0, 1), (Run("check", Twice).ExitCode, Run("check", Twice, "--strict").ExitCode));
    }

    [Theory]
    [InlineData("matrix --format table", """ "@all \"]-->\u202E\n" """)]
    [InlineData("matrix --format csv", """,'=1+1,"'@all ""]-->\u202E\u000A" """)]
    [InlineData("matrix --format csv", ",'-1 in Numbers")]
    [InlineData(
        "matrix --format markdown",
        """| `"a\u007Cb"` | never | never | `Name == "\u0060x\u0060 <b>\u001B[2J"` |"""
    )]
    [InlineData("matrix --format json", """ "name": "@all \u0022]--\u003E\u202E\n" """)]
    [InlineData("graph", """r1["#64;all #34;#93;#45;#45;#62;#92;u202E#92;u000A"]""")]
    [InlineData("diff", """- "@all \"]-->\u202E\n" may no longer read T""")]
    [InlineData("diff --format markdown", """- **`"@all \"]-->\u202E\n"`** may no longer read T""")]
    public void Names_stay_text(string command, string expected)
    {
        var words = command.Split(' ');
        var text = Run(
            words[0],
            Awkward,
            [.. words[0] == "diff" ? [_files.Write("empty.charter", "")] : Array.Empty<string>(), .. words[1..]]
        ).Out;

        Assert.Contains(expected.Trim(), text, StringComparison.Ordinal);
        Assert.DoesNotContain(text, c => c is '\e' or '\u202E');
    }

    private ToolRun Run(string command, string policy, params string[] more) =>
        Workspace.Run([command, _files.Write("app.charter", policy), .. more]);
}
