using System.Globalization;
using Charter.Auditing;
using Charter.Explorer.Rendering;
using Charter.Reflection;
using static Charter.Explorer.Rendering.Html;

namespace Charter.Explorer.Pages;

/// <summary>The latest refusals of this process, each with its explanation.</summary>
internal static class RefusalsPage
{
    public static Html Render(Visit visit)
    {
        var found = visit.Service<Audit>().Recent.Where(refused => visit.Matches($"{Who(refused)} {What(refused.Refusal)} {refused.Endpoint}")).ToList();
        var (refusals, pager) = Parts.Paged(visit, found, 25, "refusal");
        return Of($"""
            {Parts.Heading("Recent refusals", "What this instance has refused since it started, newest first.", Parts.Search(visit, "User, record or endpoint"))}
            {(refusals.Count == 0 ? Parts.Nothing(visit["q"] is null ? "Nothing has been refused yet." : "No refusal matches the filter.") : null)}
            {refusals.Select((refused, i) => Entry(visit, refused, isOpen: i == 0))}{pager}
            """);
    }

    private static string Who(RefusalEvent refused) => refused.UserId is null ? "A visitor" : $"User {refused.UserId}";

    private static string? KeyOf(Refusal refusal) => refusal.Key is object?[] parts ? string.Join(", ", parts) : Convert.ToString(refusal.Key, CultureInfo.InvariantCulture) is { Length: > 0 } key ? key : null;

    private static string What(Refusal refusal) => Parts.Clip($"{refusal.Privilege}{(refusal.Member is null ? "" : $"({refusal.Member})")} {refusal.Resource} {KeyOf(refusal)}".TrimEnd(), 200);

    private static Html Entry(Visit visit, RefusalEvent refused, bool isOpen)
    {
        var refusal = refused.Refusal;
        var resource = refusal.ResourceType is { } type ? ClrType.Of(type).FullName : visit.Model.Resources.FirstOrDefault(one => one.Name == refusal.Resource)?.FullName;
        var again = resource is null ? null : Of($"""
             · <a href="{visit.Url("ask", ("user", refused.UserId), ("privilege", refusal.Privilege), ("resource", resource), ("key", KeyOf(refusal)))}">Ask about it</a>
            """);
        return Of($"""
            <details class="panel refusal"{(isOpen ? " open" : "")}><summary><span><strong>{Who(refused)}</strong> may not <code>{What(refusal)}</code></span>
            <time>{refused.Time.UtcDateTime.ToString("yyyy-MM-dd HH:mm:ss 'UTC'", CultureInfo.InvariantCulture)}</time></summary>
            <p class="quiet">Because {refusal.Explanation.Because} · {refused.Endpoint ?? "outside a request"}{(refused.PolicyVersion == visit.Policy.Version ? "" : $" · under the earlier policy {refused.PolicyVersion}")}{again}</p>
            {ExplanationTree.Draw(visit, refusal.Explanation)}</details>
            """);
    }
}
