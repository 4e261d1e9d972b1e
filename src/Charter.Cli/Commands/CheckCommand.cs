using System.CommandLine;
using Charter.Analysis.Lint;
using Charter.Cli.Reporting;
using Charter.Cli.Review;
using Charter.Language.Diagnostics;

namespace Charter.Cli.Commands;

/// <summary><c>charter check</c>: reports all that can be known about a policy without the app's types.</summary>
internal static class CheckCommand
{
    public static Command Create(Terminal terminal)
    {
        var files = PolicyFiles.Argument();
        var format = new Option<string>("--format")
        {
            Description = "How to print the findings.",
            DefaultValueFactory = _ => "text",
        }.AcceptOnlyFromAmong("text", "json");
        var strict = new Option<bool>("--strict") { Description = "Exit with 1 on warnings too." };
        var command = new Command("check", "Check a policy, as far as that is possible without the app's types.")
        {
            files,
            format,
            strict,
        };
        command.SetAction(parsed =>
            Run(
                parsed.GetRequiredValue(files),
                parsed.GetValue(format) == "json",
                parsed.GetValue(strict),
                terminal.Out
            )
        );
        return command;
    }

    private static string Totals(IReadOnlyCollection<PolicyDiagnostic> diagnostics)
    {
        var errors = diagnostics.Count(diagnostic => diagnostic.IsError);
        var warnings = diagnostics.Count - errors;
        return $"{DiagnosticWriter.Count(errors, "error")}, {DiagnosticWriter.Count(warnings, "warning")}.";
    }

    private static int Run(string[] paths, bool asJson, bool strict, Channel output)
    {
        var bag = new DiagnosticBag();
        if (PolicyFiles.Compile(paths, bag) is { } model)
        {
            PolicyLint.Run(model, bag);
        }

        var diagnostics = bag.ToList();
        if (asJson)
        {
            DiagnosticWriter.WriteJson(output, diagnostics);
        }
        else
        {
            DiagnosticWriter.WriteText(output, diagnostics);
            output.Line(
                diagnostics.Count == 0 ? output.Paint("No problems found.", Colour.Green) : Totals(diagnostics)
            );
        }

        return bag.HasErrors || (strict && diagnostics.Count > 0) ? ExitCode.Findings : ExitCode.Fine;
    }
}
