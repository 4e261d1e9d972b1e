using Charter.Language.Diagnostics;
using Charter.Language.Text;

namespace Charter.Import;

/// <summary>An error after which the rest of the input cannot be read.</summary>
internal sealed class ImportException(string code, Location place, string message) : Exception(message)
{
    public string Code => code;

    public Location Place => place;

    public static ImportException TooLarge(Location place) =>
        new(
            Codes.TooLarge,
            place,
            "Written out, the loops, aliases or shared rules here go past the limit of 100,000 items. "
                + "Import the file in parts."
        );
}
