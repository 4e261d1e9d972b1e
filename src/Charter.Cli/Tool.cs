using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using Charter.Cli.Commands;
using Charter.Cli.Reporting;

namespace Charter.Cli;

/// <summary>The <c>charter</c> command line.</summary>
internal static class Tool
{
    private const string Description = """
        Works with Charter authorization policies.

        Exit codes: 0 fine, 1 errors or findings, 2 wrong usage, 3 an import left parts to write by hand.
        """;

    public static int Run(IReadOnlyList<string> arguments, Terminal terminal)
    {
        var root = new Command("charter", Description)
        {
            CheckCommand.Create(terminal),
            MatrixCommand.Create(terminal),
            GraphCommand.Create(terminal),
            DiffCommand.Create(terminal),
            ImportCommand.Create(terminal),
            InitCommand.Create(terminal),
            new HelpOption(),
            new VersionOption(),
        };

        // A file's name may start with @, so it is no response file.
        var parsed = root.Parse(arguments, new() { ResponseFileTokenReplacer = null });
        if (parsed.Action is ParseErrorAction)
        {
            return WrongUsage(parsed, terminal);
        }

        return parsed.Invoke(
            new()
            {
                Output = terminal.Out.Writer,
                Error = terminal.Error.Writer,
                EnableDefaultExceptionHandler = false,
            }
        );
    }

    private static int WrongUsage(ParseResult parsed, Terminal terminal)
    {
        var command = parsed.CommandResult.Command;
        foreach (var error in parsed.Errors)
        {
            terminal.Error.Line(
                $"{terminal.Error.Paint("error", Colour.Red)}: {Import.Lines.Printable(error.Message)}"
            );
        }

        terminal.Error.Line(
            command.Subcommands.Count > 0
                ? $"The commands are {string.Join(", ", command.Subcommands.Select(other => other.Name))}. "
                    + "Run 'charter --help' for more."
                : $"Run 'charter {command.Name} --help' for its usage."
        );
        return ExitCode.Usage;
    }
}
