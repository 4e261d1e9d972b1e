namespace Charter;

/// <summary>Settings of Charter in an ASP.NET Core app.</summary>
public sealed class CharterOptions
{
    /// <summary>
    /// Lets requests through to endpoints that declare nothing, while an app adopts Charter. They are still listed at
    /// start-up.
    /// </summary>
    public bool AllowUndeclaredEndpoints { get; set; }

    /// <summary>Answers a refusal of an existing record as if the record were missing, with 404.</summary>
    public bool HideForbiddenRecords { get; set; }

    /// <summary>
    /// Allows everybody everything. An app that is not in the Development environment refuses to start with it.
    /// </summary>
    public bool DisableChecks { get; set; }

    /// <summary>
    /// How often the policy's files are looked at: twice a second by default. <see cref="Timeout.InfiniteTimeSpan"/>
    /// turns all reloading off.
    /// </summary>
    public TimeSpan ReloadInterval { get; set; } = TimeSpan.FromMilliseconds(500);

    /// <summary>
    /// The claims that hold a user's roles, such as <c>cognito:groups</c>, or <c>realm_access.roles</c> inside a JSON
    /// claim. They take the place of a token's <c>role</c> and <c>roles</c>, which count by default.
    /// </summary>
    public IList<string> RoleClaims { get; set; } = [];

    /// <summary>
    /// Hears of each refusal. It cannot change the outcome, and an exception that it throws is logged.
    /// </summary>
    public Action<RefusalEvent>? OnRefusal { get; set; }
}
