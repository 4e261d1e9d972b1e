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
    private static readonly Standing Undeclared = new(0, "undeclared", "bad");
    private static readonly Standing Open = new(1, "open", "maybe");
    private static readonly Standing TypeOnly = new(2, "type only", "maybe");
    private static readonly Standing Authorized = new(3, "with [Authorize]", "good");
    private static readonly Standing Guarded = new(4, "guarded", "good");

    public static Html Render(ExplorerRequest request)
    {
        // The explorer's own pages share one row.
        var all = request
            .Service<EndpointCatalog>()
            .Handlers.Where(handler =>
                !handler.Guards.Any(guard => guard is ExplorerGuard)
                || handler.Endpoint.Metadata.GetMetadata<ExplorerPage>() is { Slug: "" }
            )
            .OrderBy(handler => StandingOf(handler).Rank)
            .ThenBy(RouteOf, StringComparer.OrdinalIgnoreCase)
            .ToList();
        var found = all.FindAll(handler =>
            request.Matches($"{handler.Name} {string.Join(' ', handler.Guards.AsEnumerable())}")
        );
        var (handlers, pager) = Parts.Paged(request, found, 200, "endpoint");
        var counts = all.CountBy(StandingOf).Select(count => $"{count.Value} {count.Key.Word}");
        var heading = Parts.Heading(
            "Endpoints",
            $"{string.Join(", ", counts)}. The least protected come first.",
            Parts.Search(request, "Route or guard")
        );
        var onlyAuthorized = EndpointCatalog.OnlyAuthorized(all).ToHashSet();
        var rows = handlers.Select(handler => Row(handler, onlyAuthorized.Contains(handler)));
        var table =
            handlers.Count == 0
                ? Parts.Nothing("No endpoint matches the filter.")
                : Parts.Table("endpoints", ["Protection", "Method", "Route", "Requires"], rows);
        return Of($"{heading}{table}{pager}");
    }

    private static string RouteOf(GuardedHandler handler) =>
        $"/{(handler.Endpoint as RouteEndpoint)?.RoutePattern.RawText?.TrimStart('/')}";

    private static Standing StandingOf(GuardedHandler handler) =>
        handler.Protection switch
        {
            Protection.Undeclared => Undeclared,
            Protection.Open => Open,
            Protection.Authorized => Authorized,
            _ => handler.ChecksOnlyType ? TypeOnly : Guarded,
        };

    private static string? RemarkOn(GuardedHandler handler, bool mayLackGuard) =>
        handler switch
        {
            { Protection: Protection.Undeclared, GuardFailure: null } =>
                "Nothing: it is let through, since undeclared endpoints are allowed.",
            { Protection: Protection.Undeclared } => "It is refused until it declares a guard.",
            { Protection: Protection.Open } => "Nothing",
            { Protection: Protection.Authorized } => mayLackGuard
                ? "It has no guard, though the handlers beside it do."
                : null,
            { WaivedKeys.Count: > 0 } => $"Waived: {string.Join(", ", handler.WaivedKeys)}",
            _ => null,
        };

    private static Html Requirement(Guard guard)
    {
        var reach = guard.Reach switch
        {
            GuardReach.TypeOnly => Of($""" <span class="quiet">checks no record</span>"""),
            GuardReach.Rows => Of($""" <span class="quiet">and each row is checked</span>"""),
            _ => null,
        };
        return Of($"<div><code>{guard.ToString()}</code>{reach}</div>");
    }

    private static Html Row(GuardedHandler handler, bool mayLackGuard)
    {
        var standing = StandingOf(handler);
        var route = RouteOf(handler);
        var action = handler.Name.Split(route, 2)[^1].Trim(' ', '(', ')');
        var authorizations = Authorizations(handler.Endpoint.Metadata)
            .Select(text => Of($"<div><code>{text}</code></div>"));
        var requirements = handler.Guards.Select(Requirement).Concat(authorizations);
        var remark = RemarkOn(handler, mayLackGuard);
        var methods = handler.Methods.Count == 0 ? "any" : string.Join(' ', handler.Methods);
        return Of(
            $"""
            <tr><td>{Parts.Badge(standing.Tone, standing.Word)}</td><td><code>{methods}</code></td>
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

    /// <summary>How well a handler is protected: its place in the list, and its badge.</summary>
    private sealed record Standing(int Rank, string Word, string Tone);
}
