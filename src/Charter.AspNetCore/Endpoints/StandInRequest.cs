using System.Reflection;
using System.Security.Claims;
using Charter.Guards;
using Charter.Users;
using Microsoft.AspNetCore.Routing;

namespace Charter.Endpoints;

/// <summary>Lets guards run for what is no request: a call of a hub's method, or a step to a Blazor page.</summary>
internal static class StandInRequest
{
    public static DefaultHttpContext Create(ActingScope scope, ClaimsPrincipal? user, RouteValueDictionary values) =>
        new()
        {
            RequestServices = scope.Services,
            User = user ?? new ClaimsPrincipal(new ClaimsIdentity()),
            Request = { Method = HttpMethods.Get, RouteValues = values },
        };

    /// <summary>Runs all that comes before the handler, and throws what a refusal inside an endpoint would.</summary>
    public static async ValueTask Demand(GuardRun run, Arguments arguments)
    {
        if (await run.Enter() is { } failure)
        {
            throw await failure.ToException(run.Access, run.Cancellation);
        }

        await run.BeforeHandler(arguments);
    }

    /// <summary>The <see cref="Authorized{T}"/> of this type for a parameter.</summary>
    public static object Authorized(Type type, GuardRun run, string? name) =>
        Activator.CreateInstance(type, BindingFlags.Instance | BindingFlags.NonPublic, null, [run, name], null)!;

    public static string? FaultOfSupplied(Guard[] guards) =>
        guards.Any(guard => guard is RecordGuard { IsSupplied: true })
            ? "No filter can supply a record here. Leave out Supplied, and call AddLoader for the type."
            : null;
}
