using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using Charter.Cli.Reporting;
using Charter.Cli.Review;
using Charter.Import;
using Charter.Language.Text;

namespace Charter.Cli.Commands;

/// <summary><c>charter import</c>: writes a policy for the rule files of one of the two Ruby gems.</summary>
internal sealed partial class ImportCommand(Terminal terminal)
{
    private const string Description = """
        Write a policy for the rules of declarative_authorization or annotation_security. No Ruby is run.
        Exits with 3 when the policy is valid but parts are left to write by hand.
        """;

    private readonly Argument<string[]> _files = new("FILE")
    {
        Description = "The authorization_rules.rb files of one app, or its rights.yml files.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<string> _output = new("--output", "-o")
    {
        HelpName = "FILE",
        Description = "Where to write the policy. Without it, the policy is printed.",
    };
    private readonly Option<string[]> _relations = new("--relations")
    {
        HelpName = "FILE",
        Description = "The relations.rb that belongs to a rights.yml. May be repeated.",
    };
    private readonly Option<string[]> _types = new("--type")
    {
        HelpName = "CONTEXT=TYPE",
        Description = "The C# type for a context, as in conference_attendees=Attendance. May be repeated.",
    };

    private readonly Option<string> _user = new("--user")
    {
        HelpName = "TYPE",
        Description = "The C# type of the user.",
    };
    private readonly Option<bool> _force = new("--force") { Description = "Replace the output file if it exists." };

    [GeneratedRegex(@"\A[\p{L}_][\p{L}\p{Nd}_]*(\.[\p{L}_][\p{L}\p{Nd}_]*)*\z")]
    private static partial Regex TypeName { get; }

    public static Command Create(Terminal terminal) => new ImportCommand(terminal).Build();

    private static bool IsYaml(string path) => Path.GetExtension(path).ToUpperInvariant() is ".YML" or ".YAML";

    private Command Build()
    {
        var command = new Command("import", Description) { _files, _output, _relations, _types, _user, _force };
        _files.Validators.Add(PolicyFiles.RefuseOptions);
        command.Validators.Add(Validate);
        command.SetAction(Run);
        return command;
    }

    private void Validate(CommandResult result)
    {
        List<string> Given(Option option) => [.. result.GetResult(option)?.Tokens.Select(token => token.Value) ?? []];

        var files = result.GetResult(_files)?.Tokens.Select(token => token.Value).ToList() ?? [];
        var pairs = Given(_types).ConvertAll(pair => pair.Split('=', 2));
        foreach (var wrong in pairs.Where(pair => pair is not [{ Length: > 0 }, var type] || !TypeName.IsMatch(type)))
        {
            result.AddError(
                "--type takes a context and a C# type, as in conference_attendees=Attendance, "
                    + $"but got '{string.Join('=', wrong)}'."
            );
        }

        foreach (var twice in pairs.CountBy(pair => pair[0].TrimStart(':')).Where(count => count.Value > 1))
        {
            result.AddError($"--type is given twice for '{twice.Key}'.");
        }

        if (!Given(_user).TrueForAll(TypeName.IsMatch))
        {
            result.AddError("--user takes the name of a C# type, such as Account.");
        }

        if (files.Exists(IsYaml) && !files.TrueForAll(IsYaml))
        {
            result.AddError(
                "Rights in YAML and rules in Ruby cannot make one policy. Name a relations.rb with --relations."
            );
        }
        else if (Given(_relations).Count > 0 && !files.TrueForAll(IsYaml))
        {
            result.AddError("--relations goes with a rights.yml, but FILE does not end in .yml or .yaml.");
        }

        var inputs = Given(_relations).Concat(files).Select(FullPath);
        if (Given(_output).Exists(path => path.Length == 0 || inputs.Contains(Path.GetFullPath(path))))
        {
            result.AddError("--output must name a file other than the input.");
        }
    }

    private int Run(ParseResult parsed)
    {
        var report = new ImportReport();
        var output = parsed.GetValue(_output);
        var policy = Translate(parsed, report);
        if (policy is not null && output is not null)
        {
            Save(policy, output, parsed.GetValue(_force), report);
        }

        DiagnosticWriter.WriteText(terminal.Error, report.Diagnostics.ToList());
        if (report.Diagnostics.HasErrors)
        {
            terminal.Error.Line("Nothing was written.");
            return ExitCode.Findings;
        }

        var left = report.LeftToWrite;
        if (left.Count > 0)
        {
            terminal.Error.Line($"Left to write by hand, {DiagnosticWriter.Count(left.Count, "part")}:");
            DiagnosticWriter.WriteText(terminal.Error, left, showSource: false);
        }

        terminal.Out.Writer.Write(output is null ? policy : $"Wrote {output}.{Environment.NewLine}");
        return left.Count > 0 ? ExitCode.Unfinished : ExitCode.Fine;
    }

    private string? Translate(ParseResult parsed, ImportReport report)
    {
        var options = new ImportOptions
        {
            Types = (parsed.GetValue(_types) ?? [])
                .Select(pair => pair.Split('=', 2))
                .ToDictionary(pair => pair[0].TrimStart(':'), pair => pair[1]),
            UserType = parsed.GetValue(_user),
        };
        var files = Read(parsed.GetRequiredValue(_files), report);
        var relations = Read(parsed.GetValue(_relations) ?? [], report);
        if (report.Diagnostics.HasErrors)
        {
            return null;
        }

        return IsYaml(files[0].Path)
            ? Importer.FromRights(files, relations, options, report)
            : Importer.FromRules(files, options, report);
    }

    private static List<SourceFile> Read(string[] paths, ImportReport report) =>
        [
            .. paths
                .DistinctBy(FullPath)
                .Select(path => SourceEncoding.Read(path, report.Diagnostics))
                .OfType<SourceFile>(),
        ];

    private static string FullPath(string path) => path.Length == 0 ? path : Path.GetFullPath(path);

    private static void Save(string policy, string path, bool replace, ImportReport report)
    {
        // An earlier import may have been finished by hand.
        if (!replace && File.Exists(path))
        {
            report.Error(
                ImportCode.CannotWrite,
                Location.StartOf(path),
                "The file exists.",
                "Pass --force to replace it."
            );
            return;
        }

        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path)) ?? path);
            File.WriteAllText(path, policy);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            report.Error(
                ImportCode.CannotWrite,
                Location.StartOf(path),
                $"The file cannot be written: {error.Message}",
                "Choose another --output."
            );
        }
    }
}
