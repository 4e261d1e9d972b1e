namespace Charter;

/// <summary>
/// The policy refuses. The message names privileges, types and members, and never a record's data or key.
/// </summary>
public sealed class AccessDeniedException : Exception
{
    private const int MostInMessage = 10;

    internal AccessDeniedException(IReadOnlyList<Refusal> refusals)
        : base(Describe(refusals)) => Refusals = refusals;

    /// <summary>What was refused: one entry for a check, and one for each refused change of a save.</summary>
    public IReadOnlyList<Refusal> Refusals { get; }

    /// <summary>The reason for the first refusal.</summary>
    public RefusalReason Reason => Refusals[0].Reason;

    private static string Describe(IReadOnlyList<Refusal> refusals)
    {
        var kinds = refusals
            .CountBy(refusal => refusal.ToString())
            .Select(kind => kind.Value == 1 ? kind.Key : $"{kind.Key} ({kind.Value} times)")
            .ToList();
        var message = $"Access denied. {string.Join(" ", kinds.Take(MostInMessage))}";
        return kinds.Count > MostInMessage ? $"{message} See Refusals for the rest." : message;
    }
}
