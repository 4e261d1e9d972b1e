using Charter.Language.Text;

namespace Charter.Import.Conditions;

/// <summary>The bound that an import puts on recursion, which the gems leave unbounded.</summary>
internal static class RecursionBound
{
    public const string Text = " up to 8";

    public static void Warn(Location place, ImportReport report) =>
        report.Warn(
            ImportCode.Assumed,
            place,
            $"This test can lead back to its own rule. A policy must bound that, so it says '{Text.Trim()}'; "
                + "raise the number if your chains are longer."
        );
}
