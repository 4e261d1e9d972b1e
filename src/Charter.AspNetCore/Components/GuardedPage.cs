using Charter.Guards;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Routing.Patterns;
using Microsoft.AspNetCore.Routing.Template;

namespace Charter.Components;

/// <summary>A Blazor page, with one endpoint for each of its routes.</summary>
internal sealed class GuardedPage(Type type, GuardedEndpoint[] routes)
{
    public Type Type => type;

    public PageParameters Parameters { get; } = new(type);

    /// <summary>All routes of a page have the same declarations.</summary>
    public Protection Protection => routes[0].Default.Protection;

    public IEnumerable<GuardedHandler> Handlers => routes.Select(route => route.Default);

    /// <summary>
    /// The router does not say which route it has matched, so this finds the one that has these values.
    /// </summary>
    public GuardedEndpoint RouteOf(RouteValueDictionary values) =>
        routes
            .OrderByDescending(route => PatternOf(route).Parameters.Count(part => values.ContainsKey(part.Name)))
            .ThenBy(route => PatternOf(route).Parameters.Count)
            .First();

    public bool MayBeAt(string path) =>
        routes.Any(route => new TemplateMatcher(new RouteTemplate(PatternOf(route)), []).TryMatch(path, []));

    private static RoutePattern PatternOf(GuardedEndpoint route) => ((RouteEndpoint)route.Original).RoutePattern;
}
