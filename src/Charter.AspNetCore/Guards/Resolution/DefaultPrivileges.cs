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

        return IsSafe(site.Method!) ? Names.Read
            : HttpMethods.IsDelete(site.Method!) ? Names.Delete
            : HttpMethods.IsPost(site.Method!) && !namesRecord ? Names.Create
            : Names.Update;
    }

    private static bool IsSafe(string method) =>
        HttpMethods.IsGet(method) || HttpMethods.IsHead(method) || HttpMethods.IsOptions(method);

    /// <summary>GetTalk and GetTalks count as Get.</summary>
    private static string? UsualOf(string action, Resource resource) =>
        Names.Key(action) is var key && Usual.TryGetValue(key, out var privilege)
            ? privilege
            : Usual
                .FirstOrDefault(usual =>
                    key.StartsWith(usual.Key, StringComparison.Ordinal)
                    && resource.Type is { } type
                    && ResourceNames.IsCalled(type, key[usual.Key.Length..])
                )
                .Value;
}
