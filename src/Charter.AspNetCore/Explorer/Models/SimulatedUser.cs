using System.Security.Claims;
using Charter.Reflection;
using Charter.Users;

namespace Charter.Explorer.Models;

/// <summary>What is wrong with a question, in words for the one who asked it.</summary>
internal sealed class QuestionException(string message) : Exception(message);

/// <summary>Finds the user that a question is about. Nobody is signed in by it.</summary>
internal static class SimulatedUser
{
    /// <summary>Gives the user to a new service scope, which the caller has entered.</summary>
    public static async Task<Access> User(ExplorerRequest request, ActingScope scope)
    {
        var host = scope.Host;
        var id = request["user"]?.Trim();
        var roles = request["roles"]
            ?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        if (roles?.FirstOrDefault(role => request.Model.Roles.Find(role) is null) is { } unknown)
        {
            throw new QuestionException($"The policy has no role '{unknown}'.");
        }

        if (string.IsNullOrEmpty(id))
        {
            return roles is null && request["claims"] is null
                ? scope.ActAs(_ => request.Policy.ForUser(null))
                : throw new QuestionException("A visitor has no roles or claims. Give the user's id too.");
        }

        Claim[] claims =
        [
            .. Claims(request["claims"]),
            new(ClaimTypes.NameIdentifier, id),
            new(ClaimTypes.Name, id),
            .. (roles ?? []).Select(role => new Claim(ClaimTypes.Role, role)),
        ];
        var principal = new ClaimsPrincipal(new ClaimsIdentity(claims, "Charter explorer"));
        var type = ClrType.TypeOf(request.Model.UserType);
        var user = (
            host.Records.CanLoad(type) ? await Record(request, type, id) : await Mapped(host, principal, scope.Services)
        ) ?? throw new QuestionException($"There is no {type.Name} with the id '{id}'.");
        return scope.ActAs(_ =>
            roles is null
                ? host.Recipe.AccessOf(request.Policy, user, principal)
                : request.Policy.Create(request.Policy.Planner.For(roles), user)
        );
    }

    /// <summary>Loads a record as a guard would. Null when there is none.</summary>
    public static async Task<object?> Record(ExplorerRequest request, Type type, string key)
    {
        var records = request.Http.Scope().Host.Records;
        try
        {
            records.FinderOf(type, null);
        }
        catch (InvalidOperationException)
        {
            throw new QuestionException(
                $"A {type.Name} cannot be loaded by one key. Call AddLoader for it, or leave the key empty."
            );
        }

        // The records belong to this request's own contexts, not to those of the supposed user.
        request.Http.Scope().Enter();
        return await records.Find(request.Http, type, key);
    }

    private static async Task<object?> Mapped(PolicyHost host, ClaimsPrincipal principal, IServiceProvider services)
    {
        try
        {
            return await host.Recipe.UserOf(principal, services);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            throw new QuestionException(
                $"The app's code that finds the user threw a {error.GetType().Name}. "
                    + "It may need another kind of id, or more claims."
            );
        }
    }

    private static IEnumerable<Claim> Claims(string? text) =>
        (text ?? "")
            .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Select(pair =>
                pair.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } type, var value]
                    ? new Claim(type, value)
                    : throw new QuestionException($"Write the claim '{pair}' as name=value.")
            );
}
