using System.Globalization;
using Charter.Auditing;
using Charter.Explorer.Rendering;
using Charter.Reflection;
using static Charter.Explorer.Rendering.Html;

namespace Charter.Explorer.Pages;

/// <summary>The latest refusals of this process, each with its explanation.</summary>
internal static class RefusalsPage
{
    public static Html Render(ExplorerRequest request)
    {
        var found = request
            .Service<AuditTrail>()
            .Recent.Where(refused => request.Matches($"{Who(refused)} {What(refused.Refusal)} {refused.Endpoint}"))
            .ToList();
        var (refusals, pager) = Parts.Paged(request, found, 25, "refusal");
        var heading = Parts.Heading(
            "Recent refusals",
            "What this instance has refused since it started, newest first.",
            Parts.Search(request, "User, record or endpoint")
        );
        if (refusals.Count == 0)
        {
            var why = request["q"] is null ? "Nothing has been refused yet." : "No refusal matches the filter.";
            return Of($"{heading}{Parts.Nothing(why)}");
        }

        var entries = refusals.Select((refused, i) => Entry(request, refused, isOpen: i == 0));
        return Of($"{heading}{entries}{pager}");
    }

    private static string Who(RefusalEvent refused) => refused.UserId is null ? "A visitor" : $"User {refused.UserId}";

    private static string? KeyOf(Refusal refusal)
    {
        if (refusal.Key is object?[] parts)
        {
            return string.Join(", ", parts);
        }

        return Convert.ToString(refusal.Key, CultureInfo.InvariantCulture) is { Length: > 0 } key ? key : null;
    }

    private static string What(Refusal refusal)
    {
        var member = refusal.Member is null ? "" : $"({refusal.Member})";
        return Parts.Clip($"{refusal.Privilege}{member} {refusal.Resource} {KeyOf(refusal)}".TrimEnd(), 200);
    }

    private static Html Entry(ExplorerRequest request, RefusalEvent refused, bool isOpen)
    {
        var refusal = refused.Refusal;
        var time = refused.Time.UtcDateTime.ToString("yyyy-MM-dd HH:mm:ss 'UTC'", CultureInfo.InvariantCulture);
        var where = refused.Endpoint ?? "outside a request";
        var version =
            refused.PolicyVersion == request.Policy.Version
                ? ""
                : $" · under the earlier policy {refused.PolicyVersion}";
        return Of(
            $"""
            <details class="panel refusal"{(isOpen ? " open" : "")}>
            <summary><span><strong>{Who(refused)}</strong> may not <code>{What(refusal)}</code></span>
            <time>{time}</time></summary>
            <p class="quiet">Because {refusal.Explanation.Because} · {where}{version}{AskLink(request, refused)}</p>
            {ExplanationTree.Draw(request, refusal.Explanation)}{ExplanationTree.User(refusal.Explanation)}</details>
            """
        );
    }

    private static Html? AskLink(ExplorerRequest request, RefusalEvent refused)
    {
        var refusal = refused.Refusal;
        var resource = refusal.ResourceType is { } type
            ? ClrType.Of(type).FullName
            : request.Model.Resources.FirstOrDefault(one => one.Name == refusal.Resource)?.FullName;
        if (resource is null)
        {
            return null;
        }

        var url = request.Url(
            "ask",
            ("user", refused.UserId),
            ("privilege", refusal.Privilege),
            ("resource", resource),
            ("key", KeyOf(refusal))
        );
        return Of($""" · <a href="{url}">Ask about it</a>""");
    }
}
