using System.CommandLine;
using Charter.Analysis;
using Charter.Analysis.Matrix;
using Charter.Cli.Reporting;
using Charter.Cli.Review;
using Charter.Language.Diagnostics;
using Charter.Language.Expansion;
using Charter.Language.Syntax;

namespace Charter.Cli.Commands;

/// <summary><c>charter matrix</c>: roles against resources and privileges.</summary>
internal static class MatrixCommand
{
    public static Command Create(Terminal terminal)
    {
        var files = PolicyFiles.Argument();
        var format = new Option<string>("--format")
        {
            Description = "How to print the matrix.",
            DefaultValueFactory = _ => "table",
        }.AcceptOnlyFromAmong("table", "markdown", "csv", "json");
        var roles = new Option<string[]>("--role") { Description = "Show only this role. May be repeated." };
        var resources = new Option<string[]>("--resource")
        {
            Description = "Show only this resource. May be repeated.",
        };
        var command = new Command("matrix", "Print what each role may do: always, never, or under which condition.")
        {
            files,
            format,
            roles,
            resources,
        };
        command.SetAction(parsed =>
            Run(
                parsed.GetRequiredValue(files),
                parsed.GetValue(format),
                parsed.GetValue(roles) ?? [],
                parsed.GetValue(resources) ?? [],
                terminal
            )
        );
        return command;
    }

    private static int Run(
        string[] paths,
        string? format,
        string[] roleNames,
        string[] resourceNames,
        Terminal terminal
    )
    {
        if (PolicyInput.Read(paths, terminal) is not { } model)
        {
            return ExitCode.Findings;
        }

        List<string> unknown =
        [
            .. roleNames
                .Where(name => model.Roles.Find(name) is null)
                .Select(name => Unknown("role", name, model.Roles.All.Select(role => role.Name))),
            .. resourceNames
                .Where(name => !model.ResourcesByKey.Contains(Names.Key(name)))
                .Select(name => Unknown("resource", name, model.Resources.Select(resource => resource.Name))),
        ];
        if (unknown.Count > 0)
        {
            unknown.ForEach(message => PolicyInput.Error(terminal, message));
            return ExitCode.Usage;
        }

        Action<Channel, AccessMatrix> write = format switch
        {
            "markdown" => MatrixWriter.WriteMarkdown,
            "csv" => MatrixWriter.WriteCsv,
            "json" => MatrixWriter.WriteJson,
            _ => MatrixWriter.WriteTable,
        };
        var roles = roleNames.Select(name => model.Roles.Find(name)!).Distinct().ToList();
        var resources = resourceNames.SelectMany(name => model.ResourcesByKey[Names.Key(name)]).Distinct().ToList();
        try
        {
            var matrix = AccessMatrix.Of(
                model,
                roles.Count == 0 ? null : roles,
                resources.Count == 0 ? null : resources
            );
            write(terminal.Out, matrix);
            return ExitCode.Fine;
        }
        catch (Exception error) when (error is OverBudgetException or ExpansionException)
        {
            PolicyInput.Error(
                terminal,
                error is ExpansionException
                    ? error.Message
                    : "The matrix is too large to work out. Ask for a part of it with --role or --resource."
            );
            return ExitCode.Findings;
        }
    }

    private static string Unknown(string kind, string name, IEnumerable<string> known)
    {
        var nearest = Spelling.Nearest(name, known);
        var remedy = nearest is null ? $"Leave out --{kind} to see them all." : $"Did you mean '{nearest}'?";
        return $"The policy has no {kind} '{name}'. {remedy}";
    }
}
