namespace Charter;

/// <summary>One thing that was refused, with who asked for it and where.</summary>
public sealed class RefusalEvent
{
    internal RefusalEvent(Refusal refusal, string? userId, string? endpoint, string policyVersion, DateTimeOffset time)
    {
        Refusal = refusal;
        UserId = userId;
        Endpoint = endpoint;
        PolicyVersion = policyVersion;
        Time = time;
    }

    /// <summary>What was refused, and why.</summary>
    public Refusal Refusal { get; }

    /// <summary>The user's key, or else the principal's id. Null for a visitor.</summary>
    public string? UserId { get; }

    /// <summary>The endpoint's display name. Null outside a request.</summary>
    public string? Endpoint { get; }

    /// <summary>The <see cref="Policy.Version"/> that refused.</summary>
    public string PolicyVersion { get; }

    /// <summary>When it happened.</summary>
    public DateTimeOffset Time { get; }
}
