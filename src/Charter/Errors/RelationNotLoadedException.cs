using Charter.Language.Conditions;

namespace Charter;

/// <summary>A check needs a relation that the object does not hold, and has no database to ask.</summary>
public sealed class RelationNotLoadedException : InvalidOperationException
{
    internal RelationNotLoadedException(string path, Origin? origin)
        : base(
            $"{path} is not loaded, and {origin?.ToString() ?? "the policy"} needs it. "
                + "Load it first (with EF Core, Include it), give an empty collection where there are no elements, "
                + "or check with the Access from db.ActAs(user), which asks the database."
        ) => Path = path;

    /// <summary>The way to the relation, such as <c>Talk.Conference.Organizers</c>.</summary>
    public string Path { get; }
}
