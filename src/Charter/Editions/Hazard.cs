namespace Charter.Editions;

/// <summary>A use of Charter that can let the wrong person in, and that Charter can detect.</summary>
/// <param name="Code">The code under which the manual lists it.</param>
/// <param name="Cause">
/// What was found, in whole sentences. It names types and members, and never a record's data.
/// </param>
/// <param name="Remedy">What to write instead.</param>
internal sealed record Hazard(string Code, string Cause, string Remedy)
{
    public override string ToString() => $"{Code}: {Cause} {Remedy}";
}
