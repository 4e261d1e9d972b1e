using Charter.Language.Text;

namespace Charter.Import.Conditions;

/// <summary>The bound that an import puts on the few cycles that a policy cannot leave unbounded.</summary>
internal static class RecursionBound
{
    public const string Text = " up to 8";

    public static void Warn(Location place, ImportReport report) =>
        report.Warn(
            ImportCode.Assumed,
            place,
            "This test leads back to its own rule twice at once, or on the same record. "
                + $"A policy must bound that, so it says '{Text.Trim()}'; change the number to fit your chains."
        );
}
