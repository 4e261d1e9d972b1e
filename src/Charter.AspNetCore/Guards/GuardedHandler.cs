using Charter.Refusals;

namespace Charter.Guards;

internal enum Protection
{
    /// <summary>It declares nothing.</summary>
    Undeclared,

    /// <summary>It has guards.</summary>
    Guarded,

    /// <summary>It has no guards, and requirements of ASP.NET Core's own.</summary>
    Authorized,

    /// <summary>It has opted out, or allows anonymous access.</summary>
    Open,
}

/// <summary>
/// What runs for a request, with its guards: an endpoint, one HTTP method of it, or one handler of a page.
/// </summary>
internal sealed class GuardedHandler
{
    public required Endpoint Endpoint { get; init; }

    /// <summary>The methods, the route and the action, for people.</summary>
    public required string Name { get; init; }

    /// <summary>Empty when it takes any.</summary>
    public required IReadOnlyList<string> Methods { get; init; }

    /// <summary>The name of a page's handler, if it has one.</summary>
    public string? PageHandler { get; init; }

    public required Protection Protection { get; init; }

    public Guard[] Guards { get; init; } = [];

    /// <summary>The keys that the app has said no guard needs to check.</summary>
    public IReadOnlyList<string> WaivedKeys { get; init; } = [];

    /// <summary>Whether it has <c>[Unguarded]</c>.</summary>
    public bool OptsOut { get; init; }

    public bool ChecksOnlyType => Guards.Any(guard => guard.Reach == GuardReach.TypeOnly);

    /// <summary>Whether there is anything to do with its arguments or result.</summary>
    public bool UsesFilter { get; init; }

    /// <summary>Why its guards cannot work.</summary>
    public string? Error { get; init; }

    /// <summary>What answers every request to it.</summary>
    public GuardFailure? GuardFailure { get; init; }

    /// <summary>The inputs that could be bound to something else than the route value of their name.</summary>
    public ILookup<string, Input> RouteOverrides { get; init; } = Array.Empty<Input>().ToLookup(input => input.Name);
}
