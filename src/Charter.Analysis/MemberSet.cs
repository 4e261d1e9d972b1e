using Charter.Language.Syntax;

namespace Charter.Analysis;

/// <summary>Some members of a record: those named, or all but those.</summary>
internal sealed record MemberSet(IReadOnlyList<string> Listed, bool IsAllBut)
{
    public static MemberSet All { get; } = new([], true);

    /// <summary>
    /// The set of <paramref name="chosen"/> among <paramref name="known"/>. In both, null stands for every member that
    /// no list names.
    /// </summary>
    public static MemberSet Of(IReadOnlyCollection<string?> chosen, IEnumerable<string?> known) =>
        chosen.Contains(null)
            ? new([.. known.Except(chosen).OfType<string>()], true)
            : new([.. chosen.OfType<string>()], false);

    public bool Contains(string? member) => (member is not null && Listed.Contains(member)) != IsAllBut;

    /// <summary>What follows a privilege: nothing, <c>(Title)</c> or <c>(all but Title)</c>.</summary>
    public override string ToString() =>
        Listed.Count == 0 ? "" : $"({(IsAllBut ? "all but " : "")}{string.Join(", ", Listed.Select(Names.Quote))})";
}
