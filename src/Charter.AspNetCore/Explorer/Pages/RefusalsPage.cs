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
        return Of(
            $"""
            {Parts.Heading(
                "Recent refusals",
                "What this instance has refused since it started, newest first.",
                Parts.Search(request, "User, record or endpoint")
            )}
            {(
                refusals.Count == 0
                    ? Parts.Nothing(
                        request["q"] is null ? "Nothing has been refused yet." : "No refusal matches the filter."
                    )
                    : null
            )}
            {refusals.Select((refused, i) => Entry(request, refused, isOpen: i == 0))}{pager}
            """
        );
    }

    private static string Who(RefusalEvent refused) => refused.UserId is null ? "A visitor" : $"User {refused.UserId}";

    private static string? KeyOf(Refusal refusal) =>
        refusal.Key is object?[] parts ? string.Join(", ", parts)
        : Convert.ToString(refusal.Key, CultureInfo.InvariantCulture) is { Length: > 0 } key ? key
        : null;

    private static string What(Refusal refusal) =>
        Parts.Clip(
            $"{refusal.Privilege}{(refusal.Member is null ? "" : $"({refusal.Member})")} {refusal.Resource} {KeyOf(refusal)}".TrimEnd(),
            200
        );

    private static Html Entry(ExplorerRequest request, RefusalEvent refused, bool isOpen)
    {
        var refusal = refused.Refusal;
        var resource = refusal.ResourceType is { } type
            ? ClrType.Of(type).FullName
            : request.Model.Resources.FirstOrDefault(one => one.Name == refusal.Resource)?.FullName;
        var again = resource is null
            ? null
            : Of(
                $"""
                 · <a href="{request.Url(
                    "ask",
                    ("user", refused.UserId),
                    ("privilege", refusal.Privilege),
                    ("resource", resource),
                    ("key", KeyOf(refusal))
                )}">Ask about it</a>
                """
            );
        return Of(
            $"""
            <details class="panel refusal"{(isOpen ? " open" : "")}><summary><span><strong>{Who(
                refused
            )}</strong> may not <code>{What(refusal)}</code></span>
            <time>{refused.Time.UtcDateTime.ToString(
                "yyyy-MM-dd HH:mm:ss 'UTC'",
                CultureInfo.InvariantCulture
            )}</time></summary>
            <p class="quiet">Because {refusal.Explanation.Because} · {refused.Endpoint ?? "outside a request"}{(
                refused.PolicyVersion == request.Policy.Version
                    ? ""
                    : $" · under the earlier policy {refused.PolicyVersion}"
            )}{again}</p>
            {ExplanationTree.Draw(request, refusal.Explanation)}</details>
            """
        );
    }
}
