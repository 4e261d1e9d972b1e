namespace Charter.Language;

/// <summary>
/// The sizes past which a policy is refused, so that no input can hang or crash the process that loads it.
/// </summary>
internal static class Limits
{
    public const int FileBytes = 8 * 1024 * 1024;
    public const int Nesting = 64;
    public const int RecursionBound = 32;
    public const int ConditionNodes = 100_000;

    /// <summary>How deep a condition may get once its relations and <c>can</c> tests are written out.</summary>
    public const int ExpandedDepth = 512;

    /// <summary>
    /// How many tests a whole policy may come to, with each copy for a resource or a step of recursion counted.
    /// </summary>
    public const int PolicyNodes = 5_000_000;

    public const int Resources = 10_000;

    public const int Diagnostics = 1_000;
}
