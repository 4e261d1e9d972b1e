using System.Reflection;
using Charter.Language.Types;
using Charter.Reflection;
using Charter.Users;

namespace Charter.Explorer.Models;

/// <summary>The answer to "may this user do this to that record?".</summary>
/// <param name="Explanation">The decision and its rules.</param>
/// <param name="IsAboutType">
/// Whether no record was named, so that it only says whether some record could qualify.
/// </param>
/// <param name="Roles">The roles that the user was given.</param>
/// <param name="Filter">The query for a list of such records; null for a context.</param>
internal sealed record Answer(
    Explanation Explanation,
    bool IsAboutType,
    string Roles,
    (string Title, string Text)? Filter
)
{
    /// <summary>
    /// Asks in a scope of its own, with the app's real databases. A refusal here is an answer, and is not audited.
    /// </summary>
    public static async Task<Answer> To(ExplorerRequest request, string privilege, TypeSymbol resource)
    {
        var type = (resource.RecordType as ClrType)?.Type;
        var subject = await SubjectOf(request, resource, type);

        await using var services = request.Service<IServiceScopeFactory>().CreateAsyncScope();
        var scope = services.ServiceProvider.Scope();
        scope.Enter();
        var access = await SimulatedUser.User(request, scope);
        if (resource is ContextType)
        {
            access = access.In(resource.Name);
        }

        var cancellation = request.Http.RequestAborted;
        var allowed =
            subject is Type
                ? await access.CanSome(privilege, type!, async: true, cancellation)
                : await access.CanAsync(privilege, subject, cancellation);
        var filter = type is null
            ? null
            : ((string, string)?)
                typeof(Answer)
                    .GetMethod(nameof(FilterOf), BindingFlags.NonPublic | BindingFlags.Static)!
                    .MakeGenericMethod(type)
                    .Invoke(null, BindingFlags.DoNotWrapExceptions, null, [scope, access, privilege], null);
        return new(
            await access.Explain(privilege, subject, allowed, async: true, cancellation),
            subject is Type,
            string.Join(", ", access.Roles.Own),
            filter
        );
    }

    private static async Task<object> SubjectOf(ExplorerRequest request, TypeSymbol resource, Type? type)
    {
        var key = request["key"]?.Trim();
        if (string.IsNullOrEmpty(key))
        {
            return (object?)type ?? resource.Name;
        }

        if (type is null)
        {
            throw new QuestionException($"{resource.Name} is a context, which has no records. Leave the key empty.");
        }

        return await SimulatedUser.Record(request, type, key)
            ?? throw new QuestionException($"There is no {type.Name} with the key '{key}'.");
    }

    private static (string, string) FilterOf<T>(ActingScope scope, Access access, string privilege)
        where T : class
    {
        try
        {
            var filter = access.Filter<T>(privilege);
            return scope.Host.Records.Stores.FirstOrDefault(store => store.Types.Contains(typeof(T))) is { } store
                ? ("The filter in SQL", store.SqlOf(scope, filter))
                : ("The filter in LINQ", filter.ToString());
        }
        catch (Exception error) when (error is UntranslatableRuleException or MissingInputException)
        {
            return ("There is no filter", error.Message);
        }
    }
}
