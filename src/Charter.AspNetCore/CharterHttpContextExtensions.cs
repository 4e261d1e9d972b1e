using Charter.Endpoints;
using Charter.Records;
using Charter.Users;

namespace Charter;

/// <summary>What Charter knows about a request.</summary>
public static class CharterHttpContextExtensions
{
    /// <summary>
    /// The request's <see cref="Access"/>, for middleware that runs after authentication. The first call fixes the
    /// user. Endpoints can inject it instead.
    /// </summary>
    public static ValueTask<Access> GetAccessAsync(this HttpContext context)
    {
        var scope = context.Scope();
        scope.Enter();
        return EndpointUser.AccessOf(context, scope);
    }

    /// <summary>
    /// Whether the endpoint behind a link would let the request's user in, by that endpoint's own guards. No handler
    /// runs.
    /// </summary>
    /// <param name="context">The request.</param>
    /// <param name="url">A URL of this app. One that matches no endpoint gives false.</param>
    /// <param name="method">The HTTP method.</param>
    /// <param name="record">The record that the link names, if it is at hand. It saves loading it.</param>
    public static ValueTask<bool> CanVisitAsync(
        this HttpContext context,
        string url,
        string method = "GET",
        object? record = null
    )
    {
        ArgumentNullException.ThrowIfNull(url);
        ArgumentException.ThrowIfNullOrWhiteSpace(method);
        return context.Scope().Services.GetRequiredService<LinkProbe>().CanVisit(context, url, method, record);
    }

    /// <summary>
    /// Gives the record to a guard that has <see cref="GuardAttribute.Supplied"/> set. Null gives 404.
    /// </summary>
    public static void SupplyRecord<T>(this HttpContext context, T? record)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(context);
        SuppliedRecords.Of(context).Add(typeof(T), record);
    }

    /// <summary>The refusal that ended this request, if one did.</summary>
    public static AccessDeniedException? GetRefusal(this HttpContext context)
    {
        ArgumentNullException.ThrowIfNull(context);
        return context.Features.Get<AccessDeniedException>();
    }

    /// <summary>Logs every decision from here to the end of this request, with the rule that made it.</summary>
    public static void LogDecisions(this HttpContext context) => context.Scope().LogsDecisions = true;

    internal static ActingScope Scope(this HttpContext context)
    {
        ArgumentNullException.ThrowIfNull(context);
        var scope = context.RequestServices.Scope();
        scope.Http ??= context;
        return scope;
    }
}
