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
    /// <summary>
    /// Imports the rule files of declarative_authorization, in the order in which the gem loads them.
    /// </summary>
    public static string? FromRules(IReadOnlyList<SourceFile> sources, ImportOptions options, ImportReport report) =>
        Import(sources[0], report, output => WriteRules(sources, options, output, report));

    /// <summary>
    /// Imports the <c>rights.yml</c> files of annotation_security, with its <c>relations.rb</c> files.
    /// </summary>
    public static string? FromRights(
        IReadOnlyList<SourceFile> rights,
        IReadOnlyList<SourceFile> relations,
        ImportOptions options,
        ImportReport report
    ) => Import(rights[0], report, output => WriteRights(rights, relations, options, output, report));

    private static TypeNames? WriteRules(
        IReadOnlyList<SourceFile> sources,
        ImportOptions options,
        PolicyWriter output,
        ImportReport report
    )
    {
        var files = sources.Select(source => new RubyFile(new(source))).ToList();
        var firstStatement = files[0].Statements is [var first, ..] ? first.Start : 0;
        output.Open(files[0].Comments.TakeOpening(firstStatement), options.UserType);

        var rules = new RuleSet();
        foreach (var file in files)
        {
            new RulesReader(file, rules, report).Read();
        }

        if (report.Diagnostics.HasErrors)
        {
            return null;
        }

        WarnIfEmpty(rules.Roles.Count == 0 && !rules.Privileges.Any(), sources[0], report);
        var writer = new RulesWriter(rules, options, report);
        writer.Write(output);
        return writer.Types;
    }

    private static TypeNames? WriteRights(
        IReadOnlyList<SourceFile> rights,
        IReadOnlyList<SourceFile> relations,
        ImportOptions options,
        PolicyWriter output,
        ImportReport report
    )
    {
        var definitions = new DefinitionTable(report) { HasRelations = relations.Count > 0 };
        var opening = LineComments.None;
        foreach (var source in rights)
        {
            opening = opening.Then(RightsReader.Read(new(source), definitions, report));
        }

        output.Open(opening, options.UserType);
        foreach (var source in relations)
        {
            new RelationsReader(new(new(source)), definitions, report).Read();
        }

        if (report.Diagnostics.HasErrors)
        {
            return null;
        }

        WarnIfEmpty(definitions.Sections.Count == 0, rights[0], report);
        var writer = new RightsWriter(definitions, options, report);
        writer.Write(output);
        return writer.Types;
    }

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
                report.Warn(ImportCode.Assumed, origin, $"--type names '{name}', which is not in the input. {hint}");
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
                    + error.Message,
                "Take that rule out, import again, and write it by hand."
            );
        }

        return diagnostics.HasErrors ? null : policy;
    }
}
