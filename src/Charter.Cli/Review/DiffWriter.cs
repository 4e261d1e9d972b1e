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
        var gains = changes.Count(change => change is { Doubt: null, IsGain: true });
        var losses = changes.Count(change => change is { Doubt: null, IsGain: false });
        output.Line(Totals(gains, losses, doubts: changes.Count - gains - losses + diff.Doubts.Count));
        foreach (var section in changes.GroupBy(change => (Title: TitleOf(change), change.Doubt)))
        {
            Heading(section.Key.Title, section.Key.Doubt);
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
            WriteGuesses(diff);
        }
    }

    private static string Totals(int gains, int losses, int doubts)
    {
        var certain = $"{DiagnosticWriter.Count(gains, "gain")}, {losses} {(losses == 1 ? "loss" : "losses")}";
        return doubts == 0 ? $"{certain}." : $"{certain}, {doubts} that may differ.";
    }

    private static string TitleOf(AccessChange change) =>
        change switch
        {
            { Doubt: not null } => "May differ",
            { IsGain: true } => "Gains",
            _ => "Losses",
        };

    private static string Reason(Doubt doubt) =>
        doubt switch
        {
            Doubt.Values => "depending on the types of the values that are compared",
            Doubt.Reference => "depending on which resource a 'can' or a relation leads to",
            Doubt.Inheritance => "if one resource derives from another (if none does, pass --no-inheritance)",
            Doubt.Names => "since a 'using', 'user' or 'context' line changed, and names may now mean other types",
            Doubt.LaterEdition =>
                "since the edition went up, and guards, queries and saves may refuse what they let pass",
            Doubt.EarlierEdition =>
                "since the edition went down, and guards, queries and saves may let pass what they refused",
            _ => "since the comparison ran past its limit",
        };

    private void WriteGuesses(PolicyDiff diff)
    {
        List<string> members = [];
        foreach (var guess in diff.Guesses.Take(MostGuesses))
        {
            var resource = guess.Member == guess.Resource ? "" : $" ({ValuePrinter.TypeName(guess.Resource)})";
            members.Add(Names.Quote(guess.Member) + resource);
        }

        if (diff.Guesses.Count > MostGuesses)
        {
            members.Add($"and {diff.Guesses.Count - MostGuesses} more");
        }

        var list = string.Join(", ", members);
        output.Line();
        output.Line(Words($"These members were taken to lead to the resource that their name suggests: {list}."));
    }

    private string Mark(AccessChange change) =>
        change switch
        {
            { Doubt: not null } => output.Paint("?", Colour.Yellow),
            { IsGain: true } => output.Paint("+", Colour.Green),
            _ => output.Paint("-", Colour.Red),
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
        var who = asMarkdown ? $"- **{Words(change.Users)}**" : $"  {Mark(change)} {Words(change.Users)}";
        var when = change.Example is null
            ? ""
            : $" when {(asMarkdown ? Escaping.Code(change.Example) : Escaping.Plain(change.Example))}";
        output.Line($"{who} {verb} {Words(change.Privileges)} {Words(change.Resources)}{when}");
    }

    private string Words(string text) => asMarkdown ? Escaping.Prose(text) : Escaping.Plain(text);
}
