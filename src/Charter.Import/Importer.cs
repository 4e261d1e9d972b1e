using Charter.Import.Annotation;
using Charter.Import.Declarative;
using Charter.Import.Drafting;
using Charter.Import.Ruby;
using Charter.Language;
using Charter.Language.Diagnostics;
using Charter.Language.Syntax;
using Charter.Language.Text;

namespace Charter.Import;

/// <summary>Turns the rule files of a gem into the text of a policy. Each method returns null after reporting an error.</summary>
internal static class Importer
{
    /// <summary>Imports the <c>authorization_rules.rb</c> of declarative_authorization.</summary>
    public static string? FromRules(SourceFile rules, ImportOptions options, ImportReport report) =>
        Draft(rules, report, draft =>
        {
            var file = new RubyFile(new(rules));
            draft.Open(
                file.Comments.TakeOpening(file.Statements is [var first, ..] ? first.Start : 0),
                options.UserType
            );
            var reader = new RulesReader(file, report);
            var book = reader.Read();
            if (report.Diagnostics.HasErrors)
            {
                return null;
            }

            WarnIfEmpty(book.Roles.Count == 0 && !book.Privileges.Any(), rules, report);
            var writer = new RulesWriter(file, book, reader.Values, options, report);
            writer.Write(draft);
            return writer.Types;
        });

    /// <summary>Imports the <c>rights.yml</c> of annotation_security, with its <c>relations.rb</c> if there is one.</summary>
    public static string? FromRights(
        SourceFile rights,
        SourceFile? relations,
        ImportOptions options,
        ImportReport report
    ) => Draft(rights, report, draft =>
        {
            var catalog = new Catalog(report) { HasRelations = relations is not null };
            draft.Open(RightsReader.Read(new(rights), catalog, report), options.UserType);
            if (relations is not null)
            {
                new RelationsReader(new(new(relations)), catalog, report).Read();
            }

            if (report.Diagnostics.HasErrors)
            {
                return null;
            }

            WarnIfEmpty(catalog.Sections.Count == 0, rights, report);
            var writer = new RightsWriter(catalog, options, report);
            writer.Write(draft);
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

    private static string? Draft(SourceFile input, ImportReport report, Func<PolicyDraft, TypeNames?> write)
    {
        var origin = Location.StartOf(input.Path);
        try
        {
            var draft = new PolicyDraft(origin);
            if (write(draft) is not { } types || report.Diagnostics.HasErrors)
            {
                return null;
            }

            foreach (var name in types.Unused)
            {
                report.Warn(
                    ImportCode.Assumed,
                    origin,
                    $"--type names '{name}', which is not in this file. {report.Diagnostics.Suggest(name, types.Contexts, "Spell it as the file does.")}"
                );
            }

            return Validated(draft.ToString(), origin, report);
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
                $"The policy for this file would not load, at '{Lines.Shorten(error.SourceLine.Trim())}'. {error.Message}",
                "Take that rule out, import again, and write it by hand."
            );
        }

        return diagnostics.HasErrors ? null : policy;
    }
}
