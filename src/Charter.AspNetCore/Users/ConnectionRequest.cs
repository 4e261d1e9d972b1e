using System.Net;
using System.Security.Claims;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Primitives;

namespace Charter.Users;

/// <summary>
/// A copy of the request that opened a connection, which the app's inputs are made from. The request itself may have
/// ended long before a call or an event needs them.
/// </summary>
internal sealed class ConnectionRequest(HttpContext http)
{
    private readonly KeyValuePair<string, StringValues>[] _headers = [.. http.Request.Headers];
    private readonly Dictionary<object, object?> _items = new(http.Items);
    private readonly RouteValueDictionary _routeValues = new(http.Request.RouteValues);
    private readonly string _method = http.Request.Method;
    private readonly string _scheme = http.Request.Scheme;
    private readonly PathString _pathBase = http.Request.PathBase;
    private readonly PathString _path = http.Request.Path;
    private readonly QueryString _query = http.Request.QueryString;
    private readonly IPAddress? _address = http.Connection.RemoteIpAddress;

    /// <summary>Null when the app has no inputs, and so no use for it.</summary>
    public static ConnectionRequest? Of(HttpContext? http, PolicyHost host) =>
        http is null || host.Recipe.Inputs.Count == 0 ? null : new ConnectionRequest(http);

    /// <summary>The request, as if this user were sending it now.</summary>
    public HttpContext For(ClaimsPrincipal user, IServiceProvider services)
    {
        var copy = new DefaultHttpContext
        {
            User = user,
            RequestServices = services,
            Items = new Dictionary<object, object?>(_items),
            Connection = { RemoteIpAddress = _address },
            Request =
            {
                Method = _method,
                Scheme = _scheme,
                PathBase = _pathBase,
                Path = _path,
                QueryString = _query,
                RouteValues = new(_routeValues),
            },
        };
        foreach (var (name, value) in _headers)
        {
            copy.Request.Headers[name] = value;
        }

        return copy;
    }
}
