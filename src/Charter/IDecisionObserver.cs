namespace Charter;

/// <summary>Hears what an <see cref="Access"/> decides. One without an observer pays nothing for this.</summary>
internal interface IDecisionObserver
{
    /// <summary>Whether to call <see cref="Decided"/> now.</summary>
    bool WantsDecisions { get; }

    /// <summary>
    /// A check was answered. <paramref name="subject"/> is a record, a <see cref="Type"/> or a context's name.
    /// </summary>
    void Decided(Access access, string privilege, object subject, bool allowed);

    /// <summary>A demand or a save is about to throw.</summary>
    void Refused(Access access, AccessDeniedException refusal);
}
