using System.Security.Claims;

namespace Charter.Users;

/// <summary>
/// The hub connection that the running code serves. A hub's constructor can learn of it nowhere else.
/// </summary>
internal sealed class HubConnection(PolicyHost host, ClaimsPrincipal? principal, ConnectionRequest? request)
{
    private static readonly AsyncLocal<HubConnection?> Open = new();

    private volatile ClaimsPrincipal? _principal = principal;

    public static HubConnection? Current => Open.Value;

    public PolicyHost Host => host;

    /// <summary>Null once it has ended, and for one that carries a circuit, whose user can change.</summary>
    public ClaimsPrincipal? Principal => _principal;

    public ConnectionRequest? Request => request;

    /// <summary>Gives the rest of the calling async method to a connection, in place of the request's scope.</summary>
    public static void Begin(HttpContext http)
    {
        var host = http.Scope().Host;
        new HubConnection(host, http.User, ConnectionRequest.Of(http, host)).Enter();
    }

    public void Enter()
    {
        AmbientScope.Leave();
        Open.Value = this;
    }

    /// <summary>Ends it, also for tasks that outlive it.</summary>
    public void End() => _principal = null;
}
