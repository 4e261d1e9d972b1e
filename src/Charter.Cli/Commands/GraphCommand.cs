using System.CommandLine;
using Charter.Cli.Reporting;
using Charter.Cli.Review;

namespace Charter.Cli.Commands;

/// <summary><c>charter graph</c>: the role and privilege hierarchies as Mermaid.</summary>
internal static class GraphCommand
{
    public static Command Create(Terminal terminal)
    {
        var files = PolicyFiles.Argument();
        var only = new Option<string>("--only")
        {
            Description = "Draw one of the two hierarchies.",
        }.AcceptOnlyFromAmong("roles", "privileges");
        var command = new Command("graph", "Write the role and privilege hierarchies as a Mermaid flowchart.")
        {
            files,
            only,
        };
        command.SetAction(parsed =>
        {
            if (PolicyInput.Read(parsed.GetRequiredValue(files), terminal) is not { } model)
            {
                return ExitCode.Findings;
            }

            GraphWriter.Write(
                terminal.Out,
                model,
                withRoles: parsed.GetValue(only) != "privileges",
                withPrivileges: parsed.GetValue(only) != "roles"
            );
            return ExitCode.Fine;
        });
        return command;
    }
}
