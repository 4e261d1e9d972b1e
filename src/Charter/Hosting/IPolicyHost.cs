namespace Charter.Hosting;

/// <summary>
/// An app that owns a policy and knows who is acting. A database package finds it among the app's services.
/// </summary>
internal interface IPolicyHost
{
    /// <summary>The last good policy.</summary>
    Policy Policy { get; }

    /// <summary>The request or job that a database context works for, or null when there is none.</summary>
    /// <param name="context">The context.</param>
    /// <param name="services">The services that its options were made from.</param>
    IActingScope? ScopeOf(object context, IServiceProvider services);

    /// <summary>
    /// Why the host knows nothing of a type of context, so that its checks would not ask that database. Null when
    /// nothing went wrong.
    /// </summary>
    Exception? WhySkipped(Type context);
}

/// <summary>One request or job, and its user.</summary>
internal interface IActingScope
{
    IServiceProvider Services { get; }

    /// <summary>The policy that it began with.</summary>
    Policy Policy { get; }

    /// <summary>The scope that it has inherited its user from, or else itself.</summary>
    IActingScope Origin { get; }

    bool HasUser { get; }

    /// <summary>Whether its user is settled or being found, so that the app can no longer name another.</summary>
    bool IsClaimed { get; }

    /// <summary>
    /// Whether it is a Blazor circuit's, whose <see cref="Plain"/> moves on with sign-outs and reloads.
    /// </summary>
    bool IsCircuit { get; }

    /// <summary>The user's access before any database stands behind it.</summary>
    Access Plain { get; }

    bool HasEnded { get; }

    void WhenUserIsKnown(Action action);

    /// <summary>What a store has left with the scope.</summary>
    object? Kept(IRecordStore store);

    /// <summary>Keeps a value for a store, and disposes of <paramref name="owned"/> when the scope ends.</summary>
    void Keep(IRecordStore store, object value, IDisposable? owned);
}
