using Charter.Analysis.Diff;
using Charter.Analysis.Lint;
using Charter.Cli.Review;
using Charter.Language;
using Charter.Language.Diagnostics;
using Charter.Language.Model;
using Charter.Language.Text;

namespace Charter.Cli.Tests.Review;

/// <summary>Policies from text, bound as the tool binds them.</summary>
internal static class Policies
{
    public const string Conferences = """
        privilege manage includes create, read, update, delete
        privilege manage on Talk includes schedule
        role anyone {
          allow read on Conference if Published
          allow read on Talk if can read Conference
        }
        role member {
          allow update(Title) on Talk if speaker
          allow update(Status) on Talk if speaker and Status == TalkStatus.Draft then Status == TalkStatus.Submitted
        }
        role organizer {
          includes member
          allow manage on Conference if user in Organizers
        }
        role admin { allow everything }
        resource Talk {
          relation speaker = Speakers.any(s => s.AccountId == user.Id)
          deny update, delete if Conference.Archived
        }
        """;

    public static PolicyModel Bind(object policy)
    {
        var bag = new DiagnosticBag();
        var model = PolicyCompiler.Compile([new SourceFile("app.charter", policy.ToString()!)], types: null, bag);
        return bag.HasErrors ? throw new InvalidOperationException(string.Join('\n', bag.ToList())) : model;
    }

    public static PolicyDiff Diff(object old, object @new, bool mayInherit = true) =>
        PolicyDiff.Of(Bind(old), Bind(@new), mayInherit);

    public static string Text(this PolicyDiff diff)
    {
        using var text = new StringWriter { NewLine = "\n" };
        new DiffWriter(new(text), asMarkdown: false).Write(diff);
        return text.ToString();
    }

    /// <summary>The lines for gains, losses and doubts.</summary>
    public static string[] Lines(this PolicyDiff diff) =>
        [.. diff.Text().Split('\n').Where(line => line.StartsWith(' ')).Select(line => line.Trim())];

    public static IReadOnlyList<PolicyDiagnostic> Lint(object policy)
    {
        var bag = new DiagnosticBag();
        PolicyLint.Run(Bind(policy), bag);
        return bag.ToList();
    }
}
