using Charter.Analysis.Diff;
using Charter.Analysis.Printing;
using Charter.Cli.Reporting;
using Charter.Language.Syntax;

namespace Charter.Cli.Review;

/// <summary>Writes who gains and who loses which access, for a terminal or as Markdown for a pull request.</summary>
internal sealed class DiffWriter(Channel output, bool asMarkdown)
{
    private const int MostGuesses = 10;

    public void Write(PolicyDiff diff)
    {
        if (diff.IsSame)
        {
            output.Line("No change in meaning.");
            return;
        }

        var changes = AccessChange.Of(diff);
        var (gains, losses) = (
            changes.Count(change => change is { Doubt: null, IsGain: true }),
            changes.Count(change => change is { Doubt: null, IsGain: false })
        );
        var doubts = changes.Count - gains - losses + diff.Doubts.Count;
        output.Line(
            $"{DiagnosticWriter.Count(gains, "gain")}, {losses} {(losses == 1 ? "loss" : "losses")}{(doubts == 0 ? "" : $", {doubts} that may differ")}."
        );
        foreach (
            var section in changes.GroupBy(change => (change.Doubt, IsGain: change.Doubt is null && change.IsGain))
        )
        {
            Heading(
                section.Key.Doubt is not null ? "May differ"
                    : section.Key.IsGain ? "Gains"
                    : "Losses",
                section.Key.Doubt
            );
            foreach (var change in section)
            {
                Item(change);
            }
        }

        foreach (var doubt in diff.Doubts)
        {
            Heading("Anything else may differ", doubt);
        }

        if (diff.Guesses.Count > 0 && gains + losses > 0)
        {
            var assumed = diff
                .Guesses.Take(MostGuesses)
                .Select(guess =>
                    Names.Quote(guess.Member)
                    + (guess.Member == guess.Resource ? "" : $" ({ValuePrinter.TypeName(guess.Resource)})")
                )
                .Concat(diff.Guesses.Count > MostGuesses ? [$"and {diff.Guesses.Count - MostGuesses} more"] : []);
            output.Line();
            output.Line(
                Words(
                    $"These members were taken to lead to the resource that their name suggests: {string.Join(", ", assumed)}."
                )
            );
        }
    }

    private static string Reason(Doubt doubt) =>
        doubt switch
        {
            Doubt.Values => "depending on the types of the values that are compared",
            Doubt.Reference => "depending on which resource a 'can' or a relation leads to",
            Doubt.Inheritance => "if one resource derives from another (if none does, pass --no-inheritance)",
            Doubt.Names => "since a 'using' or 'user' line changed, and names may now mean other types",
            _ => "since the comparison ran past its limit",
        };

    private void Heading(string title, Doubt? doubt)
    {
        var text = doubt is { } reason ? $"{title}, {Reason(reason)}" : title;
        output.Line();
        output.Line(asMarkdown ? $"#### {text}" : text);
        if (asMarkdown)
        {
            output.Line();
        }
    }

    private void Item(AccessChange change)
    {
        var verb = (change.Doubt is null, change.IsGain) switch
        {
            (true, true) => "may now",
            (true, false) => "may no longer",
            (false, true) => "might gain the right to",
            (false, false) => "might lose the right to",
        };
        var mark = asMarkdown
            ? "-"
            : "  "
                + (
                    change.Doubt is not null ? output.Paint("?", Colour.Yellow)
                    : change.IsGain ? output.Paint("+", Colour.Green)
                    : output.Paint("-", Colour.Red)
                );
        var when = change.Example is null
            ? ""
            : $" when {(asMarkdown ? Escaping.Code(change.Example) : Escaping.Plain(change.Example))}";
        output.Line(
            $"{mark} {(asMarkdown ? $"**{Words(change.Users)}**" : Words(change.Users))} {verb} {Words(change.Privileges)} {Words(change.Resources)}{when}"
        );
    }

    private string Words(string text) => asMarkdown ? Escaping.Prose(text) : Escaping.Plain(text);
}
