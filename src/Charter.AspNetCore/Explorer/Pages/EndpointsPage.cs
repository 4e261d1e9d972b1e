using Charter.Endpoints;
using Charter.Explorer.Rendering;
using Charter.Guards;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Routing;
using static Charter.Explorer.Rendering.Html;

namespace Charter.Explorer.Pages;

/// <summary>Every endpoint with what it requires, the least protected first.</summary>
internal static class EndpointsPage
{
    private static readonly Protection[] Order =
    [
        Protection.Undeclared,
        Protection.Open,
        Protection.Authorized,
        Protection.Guarded,
    ];

    public static Html Render(ExplorerRequest request)
    {
        // The explorer's own pages share one row.
        var all = request
            .Service<EndpointCatalog>()
            .Handlers.Where(handler =>
                !handler.Guards.Any(guard => guard is ExplorerGuard)
                || handler.Endpoint.Metadata.GetMetadata<ExplorerPage>() is { Slug: "" }
            )
            .OrderBy(handler => Array.IndexOf(Order, handler.Protection))
            .ThenBy(RouteOf, StringComparer.OrdinalIgnoreCase)
            .ToList();
        var found = all.FindAll(handler =>
            request.Matches($"{handler.Name} {string.Join(' ', handler.Guards.AsEnumerable())}")
        );
        var (handlers, pager) = Parts.Paged(request, found, 200, "endpoint");
        var counts = all.CountBy(handler => handler.Protection).Select(count => $"{count.Value} {WordFor(count.Key)}");
        var heading = Parts.Heading(
            "Endpoints",
            $"{string.Join(", ", counts)}. The least protected come first.",
            Parts.Search(request, "Route or guard")
        );
        var table =
            handlers.Count == 0
                ? Parts.Nothing("No endpoint matches the filter.")
                : Parts.Table("endpoints", ["Protection", "Method", "Route", "Requires"], handlers.Select(Row));
        return Of($"{heading}{table}{pager}");
    }

    private static string RouteOf(GuardedHandler handler) =>
        $"/{(handler.Endpoint as RouteEndpoint)?.RoutePattern.RawText?.TrimStart('/')}";

    private static string WordFor(Protection protection) =>
        protection == Protection.Authorized ? "with [Authorize]" : protection.ToString().ToLowerInvariant();

    private static Html Row(GuardedHandler handler)
    {
        var tone = handler.Protection switch
        {
            Protection.Undeclared => "bad",
            Protection.Open => "maybe",
            _ => "good",
        };
        var route = RouteOf(handler);
        var action = handler
            .Name[(handler.Name.IndexOf(' ', StringComparison.Ordinal) + 1 + route.Length)..]
            .Trim(' ', '(', ')');
        var requirements = handler
            .Guards.Select(guard => guard.ToString())
            .Concat(Authorizations(handler.Endpoint.Metadata))
            .Select(text => Of($"<div><code>{text}</code></div>"));
        var remark = handler.Protection switch
        {
            Protection.Undeclared => handler.GuardFailure is null
                ? "Nothing: it is let through, since undeclared endpoints are allowed."
                : "It is refused until it declares a guard.",
            Protection.Open => "Nothing",
            _ => null,
        };
        var methods = handler.Methods.Count == 0 ? "any" : string.Join(' ', handler.Methods);
        return Of(
            $"""
            <tr><td>{Parts.Badge(tone, WordFor(handler.Protection))}</td><td><code>{methods}</code></td>
            <th scope="row"><code>{route}</code><div class="quiet">{action}</div></th>
            <td>{requirements}<span class="quiet">{remark}</span></td></tr>
            """
        );
    }

    private static IEnumerable<string> Authorizations(EndpointMetadataCollection metadata)
    {
        if (metadata.GetMetadata<IAllowAnonymous>() is not null)
        {
            return [];
        }

        var attributes = metadata.GetOrderedMetadata<IAuthorizeData>().Select(AsAttribute);
        var requirements = metadata.GetOrderedMetadata<AuthorizationPolicy>().SelectMany(policy => policy.Requirements);
        return attributes.Union(requirements.Select(requirement => requirement.ToString() ?? ""));
    }

    private static string AsAttribute(IAuthorizeData data)
    {
        string?[] given = [data.Policy, data.Roles is null ? null : $"Roles = {data.Roles}"];
        var arguments = string.Join(", ", given.OfType<string>());
        return arguments.Length == 0 ? "[Authorize]" : $"[Authorize({arguments})]";
    }
}
