using Charter.Language.Syntax;

namespace Charter.Guards;

/// <summary>The privilege of a guard that gives none.</summary>
internal static class DefaultPrivileges
{
    private static readonly Dictionary<string, string> Usual = new (string Privilege, string[] Actions)[]
    {
        (Names.Read, ["index", "list", "show", "details", "get", "getall", "getbyid"]),
        (Names.Create, ["new", "create", "post"]),
        (Names.Update, ["edit", "update", "put", "patch"]),
        (Names.Delete, ["delete", "deleteconfirmed", "destroy"]),
    }
        .SelectMany(group => group.Actions.Select(action => (action, group.Privilege)))
        .ToDictionary();

    public static string Of(GuardSite site, Resource resource, bool conventional, bool namesRecord)
    {
        if (site.Action is { } action)
        {
            return (conventional ? UsualOf(action, resource) : null) ?? action;
        }

        // An unnamed handler of a page called Edit or Publish.
        if (conventional && site.Page is { } page)
        {
            var usual = UsualOf(page, resource);
            if (usual != Names.Read || IsSafe(site.Method!))
            {
                return usual ?? page;
            }
        }

        return OfMethod(site.Method!, namesRecord);
    }

    private static string OfMethod(string method, bool namesRecord)
    {
        if (IsSafe(method))
        {
            return Names.Read;
        }

        if (HttpMethods.IsDelete(method))
        {
            return Names.Delete;
        }

        return HttpMethods.IsPost(method) && !namesRecord ? Names.Create : Names.Update;
    }

    public static bool IsSafe(string method) =>
        HttpMethods.IsGet(method) || HttpMethods.IsHead(method) || HttpMethods.IsOptions(method);

    /// <summary>GetTalk and GetTalks count as Get.</summary>
    private static string? UsualOf(string action, Resource resource)
    {
        var key = Names.Key(action);
        if (Usual.TryGetValue(key, out var privilege) || resource.Type is not { } type)
        {
            return privilege;
        }

        return Usual
            .Where(usual => key.StartsWith(usual.Key, StringComparison.Ordinal))
            .FirstOrDefault(usual => ResourceNames.IsCalled(type, key[usual.Key.Length..]))
            .Value;
    }
}
