using System.CommandLine;
using Charter.Analysis.Diff;
using Charter.Cli.Reporting;
using Charter.Cli.Review;

namespace Charter.Cli.Commands;

/// <summary><c>charter diff</c>: who gains and who loses which access between two versions of a policy.</summary>
internal static class DiffCommand
{
    public static Command Create(Terminal terminal)
    {
        var old = Version("OLD");
        var @new = Version("NEW");
        var format = new Option<string>("--format")
        {
            Description = "How to print the changes.",
            DefaultValueFactory = _ => "text",
        }.AcceptOnlyFromAmong("text", "markdown");
        var failOn = new Option<string>("--fail-on")
        {
            Description = "Exit with 1 on any change, or only if somebody may gain access.",
            DefaultValueFactory = _ => "change",
        }.AcceptOnlyFromAmong("change", "widening");
        var flat = new Option<bool>("--no-inheritance")
        {
            Description = "Promise that no resource derives from, or implements, another.",
        };
        var command = new Command(
            "diff",
            "Compare the meaning of two versions of a policy. Exits with 2 if either has errors."
        )
        {
            old,
            @new,
            format,
            failOn,
            flat,
        };
        command.SetAction(parsed =>
        {
            var before = PolicyInput.Read([parsed.GetRequiredValue(old)], terminal);
            var after = PolicyInput.Read([parsed.GetRequiredValue(@new)], terminal);
            if (before is null || after is null)
            {
                // 1 would say that the two were compared.
                return ExitCode.Usage;
            }

            var diff = PolicyDiff.Of(before, after, mayInherit: !parsed.GetValue(flat));
            new DiffWriter(terminal.Out, parsed.GetValue(format) == "markdown").Write(diff);
            var fails = parsed.GetValue(failOn) == "widening" ? diff.MayWiden : !diff.IsSame;
            return fails ? ExitCode.Findings : ExitCode.Fine;
        });
        return command;
    }

    private static Argument<string> Version(string name)
    {
        var version = new Argument<string>(name) { Description = "A policy file, or a folder of them." };
        version.Validators.Add(PolicyFiles.RefuseOptions);
        return version;
    }
}
