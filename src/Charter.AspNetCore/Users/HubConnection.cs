using System.Security.Claims;

namespace Charter.Users;

/// <summary>
/// Who opened the hub connection that the running code serves. A hub's constructor can learn it nowhere else.
/// </summary>
internal sealed class HubConnection(PolicyHost host, ClaimsPrincipal principal)
{
    private static readonly AsyncLocal<HubConnection?> Open = new();

    private readonly PolicyHost _host = host;
    private volatile ClaimsPrincipal? _principal = principal;

    /// <summary>
    /// Hands the rest of the calling async method over to a connection, which inherits nothing else of the request.
    /// </summary>
    public static void Begin(HttpContext http)
    {
        AmbientScope.Leave();
        Open.Value = new HubConnection(http.Scope().Host, http.User);
    }

    /// <summary>Ends the connection, also for tasks that outlive it.</summary>
    public static void End() => Open.Value?._principal = null;

    public static ClaimsPrincipal? PrincipalFor(PolicyHost host) =>
        Open.Value is { } open && open._host == host ? open._principal : null;
}
