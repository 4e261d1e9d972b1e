namespace Charter.Language.Expansion;

/// <summary>
/// Counts the work of binding, in tests. A short file can multiply its parts, as rules times resources, so each loop
/// that does stops once the budget is spent.
/// </summary>
internal sealed class BindingBudget
{
    /// <summary>
    /// How many cheap steps, such as comparing two types or hashing a character, cost as much as one test.
    /// </summary>
    public const int StepsPerTest = 32;

    /// <summary>
    /// The cost of a step through a hierarchy or of recursion, each of which fills tables of its own.
    /// </summary>
    public const int TestsPerHop = 8;

    private long _spent;

    public bool Remains => _spent < Limits.PolicyNodes;

    public void Spend(long tests) => _spent += tests;
}
