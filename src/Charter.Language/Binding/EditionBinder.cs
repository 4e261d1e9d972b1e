using Charter.Language.Diagnostics;
using Charter.Language.Syntax;

namespace Charter.Language.Binding;

/// <summary>Finds the edition of a policy. One line in any of its files sets it for all.</summary>
internal static class EditionBinder
{
    public const int First = 1;
    public const int Latest = 2;

    public static int Bind(PolicySyntax syntax, DiagnosticBag diagnostics)
    {
        var chosen = syntax.Editions.Find(edition => edition.Number is >= First and <= Latest);
        foreach (var edition in syntax.Editions)
        {
            if (edition.Number is < First or > Latest)
            {
                diagnostics.Error(
                    Codes.BadEdition,
                    edition.Location,
                    $"This version of Charter knows the editions {First} and {Latest}.",
                    $"Write 'edition {Latest}', or update Charter."
                );
            }
            else if (edition.Number != chosen!.Number)
            {
                diagnostics.Error(
                    Codes.BadEdition,
                    edition.Location,
                    $"The policy has another edition already, at {chosen.Location}.",
                    "Keep one of the two: an edition holds for all files of a policy."
                );
            }
        }

        return chosen?.Number ?? First;
    }
}
