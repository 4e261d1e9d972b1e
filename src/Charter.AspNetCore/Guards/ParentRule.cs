using Charter.Hosting;
using Charter.Plans;
using Charter.Reflection;
using Charter.Refusals;

namespace Charter.Guards;

/// <summary>What a nested resource needs of its parent.</summary>
/// <param name="Type">The parent's type.</param>
/// <param name="Privilege">What is needed on the parent. Null for nothing.</param>
/// <param name="Key">Where the request names the parent. Null on a shallow route.</param>
/// <param name="IsShallow">Whether a request may leave the parent out.</param>
/// <param name="ByKey">Finds a parent by a child's foreign key.</param>
/// <param name="Link">The child's foreign key.</param>
/// <param name="RepeatedKeys">The inputs that give a new child its parent.</param>
internal sealed record ParentRule(
    Type Type,
    string? Privilege,
    RecordKey? Key,
    bool IsShallow,
    IRecordFinder ByKey,
    ParentLink Link,
    IReadOnlyList<Input> RepeatedKeys
)
{
    /// <summary>The child's members that lead to the parent.</summary>
    public required ParentPath Path { get; init; }

    /// <summary>
    /// False for a parent that is neither checked nor asked for, which must not be left where the handler would find
    /// it.
    /// </summary>
    public bool Tracks { get; init; }

    /// <summary>Loads and checks the parent that the request names.</summary>
    public async ValueTask<GuardFailure?> Enter(GuardRun run, Arguments? arguments)
    {
        if (Key?.Read(run, arguments) is not { } value)
        {
            return IsShallow || (run.IsProbe && Key?.Input is not null) ? null : GuardFailure.NotFound;
        }

        if (
            (Named(run) ?? await run.Load(Type, Key.Finder, value, run.Use(run.Access, Privilege, Tracks)))
            is not { } parent
        )
        {
            return GuardFailure.NotFound;
        }

        run.Hand(Key.Label, Type, [parent]);
        if (Key.FromRoute(run) is not null)
        {
            run.Pin(Key.Name, value);
        }

        return Privilege is null ? null : await run.Check(Privilege, [parent]);
    }

    /// <summary>
    /// Makes sure that records belong to the request's parent, or where it names none, checks their own.
    /// </summary>
    public async ValueTask<GuardFailure?> Holds(GuardRun run, object[] records)
    {
        if (Named(run) is { } named)
        {
            return records.All(record => Owns(run, named, record)) ? null : GuardFailure.NotFound;
        }

        var parents = new List<object>();
        foreach (var key in records.Select(record => Link.KeyOf(run.Scope, record)).Distinct())
        {
            if (
                key is null
                || await run.Load(Type, ByKey, key, run.Use(run.Access, Privilege, Tracks)) is not { } parent
            )
            {
                return GuardFailure.NotFound;
            }

            parents.Add(parent);
        }

        run.Hand(Link.Name, Type, [.. parents]);
        return Privilege is null ? null : await run.Check(Privilege, [.. parents]);
    }

    public bool KeysAgree(GuardRun run, Arguments arguments) =>
        Key?.CopiesAgree(run, arguments) != false
        && (
            Named(run) is not { } parent
            || RepeatedKeys.All(input => input.Agrees(arguments, Conventions.KeyValueOf(parent)))
        );

    public object? Named(GuardRun run) => Key is not null && run.Find(Key.Label, Type) is [var parent] ? parent : null;

    public bool Owns(GuardRun run, object parent, object child) =>
        Link.KeyOf(run.Scope, child) is { } key && key.Equals(run.Access.Evaluator.KeyOf(parent));

    public override string ToString()
    {
        var parent = Key is null ? $"its {Type.Name}" : $"{Type.Name} {{{Key.Name}}}";
        return $"{parent} ({Privilege ?? "not checked"})";
    }
}
