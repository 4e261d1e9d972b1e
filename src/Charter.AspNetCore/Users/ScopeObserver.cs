namespace Charter.Users;

/// <summary>Passes the decisions of one request or job to the audit.</summary>
internal sealed class ScopeObserver(ActingScope scope) : IDecisionObserver
{
    public bool WantsDecisions => scope.LogsDecisions || scope.Host.Audit.CountsDecisions;

    public void Decided(Access access, string privilege, object subject, bool allowed) =>
        scope.Host.Audit.Decided(access, privilege, subject, allowed, scope.LogsDecisions ? scope.RequestInfo : null);

    public void Refused(Access access, AccessDeniedException refusal)
    {
        if (!scope.IsProbing)
        {
            scope.Host.Audit.Refused(scope.Plain, refusal, scope.RequestInfo);
        }
    }
}
