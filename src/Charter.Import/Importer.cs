using Charter.Import.AnnotationSecurity;
using Charter.Import.DeclarativeAuthorization;
using Charter.Import.Output;
using Charter.Import.Ruby;
using Charter.Language;
using Charter.Language.Diagnostics;
using Charter.Language.Syntax;
using Charter.Language.Text;

namespace Charter.Import;

/// <summary>
/// Turns the rule files of a gem into the text of a policy. Each method returns null after reporting an error.
/// </summary>
internal static class Importer
{
    /// <summary>Imports the <c>authorization_rules.rb</c> of declarative_authorization.</summary>
    public static string? FromRules(SourceFile source, ImportOptions options, ImportReport report) =>
        Import(source, report, output =>
        {
            var file = new RubyFile(new(source));
            output.Open(
                file.Comments.TakeOpening(file.Statements is [var first, ..] ? first.Start : 0),
                options.UserType
            );
            var reader = new RulesReader(file, report);
            var rules = reader.Read();
            if (report.Diagnostics.HasErrors)
            {
                return null;
            }

            WarnIfEmpty(rules.Roles.Count == 0 && !rules.Privileges.Any(), source, report);
            var writer = new RulesWriter(file, rules, reader.Values, options, report);
            writer.Write(output);
            return writer.Types;
        });

    /// <summary>
    /// Imports the <c>rights.yml</c> of annotation_security, with its <c>relations.rb</c> if there is one.
    /// </summary>
    public static string? FromRights(
        SourceFile rights,
        SourceFile? relations,
        ImportOptions options,
        ImportReport report
    ) => Import(rights, report, output =>
        {
            var definitions = new DefinitionTable(report) { HasRelations = relations is not null };
            output.Open(RightsReader.Read(new(rights), definitions, report), options.UserType);
            if (relations is not null)
            {
                new RelationsReader(new(new(relations)), definitions, report).Read();
            }

            if (report.Diagnostics.HasErrors)
            {
                return null;
            }

            WarnIfEmpty(definitions.Sections.Count == 0, rights, report);
            var writer = new RightsWriter(definitions, options, report);
            writer.Write(output);
            return writer.Types;
        });

    private static void WarnIfEmpty(bool isEmpty, SourceFile input, ImportReport report)
    {
        if (isEmpty)
        {
            report.Warn(
                ImportCode.Assumed,
                Location.StartOf(input.Path),
                "This file defines no rule, so the policy grants nothing. Check that it is the right file."
            );
        }
    }

    private static string? Import(SourceFile input, ImportReport report, Func<PolicyWriter, TypeNames?> write)
    {
        var origin = Location.StartOf(input.Path);
        try
        {
            var output = new PolicyWriter(origin);
            if (write(output) is not { } types || report.Diagnostics.HasErrors)
            {
                return null;
            }

            foreach (var name in types.Unused)
            {
                var hint = report.Diagnostics.Suggest(name, types.Contexts, "Spell it as the file does.");
                report.Warn(ImportCode.Assumed, origin, $"--type names '{name}', which is not in this file. {hint}");
            }

            return Validated(output.ToString(), origin, report);
        }
        catch (ImportException error)
        {
            report.Error(error.Code, error.Place, error.Message);
            return null;
        }
    }

    // Input within the limits can still give a policy past them, as when each rule asks two others.
    private static string? Validated(string policy, Location origin, ImportReport report)
    {
        var diagnostics = new DiagnosticBag();
        if (SourceReader.FromText("policy", policy, diagnostics) is { } source)
        {
            PolicyCompiler.Compile([source], types: null, diagnostics);
        }

        foreach (var error in diagnostics.ToList().Where(diagnostic => diagnostic.IsError))
        {
            var isLimit = error.Code is Codes.FileTooLarge or Codes.TooDeep or Codes.TooLarge;
            report.Error(
                isLimit ? error.Code : ImportCode.InvalidOutput,
                origin,
                $"The policy for this file would not load, at '{Lines.Shorten(error.SourceLine.Trim())}'. "
                    + $"{error.Message}",
                "Take that rule out, import again, and write it by hand."
            );
        }

        return diagnostics.HasErrors ? null : policy;
    }
}
