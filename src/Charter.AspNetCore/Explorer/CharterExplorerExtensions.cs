using System.Diagnostics.CodeAnalysis;
using Charter.Endpoints;
using Charter.Explorer;
using Charter.Explorer.Rendering;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;

namespace Charter;

/// <summary>Adds pages to the app that show its policy, its guards and its refusals.</summary>
public static class CharterExplorerExtensions
{
    /// <summary>
    /// Maps the read-only explorer. It is open in Development. Elsewhere the policy must declare
    /// <c>context CharterExplorer</c>, and the user needs the privilege <c>explore</c> on it.
    /// </summary>
    /// <param name="endpoints">The app, or a group of its routes.</param>
    /// <param name="path">Where the explorer's first page is.</param>
    /// <returns>A builder for all of its pages, to add requirements such as <c>RequireHost</c>.</returns>
    public static IEndpointConventionBuilder MapCharterExplorer(
        this IEndpointRouteBuilder endpoints,
        [StringSyntax("Route")] string path = "/charter"
    )
    {
        ArgumentNullException.ThrowIfNull(endpoints);
        ArgumentNullException.ThrowIfNull(path);
        if (
            endpoints.ServiceProvider.GetService<IServiceProviderIsService>()?.IsService(typeof(EndpointCatalog))
            == false
        )
        {
            throw new InvalidOperationException(
                "The explorer needs Charter among the app's services. Call AddCharter at start-up."
            );
        }

        var group = endpoints
            .MapGroup(path)
            .WithMetadata(new PageMark())
            .ExcludeFromDescription()
            .Guard(new ExplorerGuard.Declaration());
        foreach (var page in ExplorerPage.All)
        {
            group
                .MapGet(page.Slug, http => Layout.Send(new ExplorerRequest(http, page)))
                .WithMetadata(page)
                .WithDisplayName($"Charter explorer: {page.Title}");
        }

        return group;
    }
}
